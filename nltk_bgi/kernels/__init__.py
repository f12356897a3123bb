"""Compiled loops on arrays. Nothing here knows of NLTK or of files."""
