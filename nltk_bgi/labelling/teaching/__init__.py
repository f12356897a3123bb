"""The grammar that a few trees teach: a teacher parses the raw text, and a student learns it."""
