"""Modified Kneser-Ney smoothing (Chen and Goodman 1998), on arrays: ``nltk.lm``'s is too slow."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.scoring.ngram_counts import Counted, continuation_counts
from nltk_bgi.kernels.ngram_arrays import Level, NgramModel

_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)  # KenLM's, for counts too regular to estimate from.


def _discounts(count: Array) -> Array:
    """What to take from a count of 0, 1, 2, and 3 or more."""
    having = np.bincount(np.minimum(count, 5), minlength=6)[1:5]
    if having[:3].all():
        sizes = np.arange(1, 4)
        discounts = (
            sizes - (sizes + 1) * having[0] / (having[0] + 2 * having[1]) * having[1:] / having[:3]
        )
        if (discounts > 0).all():
            return np.append(0, discounts)
    return np.array((0, *_FALLBACK_DISCOUNTS))


def kneser_ney(counted: list[Counted], base: Array, weight: float = 0.0) -> NgramModel:
    """``weight`` is that of the borrowed counts, which are discounted like the others."""
    levels = []
    for level, (own, borrowed) in zip(counted, continuation_counts(counted), strict=True):
        discounts, count = _discounts(own), own + weight * borrowed
        taken = discounts[np.minimum(own, 3)] + weight * discounts[np.minimum(borrowed, 3)]
        totals = np.bincount(level.owner, count)
        backoff = np.bincount(level.owner, taken) / totals
        levels.append(
            Level(level.contexts, backoff, level.grams, (count - taken) / totals[level.owner])
        )
    return NgramModel(base, tuple(levels))
