"""Inside-outside over the latent symbols of fixed binary trees: linear in the corpus.

This is the E-step of a PCFG with latent annotations (Matsuzaki, Miyao and Tsujii 2005; Petrov et
al. 2006). The symbols come in *blocks*, such as the subcategories of one label, and each node may
take those of one block. Rules are *dense*, a weight for each parent and pair of children, or
*factored*, a weight for each parent and child on each side.

A child's symbol is pruned unless its inside score is over ``threshold`` times the best one's.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.rows import add_scaled, clear, copy_scaled, dot, row_sum
from nltk_bgi.kernels.native.simd import FLUSH_DENORMALS, aligned_zeros, padded, swap_float_mode
from nltk_bgi.kernels.rules import offsets, ranges

NO_CHILD = np.iinfo(np.int64).min  # On the right of a unary phrase, under factored rules.
_LEFT, _RIGHT = range(2)

_Parent = tuple[int, int, int]  # A phrase's row, its column, and its padded size.
_Child = tuple[int, int, int]  # Its number of unpruned symbols, its row, and its first symbol.
_Children = tuple[_Child, _Child]


class Forest(NamedTuple):
    """Phrases come after their children. A child is a phrase's number, or ``~token``."""

    children: Array  # [phrase, side]
    is_root: Array  # [phrase]


class Labelled(NamedTuple):
    counts: Array  # Expected counts, shaped like the rules.
    classes: Array  # [token, class]: posteriors.


class Refined(NamedTuple):
    counts: Array  # Expected counts, shaped like the rules.
    roots: Array  # [parent]: expected counts.
    words: Array  # Posteriors, shaped like the words.


class _Nodes(NamedTuple):
    """Each is by node: the phrases, and then the tokens."""

    row: Array  # Where its values begin in the chart; and last, the chart's size.
    first_symbol: Array  # Of its block.
    size: Array  # Of its block.
    padded_size: Array
    column: Array  # Where a phrase's block begins among the parents, which are padded.


class _PaddedRules(NamedTuple):
    weights: Array  # Flat: [left, right, parent] if dense, else [side, child, parent].
    parent_weights: Array  # [is_root, parent]: a factor on a phrase's inside score.
    n_children: int
    n_parents: int
    dense: bool


class _Chart(NamedTuple):
    inside: Array  # A row for each node. A phrase's sums to one.
    outside: Array  # Scaled so that `inside * outside` is a posterior.
    scales: Array  # [phrase]: what its inside row summed to.
    unpruned: Array  # [side, index]: the current children's symbols, counted within their blocks.
    sides: Array  # Flat [side, parent]: scratch for factored rules.


@kernel
def _prune_child(nodes: _Nodes, chart: _Chart, child: int, threshold: float, side: int) -> _Child:
    """List the symbols of a child that pass the threshold, in ``chart.unpruned[side]``."""
    if child == NO_CHILD:
        return 0, 0, 0
    n_phrases = len(chart.scales)
    node = child if child >= 0 else n_phrases + ~child
    row, largest, n_unpruned = nodes.row[node], 0.0, 0
    for symbol in range(nodes.size[node]):
        largest = max(largest, chart.inside[row + symbol])
    for symbol in range(nodes.size[node]):
        # With no branch: the next symbol overwrites one that is pruned.
        chart.unpruned[side, n_unpruned] = symbol
        n_unpruned += chart.inside[row + symbol] > threshold * largest
    return n_unpruned, row, nodes.first_symbol[node]


@kernel
def _dense_inside(rules: _PaddedRules, chart: _Chart, parent: _Parent, children: _Children) -> None:
    row, _, size = parent
    (n_left, left_row, first_left), (n_right, right_row, first_right) = children
    for left in chart.unpruned[_LEFT, :n_left]:
        for right in chart.unpruned[_RIGHT, :n_right]:
            pair = (first_left + left) * rules.n_children + first_right + right
            pair_inside = chart.inside[left_row + left] * chart.inside[right_row + right]
            add_scaled(chart.inside, row, rules.weights, pair * rules.n_parents, size, pair_inside)


@kernel
def _dense_outside(
    rules: _PaddedRules, chart: _Chart, parent: _Parent, children: _Children, gradient: Array
) -> None:
    row, _, size = parent
    (n_left, left_row, first_left), (n_right, right_row, first_right) = children
    inside, outside = chart.inside, chart.outside
    for left in chart.unpruned[_LEFT, :n_left]:
        for right in chart.unpruned[_RIGHT, :n_right]:
            pair = (first_left + left) * rules.n_children + first_right + right
            pair_inside = inside[left_row + left] * inside[right_row + right]
            pair_outside = dot(outside, row, rules.weights, pair * rules.n_parents, size)
            add_scaled(gradient, pair * rules.n_parents, outside, row, size, pair_inside)
            outside[left_row + left] += pair_outside * inside[right_row + right]
            outside[right_row + right] += pair_outside * inside[left_row + left]


