"""``simplify``: the same predictions from fewer rules."""
