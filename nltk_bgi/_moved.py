"""Classes that released pickles name by a module that has since moved.

Each such module gets a stand-in, which imports nothing until a pickle asks it for a class.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# By old module and class, today's module, and after a colon today's name if that changed too.
MOVED: dict[str, dict[str, str]] = {
    "chart": {},
    "chart.ngram": {"Level": "ngrams.model", "NgramModel": "ngrams.model"},
    "chart.rules": {"Rules": "kernels.rules"},
    "evaluation.report": {"Report": "display.report", "Section": "evaluation.findings"},
    "evaluation.tables": {"Column": "evaluation.findings", "Sheet": "evaluation.findings"},
    "grammar.ngram": {"NgramPCFG": "grammar.pcfg:InducedPCFG"},
    "grammar.parser": {"Parser": "grammar.parsing.parser"},
    "grammar.prediction": {"_LanguageModel": "grammar.scoring.predictor:SentenceLanguageModel"},
    "grammar.table": {"Record": "grammar.rules.table", "Table": "grammar.rules.table"},
    "grammar.trees": {
        "PrintableTree": "grammar.tree_building.printable",
        "ScoredTree": "grammar.tree_building.printable",
    },
    "grammar.user_labels": {
        "FlatRule": "grammar.rules.user_labels",
        "UserLabels": "grammar.rules.user_labels",
    },
    "training": {},
    "training.post_pass": {
        "BayesianTrainer": "trainers.bayesian",
        "PostPassTrainer": "trainers.bayesian",
    },
    "training.first_pass": {"GreedyTrainer": "trainers.greedy"},
    "training.inside_outside": {"InsideOutsideTrainer": "trainers.inside_outside"},
    "training.ngram": {"NgramTrainer": "trainers.ngram"},
}


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> Any:
        classes = MOVED[self.__name__.removeprefix("nltk_bgi.")]
        if name not in classes:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        module, _, new_name = classes[name].partition(":")
        return getattr(import_module(f"nltk_bgi.{module}"), new_name or name)


def install_stand_ins() -> None:
    for name in MOVED:
        stand_in = sys.modules[f"nltk_bgi.{name}"] = _StandIn(f"nltk_bgi.{name}")
        stand_in.__path__ = []  # So that it may have modules under it.
