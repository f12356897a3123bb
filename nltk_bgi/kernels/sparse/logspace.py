"""The sparse chart in log space: Viterbi parses by CKY, and inside sums that no scale could hold.

A *cost* is minus the log2 of a probability. An entry's value is one more than its cost, so that
zero still means absent.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import NO_CHILD
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.sentences import span_number
from nltk_bgi.kernels.sparse.closure import Closure
from nltk_bgi.kernels.sparse.grammar import BinaryGrammar, WeightedGrammar
from nltk_bgi.kernels.sparse.inside_outside import Chart, save_cell, set_column

Item = tuple[int, int, int]  # A symbol, and the start and end of its span.
COST, STEP, SPLIT = range(3)  # The columns of a table of expansions.


class CostGrammar(NamedTuple):
    grammar: BinaryGrammar
    cost: Array  # [rules + 1]
    unary: Closure
    summing: bool  # Whether derivations are added up (inside), or the best one wins (Viterbi).


class ByParent(NamedTuple):
    """The steps of symbol ``s`` are ``ptr[s]:ptr[s + 1]``."""

    ptr: Array
    left: Array  # [step], like the rest.
    right: Array
    cost: Array


def with_costs(model: WeightedGrammar, summing: bool) -> CostGrammar:
    with np.errstate(divide="ignore"):
        cost = np.maximum(-np.log2(model.prob), 0)
    return CostGrammar(model.grammar, cost, model.unary, summing)


@kernel
def _combine(
    cell: Array, active: Array, n_active: int, key: int, value: float, summing: bool
) -> int:
    """``add_to`` in log space: by log-sum-exp if ``summing``, else by keeping the lower cost."""
    old = cell[key]
    if old == 0:
        if value < np.inf:
            active[n_active], cell[key] = key, value
            n_active += 1
    elif summing:
        cell[key] = min(old, value) - np.log2(1 + np.exp2(-abs(old - value)))
    else:
        cell[key] = min(old, value)
    return n_active


@kernel
def _fill_binary(model: CostGrammar, chart: Chart, start: int, end: int) -> int:
    """Fill the cell by the binary steps, and return its number of symbols."""
    grammar, steps, summing = model.grammar, model.grammar.by_pair, model.summing
    n_pairs, n_active = 0, 0
    for split in range(start + 1, end):
        left_span = span_number(start, split)
        for entry in range(chart.ptr[left_span], chart.left_end[left_span]):
            left = chart.symbol[entry]
            for pair in range(grammar.pair_ptr[left], grammar.pair_ptr[left + 1]):
                right_value = chart.column[split, grammar.pair_right[pair]]
                if right_value > 0:
                    value = chart.value[entry] + right_value - 1
                    n_pairs = _combine(
                        chart.pair_value, chart.active_pairs, n_pairs, pair, value, summing
                    )
    # An intermediate symbol is no constituent, so it alone may cross a bracket.
    first_allowed = grammar.first_intermediate if chart.crossing[span_number(start, end)] else 0
    for index in range(n_pairs):
        pair = chart.active_pairs[index]
        for step in range(steps.ptr[pair], steps.ptr[pair + 1]):
            parent = steps.parent[step]
            value = chart.pair_value[pair] + model.cost[steps.rule[step]]
            if parent >= first_allowed:
                n_active = _combine(chart.cell, chart.active, n_active, parent, value, summing)
        chart.pair_value[pair] = 0.0
    return n_active


@kernel
def _sum_unary(unary: Closure, chart: Chart, n_active: int) -> int:
    """``close_upward`` in log space."""
    for stage in range(len(unary.source)):
        source = unary.source[stage]
        if chart.cell[source] != 0:
            chart.cell[source] -= np.log2(unary.scale[stage])
            for link in range(unary.begin[stage], unary.end[stage]):
                target = unary.target[link]
                value = chart.cell[source] - np.log2(unary.weight[link])
                n_active = _combine(chart.cell, chart.active, n_active, target, value, True)
    return n_active


@kernel
def _best_unary(model: CostGrammar, chart: Chart, n_active: int) -> int:
    """Relax the unary steps: once, or where they have cycles, until no cost falls."""
    steps, unsettled = model.grammar.by_child, True
    while unsettled:
        unsettled = False
        for child in model.grammar.unary_children:
            if chart.cell[child] > 0:
                for step in range(steps.ptr[child], steps.ptr[child + 1]):
                    parent = steps.parent[step]
                    value = chart.cell[child] + model.cost[steps.rule[step]]
                    old = chart.cell[parent]
                    n_active = _combine(chart.cell, chart.active, n_active, parent, value, False)
                    unsettled |= model.grammar.cyclic and chart.cell[parent] != old
    return n_active


@kernel
def fill_costs(model: CostGrammar, chart: Chart, tokens: Array) -> bool:
    """Fill the chart for one sentence, keeping to ``chart.crossing``. False if it is full."""
    lexical, summing = model.grammar.by_terminal, model.summing
    for end in range(1, len(tokens) + 1):
        for start in range(end - 1, -1, -1):
            n_active = _fill_binary(model, chart, start, end)
            if start == end - 1:
                for step in range(lexical.ptr[tokens[start]], lexical.ptr[tokens[start] + 1]):
                    parent, value = lexical.parent[step], 1 + model.cost[lexical.rule[step]]
                    n_active = _combine(chart.cell, chart.active, n_active, parent, value, summing)
            if n_active > 0 and summing:
                n_active = _sum_unary(model.unary, chart, n_active)
            elif n_active > 0:
                n_active = _best_unary(model, chart, n_active)
            if not save_cell(model.grammar, chart, start, end, n_active):
                return False
        set_column(chart, end, 0.0)
    return True


@kernel
def _set_cell(chart: Chart, start: int, end: int, cell: Array, factor: float) -> None:
    """Load a span's values into ``cell`` [symbol] (factor 1), or clear them (factor 0)."""
    span = span_number(start, end)
    for entry in range(chart.ptr[span], chart.ptr[span + 1]):
        cell[chart.symbol[entry]] = chart.value[entry] * factor


