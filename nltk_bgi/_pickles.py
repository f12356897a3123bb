"""Pickles that outlast the package's layout.

A new pickle of one of ``_KINDS`` names only ``blank`` in this module, so neither may ever move.
Nor may ``tag``, which a pickle of tags names.
Released pickles also name the classes of ``_moved.py``, and others that are still where they
were. The tests open a pickle of each release.
"""

import copyreg
from typing import Any

from nltk_bgi.corpus.tags import Tag
from nltk_bgi.grammar.blend import Blend
from nltk_bgi.grammar.interpolation import Interpolation
from nltk_bgi.grammar.parsing.dependency_parser import DependencyParser
from nltk_bgi.grammar.parsing.parser import Parser
from nltk_bgi.grammar.parsing.tagger import Tagger
from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.grammar.tree_building.printable import PrintableTree, ScoredTree
from nltk_bgi.trainers.bayesian import BayesianTrainer, PostPassTrainer
from nltk_bgi.trainers.greedy import GreedyTrainer
from nltk_bgi.trainers.inside_outside import InsideOutsideTrainer
from nltk_bgi.trainers.ngram import NgramTrainer
from nltk_bgi.trainers.treebank import TreebankTrainer

_KINDS: dict[str, Any] = {
    "grammar": InducedPCFG,
    "tree": PrintableTree,
    "scored tree": ScoredTree,
    "parser": Parser,
    "dependency parser": DependencyParser,
    "tagger": Tagger,
    "interpolation": Interpolation,
    "blend": Blend,
    "bayesian": BayesianTrainer,
    "post-pass": PostPassTrainer,
    "greedy": GreedyTrainer,
    "inside-outside": InsideOutsideTrainer,
    "ngram": NgramTrainer,
    "treebank": TreebankTrainer,
}


def blank(kind: str) -> Any:
    return _KINDS[kind].__new__(_KINDS[kind])


def tag(text: str, word: str) -> Tag:
    return Tag(text, word)


def _reduce_tag(token: Tag) -> tuple[Any, ...]:
    return tag, (str(token), token.word)


def _reduce(value: Any) -> tuple[Any, ...]:
    kind = next(name for name, cls in _KINDS.items() if cls is type(value))
    children = iter(value) if isinstance(value, list) else None  # A tree is a list.
    return blank, (kind,), value.__getstate__(), children


copyreg.pickle(Tag, _reduce_tag)
for _kind in _KINDS.values():
    copyreg.pickle(_kind, _reduce)
