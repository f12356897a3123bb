"""Measuring: the paper's domains, comparisons, bracket scores and reading times."""
