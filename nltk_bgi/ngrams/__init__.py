"""Counts, Kneser-Ney, character models and the blend's weights.

An *event* is a token or a sentence's end: what a model predicts. Its *history* is the tokens
before it. A *context* is the last few tokens of a history, and a *level* holds all the contexts of
one length, with the n-grams that extend them by a token. Begin with ``keys.py`` and ``model.py``.
"""
