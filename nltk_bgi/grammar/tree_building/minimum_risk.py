"""Minimum-risk decoding: the tree with the most expected correct spans (Goodman 1996).

Punctuation is not scored, so the tree is over words, and spans of tokens lend it their posteriors.
"""

from collections.abc import Sequence

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.constituents import Span
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.lattice import spans_of_sentence
from nltk_bgi.kernels.rules import offsets


def words_among(tokens: Sequence[str], tags: bool) -> Array:
    """[token]: whether it is a word. Punctuation with no word beside it is taken for words."""
    is_word = np.array([not is_punctuation(token, tags) for token in tokens])
    return is_word | ~is_word.any()


def over_words(
    posteriors: Array, starts: Array, ends: Array, is_word: Array, combine: np.ufunc
) -> Array:
    """[first word, end word], from the ``posteriors`` of spans of tokens.

    Those that differ only in the punctuation at their edges are joined by ``combine``.
    """
    words_before = offsets(is_word)
    combined = np.zeros((words_before[-1] + 1,) * 2)
    combine.at(combined, (words_before[starts], words_before[ends]), posteriors.astype(float))
    return combined


def best_binary_tree(gains: Array) -> tuple[Array, Array]:
    """The starts and ends, narrowest first, of the tree with the most ``gains`` [start, end]."""
    spans = spans_of_sentence(len(gains) - 1)
    starts, ends = spans.start, spans.start + spans.width
    is_chosen = in_best_trees(spans, gains[starts, ends])
    return starts[is_chosen], ends[is_chosen]


def consensus_phrases(posteriors: Array, is_word: Array) -> list[Span]:
    """The binary tree over the words, narrowest first, as spans of tokens with words at both ends.

    ``posteriors`` is [start, end]. A span of words is as likely as its likeliest span of tokens.
    """
    starts, ends = np.triu_indices(len(is_word) + 1, 1)
    gains = over_words(posteriors[starts, ends], starts, ends, is_word, np.maximum)
    positions = np.flatnonzero(is_word).tolist()
    return [
        (positions[first], positions[end - 1] + 1)
        for first, end in zip(*best_binary_tree(gains), strict=True)
        if end - first > 1
    ]


def crossing_mass(starts: Array, ends: Array, posteriors: Array) -> Array:
    """For each span of one sentence, the summed posteriors of the spans that cross it."""
    sums = np.zeros((ends.max() + 2,) * 2, np.float32)
    sums[starts + 1, ends + 1] = posteriors
    sums = sums.cumsum(0).cumsum(1)  # [i, j]: of the spans that start before i and end before j.
    from_left = sums[starts, ends] - sums[starts, starts + 1]
    to_right = sums[ends, -1] - sums[ends, ends + 1] - sums[starts + 1, -1]
    return from_left + to_right + sums[starts + 1, ends + 1]
