"""Pickles that outlast the package's layout.

A new pickle of one of ``_KINDS`` names only ``blank`` in this module, so neither may ever move.
Nor may ``tag``, which a pickle of tags names.
Released pickles also name the classes of ``_RELEASED``, and others that are still where they
were. The tests open a pickle of each release.
"""

import copyreg
import sys
from types import ModuleType
from typing import Any

from nltk_bgi.corpus.tags import Tag
from nltk_bgi.display.report import Report
from nltk_bgi.evaluation.findings import Column, Section, Sheet
from nltk_bgi.grammar.parsing.parser import Parser
from nltk_bgi.grammar.parsing.tagger import Tagger
from nltk_bgi.grammar.parsing.trees import PrintableTree, ScoredTree
from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.grammar.scoring.blend import Blend
from nltk_bgi.grammar.scoring.interpolation import Interpolation
from nltk_bgi.grammar.scoring.predictor import SentenceLanguageModel
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.ngrams.model import Level, NgramModel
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
_RELEASED: dict[str, list[type]] = {
    "chart": [],
    "chart.ngram": [Level, NgramModel],
    "chart.rules": [Rules],
    "evaluation.report": [Report, Section],
    "evaluation.tables": [Column, Sheet],
    "grammar.interpolation": [Interpolation],
    "grammar.ngram": [],
    "grammar.parser": [Parser],
    "grammar.prediction": [],
    "grammar.trees": [PrintableTree, ScoredTree],
    "training": [],
    "training.post_pass": [BayesianTrainer, PostPassTrainer],
    "training.first_pass": [GreedyTrainer],
    "training.inside_outside": [InsideOutsideTrainer],
    "training.ngram": [NgramTrainer],
}


def blank(kind: str) -> Any:
    return _KINDS[kind].__new__(_KINDS[kind])


def tag(text: str, word: str) -> Tag:
    return Tag(text, word)


def _reduce_tag(token: Tag) -> tuple[Any, ...]:
    return tag, (str(token), token.word)


def _reduce(value: Any) -> tuple[Any, ...]:
    kind = next(name for name, own in _KINDS.items() if own is type(value))
    return blank, (kind,), value.__getstate__(), iter(value) if isinstance(value, list) else None


def register() -> None:
    copyreg.pickle(Tag, _reduce_tag)
    for kind in _KINDS.values():
        copyreg.pickle(kind, _reduce)
    for name, classes in _RELEASED.items():
        module = sys.modules[f"nltk_bgi.{name}"] = ModuleType(f"nltk_bgi.{name}")
        vars(module).update({own.__name__: own for own in classes}, __path__=[])
    vars(sys.modules["nltk_bgi.grammar.ngram"])["NgramPCFG"] = InducedPCFG
    vars(sys.modules["nltk_bgi.grammar.prediction"])["_LanguageModel"] = SentenceLanguageModel
