"""The trainers under the names that ``--method`` and ``compare`` know them by."""

from dataclasses import fields
from typing import Any

from nltk_bgi._errors import one_of
from nltk_bgi.trainers.base import Trainer
from nltk_bgi.trainers.bayesian import BayesianTrainer
from nltk_bgi.trainers.greedy import GreedyTrainer
from nltk_bgi.trainers.inside_outside import InsideOutsideTrainer
from nltk_bgi.trainers.ngram import NgramTrainer

# Each method's trainer, and the options that the method sets.
METHODS: dict[str, tuple[type[Trainer], dict[str, Any]]] = {
    "bayesian": (BayesianTrainer, {}),
    "paper": (BayesianTrainer, {"post_pass": "dense"}),
    "greedy": (GreedyTrainer, {}),
    "inside-outside": (InsideOutsideTrainer, {}),
    "ngram": (NgramTrainer, {}),
    "kneser-ney": (NgramTrainer, {"smoothing": "kneser-ney"}),
}


def options_of(method: str) -> set[str]:
    trainer_class, _ = METHODS[one_of("method", method, METHODS)]
    return {field.name for field in fields(trainer_class)}


def trainer_for(method: str, **options: Any) -> Trainer:
    """A method's trainer, with those of the options that it has."""
    known = options_of(method)
    trainer_class, preset = METHODS[method]
    applicable = {name: value for name, value in options.items() if name in known}
    return trainer_class(**(preset | applicable))
