"""``nltk.lm``'s own models, on the same vocabulary and events as ours."""

import copy
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from nltk.lm import KneserNeyInterpolated, Laplace, WittenBellInterpolated
from nltk.lm.api import LanguageModel
from nltk.lm.preprocessing import padded_everygram_pipeline
from nltk.lm.smoothing import KneserNey

from nltk_bgi._types import Array

Text = Sequence[Sequence[str]]

_ORDERS = range(2, 6)  # Up to the customary 5-gram; NLTK's models slow down with each order.
_DISCOUNT = 0.75  # NLTK's default of 0.1 smooths far too little.


class _IndexedKneserNey(KneserNey):
    """NLTK's smoothing, with the continuation counts looked up instead of searched for."""

    def __init__(self, vocabulary: Any, counter: Any, order: int) -> None:
        super().__init__(vocabulary, counter, order, _DISCOUNT)
        self._continuations: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
        for length in range(2, order + 1):
            for context, following in counter[length].items():
                self._continuations[context[1:]].update(following.keys())
        self._totals = {context: words.total() for context, words in self._continuations.items()}

    def _continuation_counts(self, word: str, context: tuple[str, ...] = ()) -> tuple[int, int]:
        return self._continuations[context][word], self._totals.get(context, 0)


NLTK_MODELS: dict[str, Callable[[int], LanguageModel]] = {
    "nltk.lm Laplace": Laplace,
    "nltk.lm Witten-Bell": WittenBellInterpolated,
    "nltk.lm Kneser-Ney": partial(KneserNeyInterpolated, discount=_DISCOUNT),
}


def fit_model(name: str, order: int, train: Text) -> LanguageModel:
    model = NLTK_MODELS[name](order)
    model.fit(*padded_everygram_pipeline(order, train))
    if isinstance(model, KneserNeyInterpolated):
        model.estimator = _IndexedKneserNey(model.vocab, model.counts, order)
    return model


def fitted_copy(model: LanguageModel, train: Text) -> LanguageModel:
    fitted = copy.deepcopy(model)
    fitted.fit(*padded_everygram_pipeline(model.order, train))
    return fitted


def sentence_bits(model: LanguageModel, sentences: Text) -> Array:
    """Each word and one end are the events: NLTK's further padding is not."""
    logscore, history = cache(model.logscore), model.order - 1

    def bits(sentence: Sequence[str]) -> float:
        padded = (*["<s>"] * history, *sentence, "</s>")
        events = range(history, len(padded))
        return -sum(
            logscore(padded[position], padded[position - history : position]) for position in events
        )

    return np.array([bits(sentence) for sentence in sentences])


def best_model(name: str, train: Text, heldout: Text, order: int | str) -> LanguageModel:
    """Of the given order, but at least 2; or of rising orders while held-out entropy falls."""
    best, fewest_bits = None, np.inf
    candidates = _ORDERS if order == "auto" else [max(int(order), _ORDERS[0])]
    for candidate in candidates:
        model = fit_model(name, candidate, train)
        bits = sentence_bits(model, heldout).sum()
        if best is not None and bits >= fewest_bits:
            break
        best, fewest_bits = model, bits
    return best


def stored_ngrams(model: LanguageModel) -> int:
    longer = (model.counts[length] for length in range(2, model.order + 1))
    n_longer = sum(len(following) for level in longer for following in level.values())
    return len(model.counts.unigrams) + n_longer
