"""The first pass: the greedy search of Chen (1995), "Search Algorithm".

``greedy.py`` is the search, and ``hypothesis.py`` its hypothesis grammar and objective function.
``moves.py`` is the move set, ``parses.py`` the predicted Viterbi parses on which a move is
appraised, and ``triggers.py`` picks the moves to appraise. ``viterbi.py`` parses a new sentence.
``journal.py`` records and prints what happens.
"""
