"""Every public name, imported at once. The package does that when one is first used."""

from nltk_bgi import _pickles  # noqa: F401 (it says how they are pickled)
from nltk_bgi._errors import InputError, InputWarning
from nltk_bgi.corpus.reading.read_corpus import read_corpus
from nltk_bgi.display.report import compare
from nltk_bgi.display.tree_scores import evaluate
from nltk_bgi.evaluation.domains import load_domain
from nltk_bgi.grammar.loading import load
from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.labelling.drafting.suggest import suggest
from nltk_bgi.labelling.sketching.sketch import sketch
from nltk_bgi.simplifying.simplify import simplify
from nltk_bgi.trainers.bayesian import BayesianTrainer, PostPassTrainer
from nltk_bgi.trainers.blending import blend
from nltk_bgi.trainers.greedy import GreedyTrainer
from nltk_bgi.trainers.inside_outside import InsideOutsideTrainer
from nltk_bgi.trainers.interpolating import interpolate
from nltk_bgi.trainers.ngram import NgramTrainer
from nltk_bgi.trainers.treebank import TreebankTrainer

__all__ = [
    "BayesianTrainer",
    "GreedyTrainer",
    "InducedPCFG",
    "InputError",
    "InputWarning",
    "InsideOutsideTrainer",
    "NgramTrainer",
    "PostPassTrainer",
    "TreebankTrainer",
    "blend",
    "compare",
    "evaluate",
    "interpolate",
    "load",
    "load_domain",
    "read_corpus",
    "simplify",
    "sketch",
    "suggest",
]
