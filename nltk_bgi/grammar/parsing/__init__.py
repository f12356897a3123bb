"""From a grammar and a sentence to trees."""
