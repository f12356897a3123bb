"""Draft trees for a person to correct: which sentences, and their first labels."""
