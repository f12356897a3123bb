"""``help`` on a trainer explains each parameter once."""

import inspect
import re

import pytest

import nltk_bgi
from nltk_bgi.trainers.base import BaseTrainer

TRAINERS = ["BayesianTrainer", "GreedyTrainer", "InsideOutsideTrainer", "PostPassTrainer"]


def explained(thing):
    return sorted(re.findall(r"(?m)^:param (\w+): \S", inspect.getdoc(thing)))


def parameters(thing):
    return sorted(inspect.signature(thing).parameters.keys() - {"self"})


@pytest.mark.parametrize("name", [*TRAINERS, "NgramTrainer"])
def test_the_entries_are_the_parameters(name):
    trainer = getattr(nltk_bgi, name)
    assert explained(trainer) == parameters(trainer)
    assert explained(trainer.train) == parameters(trainer.train)


def test_the_treebank_trainer_inherits_the_shared_entries():
    assert set(explained(nltk_bgi.TreebankTrainer)) >= set(parameters(BaseTrainer))
