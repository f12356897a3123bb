"""Inside and outside passes over the labels of fixed binary trees: linear in the corpus."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.rows import add_scaled, copy_scaled, dot, row_sum
from nltk_bgi.kernels.native.simd import FLUSH_DENORMALS, aligned_zeros, padded, swap_float_mode


class Forest(NamedTuple):
    """Phrases come after their children. A child is a phrase's number, or ``~token``."""

    children: Array  # [phrase, side]
    is_root: Array  # [phrase]


class Labelled(NamedTuple):
    counts: Array  # Shaped like the rules.
    classes: Array  # [token, class]: posteriors.


class _Chart(NamedTuple):
    """Flat arrays with a row of ``stride`` for each phrase, and then for each token."""

    inside: Array  # Each row sums to one.
    outside: Array
    scales: Array  # [phrase]: what its row summed to.
    listed: Array  # [side, place]: scratch.
    stride: int
    categories: int  # Padded, like the last axis of the rules.
    classes: int


@kernel
def _list_labels(chart: _Chart, child: int, least: float, side: int) -> tuple[int, int, int]:
    """List a child's likely labels. Return their number, the row's place, and its first label."""
    row, size, first = child * chart.stride, chart.categories, 0
    if child < 0:
        row, size, first = (len(chart.scales) + ~child) * chart.stride, chart.classes, size
    largest, count = 0.0, 0
    for label in range(size):
        largest = max(largest, chart.inside[row + label])
    for label in range(size):
        chart.listed[side, count] = label
        count += chart.inside[row + label] > least * largest
    return count, row, first


@kernel
def _pass(
    forest: Forest, rules: Array, chart: _Chart, phrase: int, least: float, slopes: Array
) -> None:
    """Over one phrase's pairs of labels: upward, or downward if there are ``slopes`` to gather."""
    lefts, left, first_left = _list_labels(chart, forest.children[phrase, 0], least, 0)
    rights, right, first_right = _list_labels(chart, forest.children[phrase, 1], least, 1)
    own, width, inside = phrase * chart.stride, chart.categories, chart.inside
    for one in chart.listed[0, :lefts]:
        for other in chart.listed[1, :rights]:
            at = ((first_left + one) * (width + chart.classes) + first_right + other) * width
            weight = inside[left + one] * inside[right + other]
            if len(slopes):
                above = dot(chart.outside, own, rules, at, width)
                add_scaled(slopes, at, chart.outside, own, width, weight)
                chart.outside[left + one] += above * inside[right + other]
                chart.outside[right + other] += above * inside[left + one]
            else:
                add_scaled(inside, own, rules, at, width, weight)


@kernel
def _inside_outside(
    forest: Forest, rules: Array, chart: _Chart, least: float, slopes: Array
) -> None:
    mode, width = swap_float_mode(FLUSH_DENORMALS), chart.categories
    for phrase in range(len(chart.scales)):
        own = phrase * chart.stride
        _pass(forest, rules, chart, phrase, least, slopes[:0])
        root = chart.inside[own]
        copy_scaled(chart.inside, own, own, width, 1.0 - forest.is_root[phrase])
        chart.inside[own] = root * forest.is_root[phrase]
        chart.scales[phrase] = row_sum(chart.inside, own, width)
        copy_scaled(chart.inside, own, own, width, 1 / chart.scales[phrase])
    for phrase in range(len(chart.scales) - 1, -1, -1):
        own = phrase * chart.stride
        chart.outside[own] = forest.is_root[phrase]
        copy_scaled(chart.outside, own, own, width, 1 / chart.scales[phrase])
        _pass(forest, rules, chart, phrase, least, slopes)
    swap_float_mode(mode)


def label(forest: Forest, rules: Array, words: Array, least: float) -> Labelled:
    """``rules`` is [left, right, parent], with the categories before the classes among children.

    Category 0 is that of the roots alone. ``words`` is [token, class]. A label is passed over
    if its inside score is under ``least`` times the best one's.
    """
    categories, (tokens, classes), phrases = rules.shape[2], words.shape, len(forest.is_root)
    width, stride = padded(categories), padded(max(categories, classes))
    flat, slopes = (aligned_zeros((width + classes) ** 2 * width) for _ in range(2))
    children, shape = np.r_[:categories, width : width + classes], (width + classes, -1, width)
    used = np.ix_(children, children, np.arange(categories))
    flat.reshape(shape)[used] = rules
    rows = (aligned_zeros((phrases + tokens) * stride) for _ in range(2))
    listed = np.empty((2, stride + 1), np.int64)
    chart = _Chart(next(rows), next(rows), np.empty(phrases), listed, stride, width, classes)
    inside, outside = (own.reshape(-1, stride)[phrases:, :classes] for own in chart[:2])
    np.divide(words, words.sum(1, keepdims=True), out=inside)
    _inside_outside(forest, flat, chart, least, slopes)
    return Labelled(slopes.reshape(shape)[used] * rules, inside * outside)