@kernel
def _sum_sides(rules: _PaddedRules, chart: _Chart, parent: _Parent, children: _Children) -> None:
    """For each parent symbol, sum over each child's symbols. A missing child sums to one."""
    _, column, size = parent
    clear(chart.sides, 0, 2 * size)
    for side in range(2):
        n_unpruned, child_row, first_child = children[side]
        for child in chart.unpruned[side, :n_unpruned]:
            at = (side * rules.n_children + first_child + child) * rules.n_parents + column
            child_inside = chart.inside[child_row + child]
            add_scaled(chart.sides, side * size, rules.weights, at, size, child_inside)
    n_right, _, _ = children[_RIGHT]
    if n_right == 0:
        for symbol in range(size):
            chart.sides[size + symbol] = 1.0


@kernel
def _factored_inside(
    rules: _PaddedRules, chart: _Chart, parent: _Parent, children: _Children
) -> None:
    row, _, size = parent
    _sum_sides(rules, chart, parent, children)
    for symbol in range(size):
        chart.inside[row + symbol] = chart.sides[symbol] * chart.sides[size + symbol]


@kernel
def _factored_outside(
    rules: _PaddedRules, chart: _Chart, parent: _Parent, children: _Children, gradient: Array
) -> None:
    row, column, size = parent
    sides = chart.sides
    _sum_sides(rules, chart, parent, children)
    for symbol in range(size):  # Each side's outside value takes the place of its inside value.
        left_inside, right_inside = sides[symbol], sides[size + symbol]
        parent_outside = chart.outside[row + symbol]
        sides[symbol] = parent_outside * right_inside
        sides[size + symbol] = parent_outside * left_inside
    for side in range(2):
        n_unpruned, child_row, first_child = children[side]
        for child in chart.unpruned[side, :n_unpruned]:
            at = (side * rules.n_children + first_child + child) * rules.n_parents + column
            chart.outside[child_row + child] = dot(sides, side * size, rules.weights, at, size)
            add_scaled(gradient, at, sides, side * size, size, chart.inside[child_row + child])


@kernel
def _inside(
    forest: Forest, nodes: _Nodes, rules: _PaddedRules, chart: _Chart, threshold: float
) -> None:
    """Fill the phrases' inside rows, from those of the tokens."""
    float_mode = swap_float_mode(FLUSH_DENORMALS)
    for phrase in range(len(chart.scales)):
        row, column, size = nodes.row[phrase], nodes.column[phrase], nodes.padded_size[phrase]
        left = _prune_child(nodes, chart, forest.children[phrase, _LEFT], threshold, _LEFT)
        right = _prune_child(nodes, chart, forest.children[phrase, _RIGHT], threshold, _RIGHT)
        if rules.dense:
            _dense_inside(rules, chart, (row, column, size), (left, right))
        else:
            _factored_inside(rules, chart, (row, column, size), (left, right))
        parent_weights = rules.parent_weights[np.int64(forest.is_root[phrase])]
        for symbol in range(size):
            chart.inside[row + symbol] *= parent_weights[column + symbol]
        chart.scales[phrase] = row_sum(chart.inside, row, size)
        copy_scaled(chart.inside, row, row, size, 1 / chart.scales[phrase])
    swap_float_mode(float_mode)


@kernel
def _outside(
    forest: Forest,
    nodes: _Nodes,
    rules: _PaddedRules,
    chart: _Chart,
    threshold: float,
    gradient: Array,
) -> None:
    """Fill the outside rows, and add to ``gradient``, which is shaped like ``rules.weights``."""
    float_mode = swap_float_mode(FLUSH_DENORMALS)
    for phrase in range(len(chart.scales) - 1, -1, -1):
        row, column, size = nodes.row[phrase], nodes.column[phrase], nodes.padded_size[phrase]
        parent_weights = rules.parent_weights[np.int64(forest.is_root[phrase])]
        for symbol in range(size):
            if forest.is_root[phrase]:
                chart.outside[row + symbol] = 1.0
            chart.outside[row + symbol] *= parent_weights[column + symbol]
        copy_scaled(chart.outside, row, row, size, 1 / chart.scales[phrase])
        left = _prune_child(nodes, chart, forest.children[phrase, _LEFT], threshold, _LEFT)
        right = _prune_child(nodes, chart, forest.children[phrase, _RIGHT], threshold, _RIGHT)
        if rules.dense:
            _dense_outside(rules, chart, (row, column, size), (left, right), gradient)
        else:
            _factored_outside(rules, chart, (row, column, size), (left, right), gradient)
    swap_float_mode(float_mode)


def _inside_outside(
    forest: Forest, nodes: _Nodes, rules: _PaddedRules, chart: _Chart, threshold: float
) -> Array:
    """Fill the chart, and return the gradient by ``rules.weights``."""
    gradient = aligned_zeros(len(rules.weights))
    _inside(forest, nodes, rules, chart, threshold)
    _outside(forest, nodes, rules, chart, threshold, gradient)
    return gradient


