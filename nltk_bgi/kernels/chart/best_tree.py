"""The binary tree whose spans have the largest sum of scores, by CKY.

With posteriors as scores this is minimum Bayes risk decoding: Goodman's (1996) bracketed recall
algorithm.
"""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.native.jit import kernel

_IN_TREE = np.inf  # No sum of scores is this, so the backtrace can flag spans among them.


@kernel
def _decode(spans: Spans, scores: Array, best: Array, best_split: Array, in_tree: Array) -> None:
    """Set ``in_tree`` [span]. ``best`` and ``best_split`` are scratch, by [start, end]."""
    for sentence in range(len(spans.ptr) - 1):
        first_span, end_span = spans.ptr[sentence], spans.ptr[sentence + 1]
        length = spans.width[end_span - 1]
        for start in range(length):
            for end in range(start + 1, length + 1):
                best[start, end] = -np.inf
        for span in range(first_span, end_span):
            start, end = spans.start[span], spans.start[span] + spans.width[span]
            best_children = 0.0 if end == start + 1 else -np.inf
            for split in range(start + 1, end):
                children = best[start, split] + best[split, end]
                if children > best_children:
                    best_children, best_split[start, end] = children, split
            best[start, end] = best_children + scores[span]
        best[0, length] = _IN_TREE
        for span in range(end_span - 1, first_span - 1, -1):
            start, end = spans.start[span], spans.start[span] + spans.width[span]
            in_tree[span] = best[start, end] == _IN_TREE
            if in_tree[span] and end > start + 1:
                split = best_split[start, end]
                best[start, split] = best[split, end] = _IN_TREE


def in_best_trees(spans: Spans, scores: Array) -> Array:
    """[span]: whether it is in its sentence's best tree. Each must have a tree among its spans."""
    n_positions = spans.width.max(initial=0) + 1
    best = np.empty((n_positions, n_positions))
    best_split = np.empty((n_positions, n_positions), np.int64)
    in_tree = np.empty(len(scores), np.bool_)
    _decode(spans, scores.astype(np.float64), best, best_split, in_tree)
    return in_tree
