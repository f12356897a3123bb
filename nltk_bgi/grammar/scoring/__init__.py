"""Probabilities of sentences and of next tokens."""
