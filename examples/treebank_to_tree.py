"""From NLTK's treebank to a grammar over tags, and a drawn tree."""

from nltk_bgi import BayesianTrainer, read_corpus

tags = read_corpus("nltk:treebank", tags=True, punctuation=False)
grammar = BayesianTrainer(nonterminals=32, restarts=1).train(tags[:1000])
print(f"{grammar.entropy(tags[-200:]):.2f} bits per tag on unseen sentences")

# Given (word, tag) pairs, the parser puts the words under the tags.
tagged = [
    ("The", "DT"),
    ("old", "JJ"),
    ("dog", "NN"),
    ("sleeps", "VBZ"),
    ("in", "IN"),
    ("parks", "NNS"),
]
grammar.parser("consensus").parse_one(tagged).pretty_print()
