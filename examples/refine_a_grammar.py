"""Fit the probabilities of a grammar of one's own to sentences."""

import nltk

from nltk_bgi import InsideOutsideTrainer

guess = nltk.PCFG.fromstring("""
    S -> NP VP [1.0]
    NP -> 'Bob' [0.25] | 'Mary' [0.25] | 'binoculars' [0.25] | NP PP [0.25]
    VP -> 'sees' NP [0.4] | 'talks' [0.3] | VP PP [0.3]
    PP -> 'with' NP [1.0]
""")
lines = ["Bob sees Mary with binoculars", "Mary talks with Bob", "Bob talks", "Mary sees Bob"]
grammar = InsideOutsideTrainer(initial=guess).train(line.split() for line in lines)

# "talks with Bob" can attach only to the verb, and so settles the ambiguous sentence too.
print(nltk.ViterbiParser(grammar).parse_one(lines[0].split()))
