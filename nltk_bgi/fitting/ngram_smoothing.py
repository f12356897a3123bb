"""The paper's n-gram: Jelinek-Mercer smoothing, with weights trained on held-out data."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.scoring.ngram_counts import Counted, look_up
from nltk_bgi.kernels.ngram_arrays import Level, NgramModel, events
from nltk_bgi.kernels.sentences import Sentences

_WEIGHT_PRIOR = 0.5  # Pseudo-events on each side of a lambda, which keep it off 0 and 1.


def _train_lambdas(base: Array, frequency: list[Array], bucket: list[Array]) -> Array:
    """[level, bucket] by EM. Bucket 0 is for unseen contexts, whose lambda is zero."""
    lambdas = np.full((len(frequency), 64), 0.5)
    lambdas[:, 0] = 0
    for _ in range(500):
        weights = [row[places] for row, places in zip(lambdas, bucket, strict=True)]
        mixed = [base]
        for weight, own in zip(weights, frequency, strict=True):
            mixed.append(weight * own + (1 - weight) * mixed[-1])
        previous, above = lambdas.copy(), 1 / mixed[-1]
        for level in reversed(range(len(frequency))):
            chosen = np.bincount(bucket[level], above * weights[level] * frequency[level], 64)
            reached = np.bincount(bucket[level], above * mixed[level + 1], 64)
            lambdas[level, 1:] = (chosen[1:] + _WEIGHT_PRIOR) / (reached[1:] + 2 * _WEIGHT_PRIOR)
            above = above * (1 - weights[level])
        if np.abs(lambdas - previous).max() < 1e-4:
            break
    return lambdas


def jelinek_mercer(
    counted: list[Counted], base: Array, heldout: Sentences, weight: float = 0.0
) -> NgramModel:
    """Interpolate relative frequencies, with one lambda for each order and log2 context count.

    ``weight`` is that of the borrowed counts.
    """
    frequencies, buckets = [], []
    for level in counted:
        totals = np.bincount(level.owner, count := level.times + weight * level.borrowed)
        frequencies.append(count / totals[level.owner])
        buckets.append(np.frexp(np.maximum(totals, 1))[1])
    tokens, history = events(heldout, len(base) - 1, len(counted))
    contexts, grams = zip(*look_up(counted, tokens, history, len(base)), strict=True)
    lambdas = _train_lambdas(
        base[tokens],
        [np.append(own, 0)[gram] for own, gram in zip(frequencies, grams, strict=True)],
        [np.append(bucket, 0)[context] for bucket, context in zip(buckets, contexts, strict=True)],
    )
    levels = (
        Level(level.contexts, 1 - row[bucket], level.grams, own * row[bucket][level.owner])
        for level, own, row, bucket in zip(counted, frequencies, lambdas, buckets, strict=True)
    )
    return NgramModel(base, tuple(levels))
