"""Inside and outside passes over the symbols of fixed binary trees: linear in the corpus.

Rules are *dense*, a weight for each parent and pair of children, or *factored*, a weight for each
parent and child on each side. Each node may take the symbols of one block.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.rows import add_scaled, clear, copy_scaled, dot, row_sum
from nltk_bgi.kernels.native.simd import FLUSH_DENORMALS, aligned_zeros, padded, swap_float_mode
from nltk_bgi.kernels.rules import offsets, ranges

NO_CHILD = np.iinfo(np.int64).min  # On the right of a unary phrase, under factored rules.


class Forest(NamedTuple):
    """Phrases come after their children. A child is a phrase's number, or ``~token``."""

    children: Array  # [phrase, side]
    is_root: Array  # [phrase]


class Labelled(NamedTuple):
    counts: Array  # Shaped like the rules.
    classes: Array  # [token, class]: posteriors.


class _Nodes(NamedTuple):
    """Each is by node: the phrases, and then the tokens."""

    row: Array  # Where its values begin in the chart.
    first: Array  # Its block's first symbol.
    size: Array
    width: Array  # The size, padded.
    column: Array  # Of a phrase's block among the parents, which are padded.


class _Rules(NamedTuple):
    weights: Array  # Flat: [left, right, parent] or [side, child, parent].
    above: Array  # [is_root, parent]: a factor for each symbol.
    children: int
    parents: int
    dense: bool


class _Chart(NamedTuple):
    inside: Array  # Each row sums to one.
    outside: Array
    scales: Array  # [phrase]: what its row summed to.
    listed: Array  # [side, place]: scratch.
    sides: Array  # Scratch: a row for each side.


@kernel
def _list_likely(nodes: _Nodes, chart: _Chart, child: int, least: float, side: int) -> tuple:
    """List a child's likely symbols. Return their number, its row, and its first symbol."""
    if child == NO_CHILD:
        return 0, 0, 0
    node = child if child >= 0 else len(chart.scales) + ~child
    row, largest, count = nodes.row[node], 0.0, 0
    for place in range(nodes.size[node]):
        largest = max(largest, chart.inside[row + place])
    for place in range(nodes.size[node]):
        chart.listed[side, count] = place
        count += chart.inside[row + place] > least * largest
    return count, row, nodes.first[node]


@kernel
def _dense_pass(rules: _Rules, chart: _Chart, own: tuple, both: tuple, slopes: Array) -> None:
    """Over one phrase's pairs of symbols: upward, or downward if there are ``slopes`` to gather."""
    (row, _, width), inside = own, chart.inside
    (lefts, left, first_left), (rights, right, first_right) = both
    for one in chart.listed[0, :lefts]:
        for other in chart.listed[1, :rights]:
            at = ((first_left + one) * rules.children + first_right + other) * rules.parents
            weight = inside[left + one] * inside[right + other]
            if len(slopes):
                above = dot(chart.outside, row, rules.weights, at, width)
                add_scaled(slopes, at, chart.outside, row, width, weight)
                chart.outside[left + one] += above * inside[right + other]
                chart.outside[right + other] += above * inside[left + one]
            else:
                add_scaled(inside, row, rules.weights, at, width, weight)


@kernel
def _factored_pass(rules: _Rules, chart: _Chart, own: tuple, both: tuple, slopes: Array) -> None:
    """As ``_dense_pass``, with each side summed alone."""
    (row, column, width), sides = own, chart.sides
    clear(sides, 0, 2 * width)
    for side in range(2):
        count, below, first = both[side]
        for one in chart.listed[side, :count]:
            at = (side * rules.children + first + one) * rules.parents + column
            add_scaled(sides, side * width, rules.weights, at, width, chart.inside[below + one])
    for place in range(width):
        left, right = sides[place], sides[width + place] if both[1][0] else np.float32(1)
        if len(slopes):
            above = chart.outside[row + place]
            sides[place], sides[width + place] = above * right, above * left
        else:
            chart.inside[row + place] = left * right
    for side in range(2 if len(slopes) else 0):
        count, below, first = both[side]
        for one in chart.listed[side, :count]:
            at = (side * rules.children + first + one) * rules.parents + column
            chart.outside[below + one] = dot(sides, side * width, rules.weights, at, width)
            add_scaled(slopes, at, sides, side * width, width, chart.inside[below + one])


