"""Use each library that training and parsing do not. Run by .ci/lowest, beside its models."""

from distributed import Client

import nltk_bgi
from nltk_bgi.display.plots import plot

sentences = nltk_bgi.read_corpus("text.txt")
tree = nltk_bgi.load("taught.bgi").parser().parse_one(sentences[0])
assert "<svg" in tree._repr_svg_()
assert "<svg" in plot({"entropy": [(1, 3.0), (2, 2.5)]}, "A plot", "epoch", "bits")

loopback = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
with Client(processes=False, n_workers=1, **loopback) as client:
    trainer = nltk_bgi.InsideOutsideTrainer(
        nonterminals=2, restarts=1, client=client, progress=True
    )
    assert trainer.train(sentences).productions()
