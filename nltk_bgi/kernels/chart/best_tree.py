"""The binary tree whose spans have the largest sum of scores (Goodman 1996)."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.native.jit import kernel


@kernel
def _mark_best(spans: Spans, scores: Array, best: Array, splits: Array, chosen: Array) -> None:
    for sentence in range(len(spans.ptr) - 1):
        first, last = spans.ptr[sentence], spans.ptr[sentence + 1]
        length = spans.width[last - 1]
        for start in range(length):
            for end in range(start + 1, length + 1):
                best[start, end] = -np.inf
        for span in range(first, last):
            start, end = spans.start[span], spans.start[span] + spans.width[span]
            most = 0.0 if end == start + 1 else -np.inf
            for split in range(start + 1, end):
                if best[start, split] + best[split, end] > most:
                    most, splits[start, end] = best[start, split] + best[split, end], split
            best[start, end] = most + scores[span]
        best[0, length] = np.inf  # From here on, the mark of a span that is in the tree.
        for span in range(last - 1, first - 1, -1):
            start, end = spans.start[span], spans.start[span] + spans.width[span]
            chosen[span] = best[start, end] == np.inf
            if chosen[span] and end > start + 1:
                best[start, splits[start, end]] = best[splits[start, end], end] = np.inf


def in_best_trees(spans: Spans, scores: Array) -> Array:
    """Flag the spans of each sentence's best tree. Each must have a tree among its spans."""
    side, chosen = spans.width.max(initial=0) + 1, np.empty(len(scores), np.bool_)
    best, splits = np.empty((side, side)), np.empty((side, side), np.int64)
    _mark_best(spans, scores.astype(np.float64), best, splits, chosen)
    return chosen
