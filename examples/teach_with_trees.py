"""Ten trees and plain sentences give a parser and a tagger in the trees' own labels."""

from pathlib import Path

from nltk_bgi import TreebankTrainer, read_corpus

ENGLISH = Path(__file__).parents[1] / "corpora" / "english"

trees = read_corpus(ENGLISH / "trees.mrg", trees=True)
text = read_corpus(ENGLISH / "train.txt")[:500]
grammar = TreebankTrainer().train(trees, text=text)

tokens = ["the", "old", "dog", "thinks", "Mary", "likes", "a", "cat"]
print(grammar.tagger().tag(tokens))
tree = grammar.parser().parse_one(tokens)
print(tree)
tree.pretty_print()
