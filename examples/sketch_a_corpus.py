"""From sentences to a sketch: a few named categories and word classes, and a drawn tree."""

from pathlib import Path

from nltk_bgi import BayesianTrainer, read_corpus, sketch

sentences = read_corpus(Path(__file__).parents[1] / "corpora/english/train.txt")[:1000]
grammar = BayesianTrainer(nonterminals=16).train(sentences)
small = sketch(grammar, sentences, categories=7, max_rules=40)

for rule in small.productions():
    if len(rule) > 1 and rule.prob() > 0.1:
        print(rule)

# The sketch has never seen "wug".
small.parser(helpers=False).parse_one(["the", "old", "wug", "sees", "Mary"]).pretty_print()
