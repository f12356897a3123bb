"""Searches on the objective p(O|G) 2^-l(G): the greedy pass, and simplification."""
