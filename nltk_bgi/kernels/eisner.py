"""Eisner's (1996) algorithm: the best projective dependency tree, with a single root."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel

_COMPLETE, _INCOMPLETE = 0, 1


@kernel
def _fill(scores: Array, best: Array, split: Array) -> None:
    """``best`` and ``split`` are [complete or not, head, the span's other end]."""
    length = len(scores)
    for token in range(length):
        best[_COMPLETE, token, token] = 0.0
    for width in range(1, length):
        for left in range(length - width):
            right = left + width
            most, at = -np.inf, left
            for middle in range(left, right):
                halves = best[_COMPLETE, left, middle] + best[_COMPLETE, right, middle + 1]
                if halves > most:
                    most, at = halves, middle
            best[_INCOMPLETE, left, right] = most + scores[right, left]
            best[_INCOMPLETE, right, left] = most + scores[left, right]
            split[_INCOMPLETE, left, right] = split[_INCOMPLETE, right, left] = at
            for head, end, first in (left, right, left + 1), (right, left, left):
                most, at = -np.inf, first
                for middle in range(first, first + width):
                    total = best[_INCOMPLETE, head, middle] + best[_COMPLETE, middle, end]
                    if total > most:
                        most, at = total, middle
                best[_COMPLETE, head, end], split[_COMPLETE, head, end] = most, at


@kernel
def _push(stack: Array, size: int, kind: int, head: int, end: int) -> int:
    if head == end:
        return size
    stack[size, 0], stack[size, 1], stack[size, 2] = kind, head, end
    return size + 1


@kernel
def _decode(
    scores: Array, best: Array, split: Array, stack: Array, heads: Array, edges: Array
) -> None:
    for tree in range(len(scores)):
        _fill(scores[tree], best, split)
        last, most, root = heads.shape[1] - 1, -np.inf, 0
        for token in range(last + 1):
            sides = best[_COMPLETE, token, 0] + best[_COMPLETE, token, last]
            if sides + scores[tree, token, token] > most:
                most, root = sides + scores[tree, token, token], token
            edges[tree, token, 0] = edges[tree, token, 1] = token
        heads[tree, root] = root
        size = _push(stack, _push(stack, 0, _COMPLETE, root, 0), _COMPLETE, root, last)
        while size:
            size -= 1
            kind, head, end = stack[size, 0], stack[size, 1], stack[size, 2]
            middle = split[kind, head, end]
            if kind == _COMPLETE:
                edges[tree, head, 0] = min(edges[tree, head, 0], end)
                edges[tree, head, 1] = max(edges[tree, head, 1], end)
                size = _push(stack, size, _INCOMPLETE, head, middle)
                size = _push(stack, size, _COMPLETE, middle, end)
            else:
                heads[tree, end] = head
                size = _push(stack, size, _COMPLETE, min(head, end), middle)
                size = _push(stack, size, _COMPLETE, max(head, end), middle + 1)


def best_projective_trees(scores: Array) -> tuple[Array, Array]:
    """A tree for each table of ``scores`` [table, dependent, head]. A root is its own head.

    Returns the heads [table, token], and the first and last token under each [table, token, 2].
    """
    n_tables, length, _ = scores.shape
    heads, edges = np.empty((n_tables, length), np.int64), np.empty((n_tables, length, 2), np.int64)
    best, split = np.empty((2, length, length)), np.empty((2, length, length), np.int64)
    stack = np.empty((2 * length + 2, 3), np.int64)
    _decode(np.ascontiguousarray(scores, np.float64), best, split, stack, heads, edges)
    return heads, edges
