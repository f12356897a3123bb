"""Scoring trees against gold ones: one scorer for brackets, and one for dependencies."""
