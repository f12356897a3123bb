"""The paper's n-gram: interpolated smoothing (Jelinek and Mercer 1980).

    P(w | h) = lambda(h) * relative frequency(w | h) + (1 - lambda(h)) * P(w | shorter h)

The contexts of a level share a lambda if their counts fall in one *bucket*: bucket b has the counts
of b binary digits. Bucket 0 has the unseen contexts, whose lambda is zero.
"""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.counts import LevelCounts, look_up
from nltk_bgi.ngrams.keys import events
from nltk_bgi.ngrams.model import Level, NgramModel

_BUCKETS = 64  # Enough for any count that an int64 holds.
_PSEUDO_EVENTS = 0.5  # On each side of a lambda, which keeps it off 0 and 1.
_TOLERANCE = 1e-4  # EM stops once no lambda moves by this much,
_MOST_ITERATIONS = 500  # or after so many steps, since it can creep.


def _fit_lambdas(base_probs: Array, frequencies: list[Array], buckets: list[Array]) -> Array:
    """[level, bucket] by EM, from ``base_probs`` [event] and the others [level][event]."""
    lambdas = np.full((len(frequencies), _BUCKETS), 0.5)
    lambdas[:, 0] = 0
    for _ in range(_MOST_ITERATIONS):
        weights = [row[bucket] for row, bucket in zip(lambdas, buckets, strict=True)]
        probs = [base_probs]  # Then with one more level at a time.
        for weight, frequency in zip(weights, frequencies, strict=True):
            probs.append(weight * frequency + (1 - weight) * probs[-1])
        previous = lambdas.copy()
        # The weight that the higher levels leave to this one, over the event's probability.
        passed_down = 1 / probs[-1]
        for level in reversed(range(len(frequencies))):
            bucket, weight = buckets[level], weights[level]
            # The expected events that come from this level, and from it or a lower one.
            emitted = np.bincount(bucket, passed_down * weight * frequencies[level], _BUCKETS)
            reached = np.bincount(bucket, passed_down * probs[level + 1], _BUCKETS)
            lambdas[level, 1:] = (emitted[1:] + _PSEUDO_EVENTS) / (reached[1:] + 2 * _PSEUDO_EVENTS)
            passed_down = passed_down * (1 - weight)
        if np.abs(lambdas - previous).max() < _TOLERANCE:
            break
    return lambdas


def _or_zero(values: Array, places: Array) -> Array:
    """``values[places]``, with zero for ``UNSEEN``, which indexes from the end."""
    return np.append(values, 0)[places]


def jelinek_mercer(
    levels: list[LevelCounts], base: Array, heldout: Sentences, unknown_weight: float = 0.0
) -> NgramModel:
    """With the lambdas that suit ``heldout``. ``unknown_weight`` scales the stand-in counts."""
    frequencies, buckets = [], []  # [level][n-gram] and [level][context]
    for level in levels:
        counts = level.counts + unknown_weight * level.stand_in_counts
        totals = level.sum_by_context(counts)
        frequencies.append(counts / totals[level.context_of])
        _, binary_digits = np.frexp(np.maximum(totals, 1))
        buckets.append(binary_digits)

    tokens, history = events(heldout, len(base) - 1, len(levels))
    contexts, grams = zip(*look_up(levels, tokens, history, len(base)), strict=True)
    lambdas = _fit_lambdas(
        base[tokens], [*map(_or_zero, frequencies, grams)], [*map(_or_zero, buckets, contexts)]
    )

    smoothed = []
    for level, frequency, bucket, by_bucket in zip(
        levels, frequencies, buckets, lambdas, strict=True
    ):
        weight = by_bucket[bucket]
        direct = frequency * weight[level.context_of]
        smoothed.append(Level(level.contexts, 1 - weight, level.grams, direct))
    return NgramModel(base, tuple(smoothed))
