"""Inside and outside passes for any PCFG, in float64, over a chart that holds only non-zeros."""

import math
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.sentences import Sentences, mark_crossing, span_number
from nltk_bgi.kernels.sparse.closure import Closure, add_to, close_downward, close_upward
from nltk_bgi.kernels.sparse.grammar import BinaryGrammar

EMPTY = -(2**28)  # The exponent of a span that nothing derives.
_POWERS = np.concatenate([[0.0], np.ldexp(1.0, np.arange(-1021, 1001))])


class Weighted(NamedTuple):
    """A grammar with its probabilities: one for each rule, then 1.0 for the links."""

    grammar: BinaryGrammar
    prob: Array
    unary: Closure


class Chart(NamedTuple):
    """One sentence's entries, and scratch space that is all zero between spans.

    Span ``s`` has entries ``ptr[s]:ptr[s + 1]``, of which those before ``left_end[s]`` can be left
    children. An entry's inside probability is ``value * 2 ** exponent[s]``, and ``outside`` is the
    derivative of the sentence's log probability by ``value``.
    """

    ptr: Array
    left_end: Array
    exponent: Array
    crossing: Array
    posterior: Array  # [span]: the probability that it is a constituent.
    symbol: Array
    value: Array
    outside: Array
    column: Array  # [start, symbol]: the values of the spans with the current end.
    column_outside: Array
    cell: Array
    active: Array
    pair_value: Array
    pair_outside: Array
    active_pairs: Array


def new_chart(grammar: BinaryGrammar, length: int, entries: int) -> Chart:
    spans, pairs = length * (length + 1) // 2, len(grammar.pair_right)
    return Chart(
        ptr=np.zeros(spans + 1, np.uint32),
        left_end=np.zeros(spans, np.uint32),
        exponent=np.zeros(spans, np.int64),
        crossing=np.zeros(spans, np.bool_),
        posterior=np.zeros(spans),
        symbol=np.empty(entries, np.uint32),
        value=np.empty(entries),
        outside=np.empty(entries),
        column=np.zeros((length, grammar.symbols)),
        column_outside=np.zeros((length, grammar.symbols)),
        cell=np.zeros(grammar.symbols),
        active=np.empty(grammar.symbols, np.uint32),
        pair_value=np.zeros(pairs),
        pair_outside=np.zeros(pairs),
        active_pairs=np.empty(pairs, np.uint32),
    )


@kernel
def power_of_two(exponent: int) -> float:
    return _POWERS[max(0, min(exponent + 1022, len(_POWERS) - 1))]


@kernel
def save_cell(grammar: BinaryGrammar, chart: Chart, start: int, end: int, count: int) -> bool:
    """Move the cell into the chart and the column, left children first. False if it is full."""
    span = span_number(start, end)
    front = np.int64(chart.ptr[span])
    back = front + count
    if back > len(chart.symbol):
        return False
    chart.ptr[span + 1] = back
    for place in range(count):
        symbol = chart.active[place]
        if grammar.pair_ptr[symbol + 1] > grammar.pair_ptr[symbol]:
            entry, front = front, front + 1
        else:
            entry = back = back - 1
        chart.symbol[entry] = symbol
        chart.value[entry] = chart.column[start, symbol] = chart.cell[symbol]
        chart.outside[entry] = chart.cell[symbol] = 0.0
    chart.left_end[span] = front
    return True


@kernel
def set_column(chart: Chart, end: int, factor: float) -> None:
    """Load the column of the spans with this end (factor 1), or clear it (factor 0)."""
    for start in range(end):
        span = span_number(start, end)
        for entry in range(chart.ptr[span], chart.ptr[span + 1]):
            chart.column[start, chart.symbol[entry]] = chart.value[entry] * factor


@kernel
def split_exponent(chart: Chart, start: int, split: int, end: int) -> int:
    return chart.exponent[span_number(start, split)] + chart.exponent[span_number(split, end)]


@kernel
def _sum_pairs(grammar: BinaryGrammar, chart: Chart, start: int, end: int, exponent: int) -> int:
    """Sum each pair of children over the splits, relative to ``2 ** exponent``."""
    count = 0
    for split in range(start + 1, end):
        factor = power_of_two(split_exponent(chart, start, split, end) - exponent)
        if factor > 0:
            left = span_number(start, split)
            for entry in range(chart.ptr[left], chart.left_end[left]):
                symbol, value = chart.symbol[entry], factor * chart.value[entry]
                for pair in range(grammar.pair_ptr[symbol], grammar.pair_ptr[symbol + 1]):
                    right = chart.column[split, grammar.pair_right[pair]]
                    if right > 0:
                        count = add_to(
                            chart.pair_value, chart.active_pairs, count, pair, value * right
                        )
    return count


