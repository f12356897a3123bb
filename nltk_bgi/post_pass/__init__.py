"""The dense and factored post-passes, pruning and back-off."""