@kernel
def _inside_outside(
    forest: Forest, nodes: _Nodes, rules: _Rules, chart: _Chart, least: float, slopes: Array
) -> None:
    mode, phrases = swap_float_mode(FLUSH_DENORMALS), len(chart.scales)
    for step in range(2 * phrases):
        upward = step < phrases
        phrase = step if upward else 2 * phrases - 1 - step
        own = row, column, width = nodes.row[phrase], nodes.column[phrase], nodes.width[phrase]
        above = rules.above[np.int64(forest.is_root[phrase])]
        if not upward:
            for place in range(width):
                if forest.is_root[phrase]:
                    chart.outside[row + place] = 1.0
                chart.outside[row + place] *= above[column + place]
            copy_scaled(chart.outside, row, row, width, 1 / chart.scales[phrase])
        both = (
            _list_likely(nodes, chart, forest.children[phrase, 0], least, 0),
            _list_likely(nodes, chart, forest.children[phrase, 1], least, 1),
        )
        if rules.dense:
            _dense_pass(rules, chart, own, both, slopes[:0] if upward else slopes)
        else:
            _factored_pass(rules, chart, own, both, slopes[:0] if upward else slopes)
        if upward:
            for place in range(width):
                chart.inside[row + place] *= above[column + place]
            chart.scales[phrase] = row_sum(chart.inside, row, width)
            copy_scaled(chart.inside, row, row, width, 1 / chart.scales[phrase])
    swap_float_mode(mode)


def _nodes(blocks: Array, sizes: Array) -> _Nodes:
    """``blocks`` has each node's, and ``sizes`` each block's."""
    widths = np.array([*map(padded, sizes.tolist())], np.int64)
    own = offsets(sizes)[blocks], sizes[blocks], widths[blocks], offsets(widths)[blocks]
    return _Nodes(offsets(widths[blocks]), *own)


def _chart(nodes: _Nodes, phrases: int) -> _Chart:
    rows, widest = (aligned_zeros(nodes.row[-1]) for _ in range(2)), int(nodes.width.max())
    scratch = np.empty((2, widest + 1), np.int64), aligned_zeros(2 * widest)
    return _Chart(next(rows), next(rows), np.empty(phrases), *scratch)


def label(forest: Forest, rules: Array, words: Array, least: float) -> Labelled:
    """``rules`` is [left, right, parent], with the categories before the classes among children.

    Category 0 is that of the roots alone. ``words`` is [token, class]. A label is passed over
    if its inside score is under ``least`` times the best one's.
    """
    categories, (tokens, classes), phrases = rules.shape[2], words.shape, len(forest.is_root)
    nodes = _nodes(np.repeat([0, 1], [phrases, tokens]), np.array([categories, classes]))
    size, width, chart = len(rules), padded(categories), _chart(nodes, phrases)
    flat, slopes = (aligned_zeros(size * size * width) for _ in range(2))
    flat.reshape(size, size, -1)[..., :categories] = rules
    above = np.array([np.arange(width) > 0, np.arange(width) == 0], np.float32)
    inside, outside = (
        own[nodes.row[phrases] :].reshape(tokens, -1)[:, :classes] for own in chart[:2]
    )
    np.divide(words, words.sum(1, keepdims=True), out=inside)
    _inside_outside(forest, nodes, _Rules(flat, above, size, width, True), chart, least, slopes)
    return Labelled(slopes.reshape(size, size, -1)[..., :categories] * rules, inside * outside)


class Refined(NamedTuple):
    counts: Array  # Shaped like the rules.
    roots: Array  # [parent]
    words: Array  # Posteriors, shaped like the words.


class BlockedForest:
    """Trees whose nodes each have a block of latent symbols. Those of phrases come first."""

    def __init__(self, forest: Forest, blocks: Array, sizes: Array, parents: int) -> None:
        """``blocks`` has each phrase's and then each token's; ``parents`` blocks are phrases'."""
        self._forest, self._nodes = forest, _nodes(blocks, sizes)
        nodes, phrases = self._nodes, len(forest.is_root)
        columns = _nodes(np.arange(parents), sizes).row
        self._columns, self._parents = ranges(columns[:-1], sizes[:parents]), int(columns[-1])
        self._words = ranges(nodes.row[phrases:-1], nodes.size[phrases:])
        roots = np.flatnonzero(forest.is_root)
        self._roots = ranges(nodes.row[roots], nodes.size[roots])
        self._root_symbols = ranges(nodes.first[roots], nodes.size[roots])

    def refine(self, rules: Array, roots: Array, words: Array, least: float) -> Refined:
        """``rules`` is [side, child, parent]. ``words`` has each token's symbols' in turn."""
        children, chart = rules.shape[1], _chart(self._nodes, len(self._forest.is_root))
        flat, slopes = (aligned_zeros(2 * children * self._parents) for _ in range(2))
        flat.reshape(2, children, -1)[..., self._columns] = rules
        above = np.ones((2, self._parents), np.float32)
        above[1, self._columns], chart.inside[self._words] = roots, words
        laid = _Rules(flat, above, children, self._parents, False)
        _inside_outside(self._forest, self._nodes, laid, chart, least, slopes)
        return Refined(
            slopes.reshape(2, children, -1)[..., self._columns] * rules,
            np.bincount(self._root_symbols, chart.inside[self._roots], len(roots)),
            chart.inside[self._words] * chart.outside[self._words],
        )
