"""A table of rules, or an n-gram, with the kernels that score and parse with it."""
