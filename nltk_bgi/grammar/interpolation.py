"""Two models mixed token by token."""

from collections.abc import Iterable

import numpy as np
from nltk import PCFG
from scipy.optimize import minimize_scalar

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.chart.sentences import Sentences
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced
from nltk_bgi.grammar.prediction import Predictor


def _mix(first: Array, second: Array, weight: float) -> Array:
    return -np.logaddexp2(np.log2(weight) - first, np.log2(1 - weight) - second)


class Interpolation(Predictor):
    """``weight`` is the first model's share. It scores and predicts, but is no grammar."""

    def __init__(
        self, first: InducedPCFG, second: InducedPCFG, heldout: Iterable[Sentence]
    ) -> None:
        if differing := set(first._vocabulary.tokens) ^ set(second._vocabulary.tokens):
            raise InputError(
                f"only one of the models knows {min(differing)!r}; train both on the same "
                "sentences with the same min_count"
            )
        self._first, self._second = first, second
        self._vocabulary, self.max_length = (
            first._vocabulary,
            min(first.max_length, second.max_length),
        )
        numbers = second._vocabulary.encode(first._vocabulary.tokens)
        self._in_second = np.array([*numbers, len(numbers)])
        bits = np.array(self._both(self._many(heldout)))
        bits = bits[:, np.isfinite(bits).any(0)]
        best = minimize_scalar(lambda weight: _mix(bits[0], bits[1], weight).sum(), bounds=(0, 1))
        self.weight = float(best.x)

    def _translated(self, sentences: Sentences) -> Sentences:
        return sentences._replace(tokens=self._in_second[sentences.tokens])

    def _both(self, sentences: Sentences) -> tuple[Array, Array]:
        return self._first._surprisals(sentences), self._second._surprisals(
            self._translated(sentences)
        )

    def _surprisals(self, sentences: Sentences) -> Array:
        return _mix(*self._both(sentences), self.weight)

    def _logprobs(self, sentences: Sentences) -> Array:
        return -sentences.sum_events(self._surprisals(sentences))

    def _next_tokens(self, prefix: Sentences) -> Array:
        second = self._second._next_tokens(self._translated(prefix))[self._in_second]
        return self.weight * self._first._next_tokens(prefix) + (1 - self.weight) * second


def interpolate(grammar: PCFG, ngram: PCFG, heldout: Iterable[Sentence]) -> Interpolation:
    """Mix two models' next-token probabilities, with the weight that suits ``heldout`` best."""
    return Interpolation(as_induced(grammar), as_induced(ngram), heldout)
