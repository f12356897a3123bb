"""Pickles that outlast the package's layout.

A new pickle names only ``blank`` in this module, so neither may ever move. Those of release 0.1
name the classes of ``_RELEASED``, and others that are still where they were; the tests open one.
"""

import copyreg
import sys
from types import ModuleType
from typing import Any

from nltk_bgi.grammar import ngram
from nltk_bgi.grammar.interpolation import Interpolation
from nltk_bgi.grammar.parser import Parser
from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.grammar.trees import PrintableTree, ScoredTree
from nltk_bgi.trainers.bayesian import BayesianTrainer, PostPassTrainer
from nltk_bgi.trainers.greedy import GreedyTrainer
from nltk_bgi.trainers.inside_outside import InsideOutsideTrainer
from nltk_bgi.trainers.ngram import NgramTrainer

_KINDS: dict[str, Any] = {
    "grammar": InducedPCFG,
    "tree": PrintableTree,
    "scored tree": ScoredTree,
    "parser": Parser,
    "interpolation": Interpolation,
    "bayesian": BayesianTrainer,
    "post-pass": PostPassTrainer,
    "greedy": GreedyTrainer,
    "inside-outside": InsideOutsideTrainer,
    "ngram": NgramTrainer,
}
_RELEASED: dict[str, list[type]] = {
    "training": [],
    "training.post_pass": [BayesianTrainer, PostPassTrainer],
    "training.first_pass": [GreedyTrainer],
    "training.inside_outside": [InsideOutsideTrainer],
    "training.ngram": [NgramTrainer],
}


def blank(kind: str) -> Any:
    return _KINDS[kind].__new__(_KINDS[kind])


def _reduce(value: Any) -> tuple[Any, ...]:
    kind = next(name for name, own in _KINDS.items() if own is type(value))
    return blank, (kind,), value.__getstate__(), iter(value) if isinstance(value, list) else None


def register() -> None:
    for kind in _KINDS.values():
        copyreg.pickle(kind, _reduce)
    vars(ngram)["NgramPCFG"] = InducedPCFG
    for name, classes in _RELEASED.items():
        module = sys.modules[f"nltk_bgi.{name}"] = ModuleType(f"nltk_bgi.{name}")
        vars(module).update({own.__name__: own for own in classes}, __path__=[])
