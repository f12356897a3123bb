"""The teacher: classifiers that learn from the gold trees, and parse the raw text."""
