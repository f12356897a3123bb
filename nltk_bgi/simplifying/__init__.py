"""``simplify``: the same predictions from fewer rules.

It is a greedy search on Chen's (1995) objective, p(O|G) 2^-l(G), much as in Bayesian model merging
(Stolcke and Omohundro 1994). ``rewrites.py`` has the moves, which ``proposals.py`` triggers and
``counted_grammar.py`` appraises. ``rounds.py`` is the search.
"""
