"""Modified Kneser-Ney smoothing (Chen and Goodman 1998), on arrays: ``nltk.lm``'s is too slow."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.ngrams.counts import LevelCounts, continuation_counts
from nltk_bgi.ngrams.model import Level, NgramModel

_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)  # KenLM's, for counts too regular to estimate from.


def _discounts(counts: Array) -> Array:
    """What to take from a count of 0, 1, 2, and 3 or more: D_k = k - (k + 1) Y n_{k+1} / n_k."""
    n = np.bincount(np.minimum(counts, 5), minlength=6)  # n[k] n-grams have the count k.
    k = np.arange(1, 4)
    if n[k].all():
        discounts = k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k]
        if (discounts > 0).all():
            return np.append(0, discounts)
    return np.array((0, *_FALLBACK_DISCOUNTS))


def _discounted(level: LevelCounts, unknown_weight: float) -> Level:
    discount_of = _discounts(level.counts)
    counts = level.counts + unknown_weight * level.stand_in_counts
    discounts = (
        discount_of[np.minimum(level.counts, 3)]
        + unknown_weight * discount_of[np.minimum(level.stand_in_counts, 3)]
    )
    totals = level.sum_by_context(counts)
    backoff = level.sum_by_context(discounts) / totals
    direct = (counts - discounts) / totals[level.context_of]
    return Level(level.contexts, backoff, level.grams, direct)


def kneser_ney(levels: list[LevelCounts], base: Array, unknown_weight: float = 0.0) -> NgramModel:
    """``unknown_weight`` scales the stand-in counts, which are discounted like the others."""
    smoothed = (_discounted(level, unknown_weight) for level in continuation_counts(levels))
    return NgramModel(base, tuple(smoothed))
