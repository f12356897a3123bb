"""Decoding in the user's labels, for a grammar that was taught by trees."""
