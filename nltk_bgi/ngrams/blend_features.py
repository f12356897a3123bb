"""The features of n-grams and contexts from which a blend works out its discounts and strengths.

A level has one vector of coefficients: those of the discount's features, the log of the weight of
``<UNK>``'s counts, and those of the strength's features. Features are shifted and scaled by round
numbers to be of like size, since one prior serves all their coefficients.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.ngrams.counts import LevelCounts, continuation_counts

# In the order of the features below: the mean of what held-out text chose in five languages.
DEFAULT_COEFFICIENTS = np.r_[
    [1.4, 0.0, -1.0, 0.0, -2.1, -0.2, -0.7, -0.6, 0.6],
    0.3,
    [0.2, 2.7, 0.8, 0.3, 0.3, -1.1, 0.6, 1.0],
]
OF_DISCOUNT, OF_UNKNOWN, OF_STRENGTH = slice(0, 9), 9, slice(10, None)


class LevelFeatures(NamedTuple):
    """One level's n-grams and contexts, with their features."""

    counts: Array  # [n-gram]: continuation counts, stand-ins included.
    predicts_unknown: Array  # [n-gram]
    context_of: Array  # [n-gram]
    of_grams: Array  # [n-gram, feature], for the discount.
    of_contexts: Array  # [context, feature], for the strength.
    totals: Array  # [context]: the sum of its counts.

    def sum_by_context(self, values: Array) -> Array:
        """[context], from values [n-gram]."""
        return np.bincount(self.context_of, values)


def _stacked(at_any_level: list[Array], of_history: list[Array], length: int) -> Array:
    """[row, feature]. The unigram has no history, so there those features are zero."""
    return np.column_stack([*at_any_level, *(feature * (length > 0) for feature in of_history)])


def level_features(
    levels: list[LevelCounts], terminals: int, unknown: int | None
) -> Iterator[LevelFeatures]:
    """Level after level, from the unigram up. One at a time, since the features are large."""
    radix, edge, unigrams = terminals + 1, terminals, levels[0]
    token_counts = np.bincount(unigrams.grams, unigrams.counts + unigrams.stand_in_counts, radix)
    commonness = (np.log(np.maximum(token_counts, 1)) - 4) / 3  # [token]

    # These three are of the level below, until the loop brings them up to date.
    occurrences, frequency = token_counts[unigrams.grams], np.ones(1)  # [n-gram]
    holds_unknown = np.zeros(1, bool)  # [context]
    for length, continued in enumerate(continuation_counts(levels)):
        level, counts = levels[length], continued.counts + continued.stand_in_counts
        token, context = level.grams % radix, level.context_of
        shorter_context, oldest = np.divmod(level.contexts, radix)
        totals, types = level.sum_by_context(counts), np.bincount(context)

        suffix_occurrences = occurrences[level.suffix_of]
        suffix_frequency = frequency[level.suffix_of]
        occurrences, frequency = level.counts + level.stand_in_counts, counts / totals[context]
        holds_unknown = holds_unknown[shorter_context] | ((oldest == unknown) & (length > 0))

        of_grams = _stacked(
            at_any_level=[
                counts == 1,
                counts == 2,
                counts > 2,
                commonness[token],
                np.log(occurrences / counts),  # How far it repeats after the same token.
            ],
            of_history=[
                np.log(suffix_occurrences / occurrences) / 3,  # How far it can do without `oldest`.
                np.log(suffix_frequency) / 3 + 1,  # How far the level below expects it.
                np.log(totals)[context] / 3,
                commonness[oldest][context],
            ],
            length=length,
        )
        of_contexts = _stacked(
            at_any_level=[np.ones(len(totals)), np.full(len(totals), length == 0)],
            of_history=[
                holds_unknown,
                np.log(totals) / 2,
                commonness[oldest],
                oldest == edge,  # It opens a sentence.
                np.log(types / totals),  # How varied its next tokens are.
                level.sum_by_context(counts == 1) / types - 0.8,  # The share of them seen once.
            ],
            length=length,
        )
        yield LevelFeatures(counts, token == unknown, context, of_grams, of_contexts, totals)
