"""The dense and factored post-passes, the lexicon, pruning and back-off."""
