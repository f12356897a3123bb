"""Grammars fitted to fixed trees: the sketch, and the grammar taught by a user's trees."""
