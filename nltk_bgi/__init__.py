"""Bayesian grammar induction for NLTK, after Chen (1995): from plain sentences to a PCFG."""

import typing as _typing

from nltk_bgi import _moved

__version__ = "0.4.0"
# ruff: noqa: F405 (type checkers take the names from the star import below)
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

_moved.install_stand_ins()

# The names are imported on first use, so that the command can start, and be stopped, without them.
if _typing.TYPE_CHECKING:
    from nltk_bgi._public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from nltk_bgi import _public

        globals().update({public: getattr(_public, public) for public in __all__})
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
