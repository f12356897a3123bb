"""A module for each family of corpus formats."""
