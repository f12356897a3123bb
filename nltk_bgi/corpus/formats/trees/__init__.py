"""Phrase-structure trees: in round and square brackets, in LaTeX, and in treebanks' own formats."""
