"""Arc-factored dependency parsing: features of arcs, a scorer for them, and decoding."""
