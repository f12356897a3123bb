"""Linear interpolation of two models, token by token."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from nltk import PCFG

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.grammar.pcfg import as_induced, compiled_of
from nltk_bgi.grammar.scoring.predictor import Predictor
from nltk_bgi.grammar.scoring.scorer import Scorer
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.character_ngram import UnknownWords
from nltk_bgi.ngrams.mixtures import best_weight, mix


class _Mixture(Scorer):
    """Sentences come in the first model's numbers."""

    weight = 0.5

    def __init__(self, first: Scorer, second: Scorer) -> None:
        if differing := set(first.vocabulary.tokens) ^ set(second.vocabulary.tokens):
            raise InputError(
                f"only one of the models knows {min(differing)!r}; train both on the same "
                "sentences with the same min_count"
            )
        self._first, self._second, self.vocabulary = first, second, first.vocabulary
        self.record, self.max_length = first.record, min(first.max_length, second.max_length)
        numbers = second.vocabulary.encode(first.vocabulary.tokens)
        self._number_in_second = np.array([*numbers, len(numbers)])  # [terminal or end]

    def fit(self, heldout: Iterable[Sentence]) -> None:
        self.weight = best_weight(*self._surprisals_of_both(self.many(heldout)))

    def _for_second(self, sentences: Sentences) -> Sentences:
        return sentences._replace(tokens=self._number_in_second[sentences.tokens])

    def _surprisals_of_both(self, sentences: Sentences) -> tuple[Array, Array]:
        first = self._first.surprisals(sentences)
        return first, self._second.surprisals(self._for_second(sentences))

    def surprisals(self, sentences: Sentences) -> Array:
        return mix(*self._surprisals_of_both(sentences), self.weight)

    def with_letters(self, sentences: Sentences, words: UnknownWords) -> tuple[Array, Array]:
        """The two models spell differently, so all the bits are in the first part."""
        first = np.add(*self._first.with_letters(sentences, words))
        second = np.add(*self._second.with_letters(self._for_second(sentences), words))
        return mix(first, second, self.weight), np.zeros(sentences.events)

    def logprobs(self, sentences: Sentences) -> Array:
        return -sentences.sum_events(self.surprisals(sentences))

    def next_tokens(self, prefix: Sentences) -> Array:
        second = self._second.next_tokens(self._for_second(prefix))[self._number_in_second]
        return self.weight * self._first.next_tokens(prefix) + (1 - self.weight) * second


class Interpolation(Predictor):
    """What ``interpolate`` returns. It scores and predicts, but is no grammar.

    :param first: The model that has the share ``weight``.
    :param second: The one that has the rest, over the same terminals.
    :param heldout: The sentences that choose ``weight``. With ``None``, it is a half.
    """

    _scorer: _Mixture

    def __init__(self, first: PCFG, second: PCFG, heldout: Iterable[Sentence] | None) -> None:
        self._adopt(first, second)
        if heldout is not None:
            self._scorer.fit(heldout)

    def _adopt(self, first: PCFG, second: PCFG) -> None:
        self._first, self._second = as_induced(first), as_induced(second)
        self._scorer = _Mixture(compiled_of(self._first), compiled_of(self._second))

    @property
    def weight(self) -> float:
        """The first model's share of each probability, between 0 and 1. It may be set."""
        return self._scorer.weight

    @weight.setter
    def weight(self, share: float) -> None:
        self._scorer.weight = share

    def __repr__(self) -> str:
        first, second = f"{self.weight:.2f} of {self._first!r}", f"{1 - self.weight:.2f} of"
        return f"<Interpolation: {first} and {second} {self._second!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("_first", "_second", "weight", "max_length")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._adopt(state["_first"], state["_second"])
        self.weight, self.max_length = state["weight"], state["max_length"]
