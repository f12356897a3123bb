"""The user's own trainers and models in ``compare``, and whether their entropies are fair."""

import copy
from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeAlias

from nltk import CFG
from nltk.lm import StupidBackoff
from nltk.lm.api import LanguageModel

from nltk_bgi._errors import InputError, listed, warn
from nltk_bgi.corpus.vocabulary import END, START, UNKNOWN
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced
from nltk_bgi.grammar.scoring.predictor import Predictor, SentenceLanguageModel, predictor_behind
from nltk_bgi.trainers.base import BaseTrainer, Trainer, takes_brackets
from nltk_bgi.trainers.methods import METHODS, trainer_for

Methods = str | Sequence[str] | Mapping[str, Any]
Entrant: TypeAlias = BaseTrainer | Predictor | LanguageModel


def _on_shared_vocabulary(name: str, trainer: BaseTrainer, min_count: int) -> BaseTrainer:
    if trainer.min_count not in (1, min_count):
        warn(
            f"{name} has min_count={trainer.min_count}, but all are trained with compare's "
            f"min_count={min_count}, so that they have one vocabulary; set that instead"
        )
    return copy.copy(trainer).set_params(min_count=min_count)


def entrants(methods: Methods, brackets: bool, **options: Any) -> dict[str, Entrant]:
    """By name. ``options`` are for our methods, and the user's objects are left as they are."""
    if isinstance(methods, str):
        methods = list(METHODS) if methods == "all" else [methods]
    if not isinstance(methods, Mapping):
        if not isinstance(methods, Collection) or not all(
            isinstance(name, str) for name in methods
        ):
            raise InputError('your own models need names; give methods={"mine": model}')
        methods = {name: name for name in methods}
    found: dict[str, Entrant] = {}
    for name, method in methods.items():
        if isinstance(method, str):
            trainer: Trainer = trainer_for(method, **options)
            found[name] = trainer.set_params(brackets=brackets and takes_brackets(trainer))
        elif isinstance(method, type):
            raise InputError(f"{name} is a class; give an instance, as {method.__name__}(...)")
        elif isinstance(method, BaseTrainer):
            found[name] = _on_shared_vocabulary(name, method, options["min_count"])
        elif isinstance(method, CFG):
            found[name] = as_induced(method)
        elif isinstance(method, SentenceLanguageModel):
            found[name] = predictor_behind(method)
        elif isinstance(method, StupidBackoff):
            raise InputError(
                f"the scores of {name} are no probabilities, so it has no entropy; drop it"
            )
        elif isinstance(method, Predictor | LanguageModel):
            found[name] = method
        else:
            raise InputError(
                f"{name} is a {type(method).__name__}; give a method's name, a trainer, a grammar, "
                "a blend or a model of nltk.lm"
            )
    return found


def possible_overlap(entered: Mapping[str, Entrant]) -> str | None:
    """A note on test sentences that were split off here, which a trained model may have seen."""
    trained = [str(name) for name, entrant in entered.items() if _was_trained(entrant)]
    if not trained:
        return None
    return (
        f"The test sentences are the last of those given. If {listed(trained)} learnt from them, "
        "the entropy is too low: give others as test."
    )


def _was_trained(entrant: Entrant) -> bool:
    if isinstance(entrant, LanguageModel):
        return bool(entrant.counts.N())
    if isinstance(entrant, InducedPCFG):
        return bool(entrant.training)
    return not isinstance(entrant, BaseTrainer)


def unfairness(
    name: str, known: Collection[str], shared: Collection[str], test: Sequence[list[str]]
) -> str | None:
    """What makes the entropy of a model with these ``known`` words unfair. It is a warning too."""
    known_words, shared_words = ({*words} - {UNKNOWN, START, END} for words in (known, shared))
    tokens = [token for sentence in test for token in sentence]
    n_lacking = sum(token in shared_words and token not in known_words for token in tokens)
    n_extra = len(known_words - shared_words)
    if n_lacking:
        problem = f"is unfairly low, since {n_lacking:,} test token(s) are {UNKNOWN} to it alone"
    elif n_extra and UNKNOWN in tokens:
        problem = (
            f"is unfairly high, since it knows {n_extra:,} word(s) that are {UNKNOWN} to the others"
        )
    else:
        return None
    warn(
        f"the entropy of {name} {problem}; give its trainer instead, or the min_count that it was "
        "trained with"
    )
    return f"The entropy of {name} {problem}."
