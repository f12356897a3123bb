"""Numeric kernels on arrays. Nothing here knows of NLTK or of files."""
