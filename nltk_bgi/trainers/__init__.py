"""The public trainer classes."""