@kernel
def _fill_binary(model: Weighted, chart: Chart, start: int, end: int) -> tuple[int, int]:
    exponent, count = EMPTY, 0
    for split in range(start + 1, end):
        exponent = max(exponent, split_exponent(chart, start, split, end))
    if exponent > EMPTY // 2:
        steps = model.grammar.by_pair
        least = model.grammar.real if chart.crossing[span_number(start, end)] else 0
        for place in range(_sum_pairs(model.grammar, chart, start, end, exponent)):
            pair = chart.active_pairs[place]
            for step in range(steps.ptr[pair], steps.ptr[pair + 1]):
                if steps.parent[step] >= least:  # A link is no constituent, so it may cross.
                    amount = chart.pair_value[pair] * model.prob[steps.rule[step]]
                    count = add_to(chart.cell, chart.active, count, steps.parent[step], amount)
            chart.pair_value[pair] = 0.0
    return exponent, count


@kernel
def _rescale(chart: Chart, count: int) -> int:
    largest = 0.0
    for place in range(count):
        largest = max(largest, chart.cell[chart.active[place]])
    shift = max(math.frexp(largest)[1], -1000)
    for place in range(count):
        chart.cell[chart.active[place]] *= power_of_two(-shift)
    return shift


@kernel
def inside(model: Weighted, chart: Chart, sentences: Sentences, index: int) -> bool:
    """Fill the chart for one sentence. False if it has too little room."""
    mark_crossing(sentences, index, chart.crossing)
    first, lexical = sentences.ptr[index], model.grammar.by_terminal
    for end in range(1, sentences.ptr[index + 1] - first + 1):
        for start in range(end - 1, -1, -1):
            if start == end - 1:
                exponent, count, token = 0, 0, sentences.tokens[first + start]
                for step in range(lexical.ptr[token], lexical.ptr[token + 1]):
                    prob = model.prob[lexical.rule[step]]
                    count = add_to(chart.cell, chart.active, count, lexical.parent[step], prob)
            else:
                exponent, count = _fill_binary(model, chart, start, end)
            span = span_number(start, end)
            if count == 0:
                chart.exponent[span] = EMPTY
                chart.ptr[span + 1] = chart.left_end[span] = chart.ptr[span]
                continue
            count = close_upward(model.unary, chart.cell, chart.active, count)
            chart.exponent[span] = exponent + _rescale(chart, count)
            if not save_cell(model.grammar, chart, start, end, count):
                return False
        set_column(chart, end, 0.0)
    return True


@kernel
def start_entry(chart: Chart, end: int) -> int | np.int64:
    """The entry of the start symbol over the first ``end`` tokens, or -1."""
    if end > 0:
        span = span_number(0, end)
        for entry in range(chart.ptr[span], chart.ptr[span + 1]):
            if chart.symbol[entry] == 0:
                return np.int64(entry)
    return -1


@kernel
def sparse_logprob(chart: Chart, end: int) -> float:
    entry = start_entry(chart, end)
    if entry < 0:
        return -np.inf
    return np.log2(chart.value[entry]) + chart.exponent[span_number(0, end)]


@kernel
def _count_binary(model: Weighted, chart: Chart, start: int, end: int, counts: Array) -> None:
    grammar, span = model.grammar, span_number(start, end)
    steps, exponent = grammar.by_pair, chart.exponent[span]
    count = _sum_pairs(grammar, chart, start, end, exponent)
    for place in range(count):
        pair = chart.active_pairs[place]
        for step in range(steps.ptr[pair], steps.ptr[pair + 1]):
            above = chart.cell[steps.parent[step]] * model.prob[steps.rule[step]]
            chart.pair_outside[pair] += above
            counts[steps.rule[step]] += above * chart.pair_value[pair]
            if steps.parent[step] < grammar.real:
                chart.posterior[span] += above * chart.pair_value[pair]
    for split in range(start + 1, end):
        factor = power_of_two(split_exponent(chart, start, split, end) - exponent)
        if factor > 0:
            left = span_number(start, split)
            for entry in range(chart.ptr[left], chart.left_end[left]):
                symbol, total = chart.symbol[entry], 0.0
                for pair in range(grammar.pair_ptr[symbol], grammar.pair_ptr[symbol + 1]):
                    above, right = chart.pair_outside[pair] * factor, grammar.pair_right[pair]
                    if above > 0 and chart.column[split, right] > 0:
                        total += above * chart.column[split, right]
                        chart.column_outside[split, right] += above * chart.value[entry]
                chart.outside[entry] += total
    for place in range(count):
        pair = chart.active_pairs[place]
        chart.pair_value[pair] = chart.pair_outside[pair] = 0.0