@kernel
def list_expansions(
    steps: ByParent, chart: Chart, tokens: Array, item: Item, expansions: Array
) -> int:
    """List the steps and splits that can build an item, and return how many.

    ``expansions`` is [expansion, (COST, STEP, SPLIT)], with the cost of its best derivation.
    """
    symbol, start, end = item
    left_cell, right_cell, n_expansions = chart.cell, chart.column[0], 0
    for split in range(start + 1, end + 1):  # A split at the end stands for one child.
        _set_cell(chart, start, split, left_cell, 1.0)
        if split < end:
            _set_cell(chart, split, end, right_cell, 1.0)
        for step in range(steps.ptr[symbol], steps.ptr[symbol + 1]):
            left, right, children_cost = steps.left[step], steps.right[step], np.inf
            if left < 0:
                children_cost = 0.0 if end == start + 1 and ~left == tokens[start] else np.inf
            elif left_cell[left] > 0 and right == NO_CHILD:
                children_cost = left_cell[left] - 1 if split == end else np.inf
            elif left_cell[left] > 0 and right_cell[right] > 0:
                children_cost = left_cell[left] + right_cell[right] - 2
            cost = children_cost + steps.cost[step]
            if cost < np.inf:
                expansions[n_expansions, COST] = cost
                expansions[n_expansions, STEP] = step
                expansions[n_expansions, SPLIT] = split
                n_expansions += 1
        _set_cell(chart, start, split, left_cell, 0.0)
        if split < end:
            _set_cell(chart, split, end, right_cell, 0.0)
    return n_expansions


@kernel
def best_derivation(
    steps: ByParent, chart: Chart, tokens: Array, expansions: Array, stack: Array, derivation: Array
) -> int:
    """Write the Viterbi parse's steps to ``derivation``, parents first, and return how many.

    The chart has no backpointers, so each item's expansions are listed again. ``expansions`` and
    ``stack`` [depth, (symbol, start, end)] are scratch.
    """
    stack[0, 0], stack[0, 1], stack[0, 2] = 0, 0, len(tokens)
    depth, n_steps = 1, 0
    while depth > 0 and n_steps < len(derivation):
        depth -= 1
        symbol, start, end = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        n_expansions = list_expansions(steps, chart, tokens, (symbol, start, end), expansions)
        best = 0
        for expansion in range(n_expansions):
            if expansions[expansion, COST] < expansions[best, COST]:
                best = expansion
        step, split = int(expansions[best, STEP]), int(expansions[best, SPLIT])
        derivation[n_steps] = step
        n_steps += 1
        left_item, right_item = (steps.left[step], start, split), (steps.right[step], split, end)
        for child, child_start, child_end in (right_item, left_item):
            if child >= 0:
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = child, child_start, child_end
                depth += 1
    return n_steps
