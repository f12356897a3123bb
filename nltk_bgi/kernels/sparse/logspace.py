"""The sparse chart in log space: Viterbi parses, and sums that no scale could hold.

An entry's value is one more than its cost in bits, so that zero still means absent.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import NO_CHILD
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.sentences import span_number
from nltk_bgi.kernels.sparse.closure import Closure
from nltk_bgi.kernels.sparse.grammar import BinaryGrammar
from nltk_bgi.kernels.sparse.sums import Chart, save_cell, set_column


class Costed(NamedTuple):
    """A grammar with each rule's cost in bits. ``summing`` adds parses up; else the best wins."""

    grammar: BinaryGrammar
    cost: Array
    unary: Closure
    summing: bool


class ByParent(NamedTuple):
    """The steps of symbol ``s`` are ``ptr[s]:ptr[s + 1]``."""

    ptr: Array
    left: Array
    right: Array
    cost: Array


@kernel
def _offer(cell: Array, active: Array, count: int, place: int, value: float, summing: bool) -> int:
    old = cell[place]
    if old == 0:
        if value < np.inf:
            active[count], cell[place] = place, value
            count += 1
    elif summing:
        cell[place] = min(old, value) - np.log2(1 + np.exp2(-abs(old - value)))
    else:
        cell[place] = min(old, value)
    return count


@kernel
def _fill_binary(model: Costed, chart: Chart, start: int, end: int) -> int:
    grammar, steps, pairs, count = model.grammar, model.grammar.by_pair, 0, 0
    for split in range(start + 1, end):
        left = span_number(start, split)
        for entry in range(chart.ptr[left], chart.left_end[left]):
            symbol = chart.symbol[entry]
            for pair in range(grammar.pair_ptr[symbol], grammar.pair_ptr[symbol + 1]):
                right = chart.column[split, grammar.pair_right[pair]]
                if right > 0:
                    value = chart.value[entry] + right - 1
                    pairs = _offer(
                        chart.pair_value, chart.active_pairs, pairs, pair, value, model.summing
                    )
    least = grammar.real if chart.crossing[span_number(start, end)] else 0
    for place in range(pairs):
        pair = chart.active_pairs[place]
        for step in range(steps.ptr[pair], steps.ptr[pair + 1]):
            parent, value = (
                steps.parent[step],
                chart.pair_value[pair] + model.cost[steps.rule[step]],
            )
            if parent >= least:  # A link is no constituent, so it may cross.
                count = _offer(chart.cell, chart.active, count, parent, value, model.summing)
        chart.pair_value[pair] = 0.0
    return count


@kernel
def _sum_unary(unary: Closure, chart: Chart, count: int) -> int:
    for stage in range(len(unary.source)):
        if chart.cell[unary.source[stage]] != 0:
            chart.cell[unary.source[stage]] -= np.log2(unary.scale[stage])
            for link in range(unary.begin[stage], unary.end[stage]):
                value = chart.cell[unary.source[stage]] - np.log2(unary.weight[link])
                count = _offer(chart.cell, chart.active, count, unary.target[link], value, True)
    return count


@kernel
def _best_unary(model: Costed, chart: Chart, count: int) -> int:
    steps, again = model.grammar.by_child, True
    while again:
        again = False
        for child in model.grammar.unary_children:
            if chart.cell[child] > 0:
                for step in range(steps.ptr[child], steps.ptr[child + 1]):
                    parent, value = (
                        steps.parent[step],
                        chart.cell[child] + model.cost[steps.rule[step]],
                    )
                    old = chart.cell[parent]
                    count = _offer(chart.cell, chart.active, count, parent, value, False)
                    again |= model.grammar.cyclic and chart.cell[parent] != old
    return count


@kernel
def fill_costs(model: Costed, chart: Chart, tokens: Array) -> bool:
    """Fill the chart for one sentence, keeping to ``chart.crossing``. False if it is full."""
    lexical = model.grammar.by_terminal
    for end in range(1, len(tokens) + 1):
        for start in range(end - 1, -1, -1):
            count = _fill_binary(model, chart, start, end)
            if start == end - 1:
                for step in range(lexical.ptr[tokens[start]], lexical.ptr[tokens[start] + 1]):
                    parent, value = lexical.parent[step], 1 + model.cost[lexical.rule[step]]
                    count = _offer(chart.cell, chart.active, count, parent, value, model.summing)
            if count > 0 and model.summing:
                count = _sum_unary(model.unary, chart, count)
            elif count > 0:
                count = _best_unary(model, chart, count)
            if not save_cell(model.grammar, chart, start, end, count):
                return False
        set_column(chart, end, 0.0)
    return True


@kernel
def _spread(chart: Chart, start: int, end: int, cell: Array, factor: float) -> None:
    span = span_number(start, end)
    for entry in range(chart.ptr[span], chart.ptr[span + 1]):
        cell[chart.symbol[entry]] = chart.value[entry] * factor


@kernel
def list_ways(
    steps: ByParent, chart: Chart, tokens: Array, item: tuple[int, int, int], ways: Array
) -> int:
    """Fill ``ways`` with (least cost, step, split) for each way to build a symbol over a span."""
    symbol, start, end = item
    left, right, count = chart.cell, chart.column[0], 0
    for split in range(start + 1, end + 1):  # A split at the end stands for one child.
        _spread(chart, start, split, left, 1.0)
        if split < end:
            _spread(chart, split, end, right, 1.0)
        for step in range(steps.ptr[symbol], steps.ptr[symbol + 1]):
            first, second, cost = steps.left[step], steps.right[step], np.inf
            if first < 0:
                cost = 0.0 if end == start + 1 and ~first == tokens[start] else np.inf
            elif left[first] > 0 and second == NO_CHILD:
                cost = left[first] - 1 if split == end else np.inf
            elif left[first] > 0 and right[second] > 0:
                cost = left[first] + right[second] - 2
            if cost + steps.cost[step] < np.inf:
                ways[count, 0], ways[count, 1], ways[count, 2] = (
                    cost + steps.cost[step],
                    step,
                    split,
                )
                count += 1
        _spread(chart, start, split, left, 0.0)
        if split < end:
            _spread(chart, split, end, right, 0.0)
    return count


@kernel
def best_derivation(
    steps: ByParent, chart: Chart, tokens: Array, ways: Array, stack: Array, out: Array
) -> int:
    """Write the best parse's steps, parents first, and return how many. ``stack`` is scratch."""
    stack[0, 0], stack[0, 1], stack[0, 2] = 0, 0, len(tokens)
    depth, count = 1, 0
    while depth > 0 and count < len(out):
        depth -= 1
        start, end, best = stack[depth, 1], stack[depth, 2], 0
        for way in range(list_ways(steps, chart, tokens, (stack[depth, 0], start, end), ways)):
            best = way if ways[way, 0] < ways[best, 0] else best
        step, split = int(ways[best, 1]), int(ways[best, 2])
        out[count] = step
        count += 1
        for child, begins, ends in (
            (steps.right[step], split, end),
            (steps.left[step], start, split),
        ):
            if child >= 0:
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = child, begins, ends
                depth += 1
    return count
