"""Inside-outside in float32 for a *core*: latent symbols with a rule for every choice of children.

``layout.py`` explains the arrays. ``every_span.py`` runs a core over a sparse *base* grammar, and
``listed_spans.py`` runs one over a lattice.
"""