@kernel
def _count_unary(model: Weighted, chart: Chart, start: int, end: int, counts: Array) -> bool:
    """Put a span's outside values in the cell and count its unary steps. False if all are zero."""
    span, steps, total = span_number(start, end), model.grammar.by_child, 0.0
    for entry in range(chart.ptr[span], chart.ptr[span + 1]):
        symbol = chart.symbol[entry]
        chart.cell[symbol] = chart.outside[entry] + chart.column_outside[start, symbol]
        chart.column_outside[start, symbol] = 0.0
        total += chart.cell[symbol]
    if total == 0:
        return False
    close_downward(model.unary, chart.cell, chart.column[start])
    for entry in range(chart.ptr[span], chart.ptr[span + 1]):
        symbol = chart.symbol[entry]
        chart.outside[entry] = chart.cell[symbol]
        for step in range(steps.ptr[symbol], steps.ptr[symbol + 1]):
            above = chart.cell[steps.parent[step]] * model.prob[steps.rule[step]]
            counts[steps.rule[step]] += above * chart.value[entry]
    return True


@kernel
def outside(model: Weighted, chart: Chart, sentences: Sentences, index: int, counts: Array) -> None:
    """Add each rule's expected count, starting from the values already in ``chart.outside``."""
    first, lexical = sentences.ptr[index], model.grammar.by_terminal
    for end in range(sentences.ptr[index + 1] - first, 0, -1):
        set_column(chart, end, 1.0)
        for start in range(end):
            span = span_number(start, end)
            if chart.exponent[span] == EMPTY or not _count_unary(model, chart, start, end, counts):
                continue
            if start == end - 1:
                token, scale = sentences.tokens[first + start], power_of_two(-chart.exponent[span])
                for step in range(lexical.ptr[token], lexical.ptr[token + 1]):
                    above = chart.cell[lexical.parent[step]] * scale
                    counts[lexical.rule[step]] += above * model.prob[lexical.rule[step]]
            else:
                _count_binary(model, chart, start, end, counts)
            for entry in range(chart.ptr[span], chart.ptr[span + 1]):
                chart.cell[chart.symbol[entry]] = 0.0
        set_column(chart, end, 0.0)


@kernel
def _add_deletion_loss(own: Array, counts: Array, loss: Array) -> None:
    """Move one sentence's counts into the totals, noting the nats that it would lose by each."""
    for rule in range(len(own)):
        if own[rule] > 0:
            uses = max(np.ceil(own[rule] - 1e-6), 1.0)  # The fewest that the count allows.
            share = min(own[rule] / uses, 1 - 1e-9)
            loss[rule] += uses * (-np.log1p(-share) - share)
            counts[rule] += own[rule]
            own[rule] = 0.0


@kernel
def _is_faint(chart: Chart, length: int) -> bool:
    """Whether some entry is so far below its span's scale that others may have underflowed."""
    least = 1.0
    for entry in range(chart.ptr[length * (length + 1) // 2]):
        least = min(least, chart.value[entry])
    return least < 2.0**-400


@kernel
def sparse_pass(
    model: Weighted,
    chart: Chart,
    sentences: Sentences,
    index: int,
    logprobs: Array,
    counts: Array,
    losses: Array,
) -> int:
    """Score sentences from ``index`` on, and return where the chart ran out of room, or the end.

    ``counts`` [rules + 1] gathers expected counts, unless it is empty. ``losses`` [2, rules + 1],
    unless it is empty, gathers in row 0 what deleting each rule would cost; row 1 is scratch.
    Without counts, a score that only log space can get right is NaN.
    """
    while index < len(logprobs) and inside(model, chart, sentences, index):
        length = sentences.ptr[index + 1] - sentences.ptr[index]
        logprobs[index] = sparse_logprob(chart, length)
        root = start_entry(chart, length)
        if len(counts) == 0 and _is_faint(chart, length):
            logprobs[index] = np.nan
        if len(counts) > 0 and root >= 0:
            chart.outside[root] = 1 / chart.value[root]
            outside(model, chart, sentences, index, losses[1] if len(losses) else counts)
            if len(losses):
                _add_deletion_loss(losses[1], counts, losses[0])
        index += 1
    return index