def _lay_out(blocks: Array, sizes: Array) -> _Nodes:
    """``blocks`` is [node], and ``sizes`` is [block]."""
    padded_sizes = np.array([padded(size) for size in sizes.tolist()], np.int64)
    return _Nodes(
        row=offsets(padded_sizes[blocks]),
        first_symbol=offsets(sizes)[blocks],
        size=sizes[blocks],
        padded_size=padded_sizes[blocks],
        column=offsets(padded_sizes)[blocks],
    )


def _new_chart(nodes: _Nodes, n_phrases: int) -> _Chart:
    largest_block = int(nodes.padded_size.max())
    return _Chart(
        inside=aligned_zeros(nodes.row[-1]),
        outside=aligned_zeros(nodes.row[-1]),
        scales=np.empty(n_phrases),
        unpruned=np.empty((2, largest_block + 1), np.int64),
        sides=aligned_zeros(2 * largest_block),
    )


def label(forest: Forest, rules: Array, words: Array, threshold: float) -> Labelled:
    """The E-step under dense rules, where a phrase has any category and a token any class.

    ``rules`` is [left, right, parent], with the categories before the classes among children.
    Category 0 is that of the roots alone. ``words`` is [token, class]: the weight of each token
    under each class.
    """
    n_children, _, n_categories = rules.shape
    n_tokens, n_classes = words.shape
    n_phrases, n_parents = len(forest.is_root), padded(n_categories)
    blocks = np.repeat([0, 1], [n_phrases, n_tokens])
    nodes = _lay_out(blocks, np.array([n_categories, n_classes]))
    chart = _new_chart(nodes, n_phrases)

    def unpadded(flat: Array) -> Array:
        return flat.reshape(n_children, n_children, -1)[..., :n_categories]

    def token_rows(values: Array) -> Array:
        return values[nodes.row[n_phrases] :].reshape(n_tokens, -1)[:, :n_classes]

    weights = aligned_zeros(n_children * n_children * n_parents)
    unpadded(weights)[:] = rules
    is_root_category = np.arange(n_parents) == 0
    parent_weights = np.array([~is_root_category, is_root_category], np.float32)
    padded_rules = _PaddedRules(weights, parent_weights, n_children, n_parents, dense=True)
    np.divide(words, words.sum(1, keepdims=True), out=token_rows(chart.inside))
    gradient = _inside_outside(forest, nodes, padded_rules, chart, threshold)
    posteriors = token_rows(chart.inside) * token_rows(chart.outside)
    return Labelled(unpadded(gradient) * rules, posteriors)


class BlockedForest:
    """Trees whose nodes each have a block of latent symbols, under factored rules."""

    def __init__(self, forest: Forest, blocks: Array, sizes: Array, parents: int) -> None:
        """``blocks`` is [node], phrases and then tokens, and ``sizes`` is [block].

        The first ``parents`` blocks are those of phrases.
        """
        nodes, n_phrases = _lay_out(blocks, sizes), len(forest.is_root)
        self._forest, self._nodes = forest, nodes
        block_bounds = _lay_out(np.arange(parents), sizes).row
        self._n_parents = int(block_bounds[-1])
        self._parent_columns = ranges(block_bounds[:-1], sizes[:parents])
        self._token_cells = ranges(nodes.row[n_phrases:-1], nodes.size[n_phrases:])
        roots = np.flatnonzero(forest.is_root)
        self._root_cells = ranges(nodes.row[roots], nodes.size[roots])
        self._root_symbols = ranges(nodes.first_symbol[roots], nodes.size[roots])

    def refine(self, rules: Array, roots: Array, words: Array, threshold: float) -> Refined:
        """The E-step. ``rules`` is [side, child, parent], and ``roots`` is [parent].

        ``words`` is flat: token by token, its weight under each symbol of its block.
        """
        n_children, n_parents, columns = rules.shape[1], self._n_parents, self._parent_columns
        weights = aligned_zeros(2 * n_children * n_parents)
        weights.reshape(2, n_children, -1)[..., columns] = rules
        parent_weights = np.ones((2, n_parents), np.float32)
        parent_weights[1, columns] = roots
        padded_rules = _PaddedRules(weights, parent_weights, n_children, n_parents, dense=False)
        chart = _new_chart(self._nodes, len(self._forest.is_root))
        chart.inside[self._token_cells] = words
        gradient = _inside_outside(self._forest, self._nodes, padded_rules, chart, threshold)
        return Refined(
            counts=gradient.reshape(2, n_children, -1)[..., columns] * rules,
            roots=np.bincount(self._root_symbols, chart.inside[self._root_cells], len(roots)),
            words=chart.inside[self._token_cells] * chart.outside[self._token_cells],
        )
