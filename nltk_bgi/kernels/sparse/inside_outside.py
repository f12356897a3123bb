"""The inside-outside algorithm (Baker 1979; Lari and Young 1990) for any PCFG, in float64.

The chart holds only non-zeros. Each span has a scale, a power of two, so that long sentences do
not underflow. The outside pass is the inside pass differentiated in reverse (Eisner 2016). No
constituent may cross one of its sentence's brackets (Pereira and Schabes 1992).
"""

import math
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.sentences import Sentences, flag_crossing, span_number
from nltk_bgi.kernels.sparse.closure import add_to, close_downward, close_upward
from nltk_bgi.kernels.sparse.grammar import BinaryGrammar, WeightedGrammar

EMPTY = -(2**28)  # The exponent of a span that nothing derives: far under any true one.
NONEMPTY = EMPTY // 2  # A sum of two exponents is over this only if neither is EMPTY.

_MIN_POWER, _MAX_POWER = -1021, 1000  # Within the range of normal float64 numbers.
_POWERS = np.concatenate([[0.0], np.ldexp(1.0, np.arange(_MIN_POWER, _MAX_POWER + 1))])
# Two values over this have a product over 2 ** -800, which leaves float64 room for a rule.
_MIN_SAFE_VALUE = 2.0**-400
_COUNT_ROUNDING = 1e-6  # A count this little over a whole number is that number.
_MAX_POSTERIOR = 1 - 1e-9  # Keeps finite the loss of a rule that a sentence cannot do without.


class Chart(NamedTuple):
    """One sentence's entries, each a symbol over a span; and scratch space, left zero after use.

    Span ``s`` has entries ``ptr[s]:ptr[s + 1]``, of which those before ``left_end[s]`` can be left
    children. An entry's inside probability is ``value * 2 ** exponent[s]``, and ``outside`` is the
    derivative of the sentence's log probability by ``value``. So ``value * outside`` is the
    entry's expected count.
    """

    ptr: Array
    left_end: Array  # [span]
    exponent: Array  # [span]
    crossing: Array  # [span]: whether it crosses a bracket.
    posterior: Array  # [span]: the probability that it is a constituent.
    symbol: Array  # [entry]
    value: Array  # [entry]
    outside: Array  # [entry]
    column: Array  # [start, symbol]: the values of the spans with the current end.
    column_outside: Array  # [start, symbol]
    cell: Array  # [symbol]: the current span's values.
    active: Array  # The symbols that are not zero in `cell`.
    pair_value: Array  # [pair of children]: summed over the current span's splits.
    pair_outside: Array  # [pair of children]
    active_pairs: Array  # The pairs that are not zero in `pair_value`.


def new_chart(grammar: BinaryGrammar, length: int, n_entries: int) -> Chart:
    n_spans, n_pairs = length * (length + 1) // 2, len(grammar.pair_right)
    return Chart(
        ptr=np.zeros(n_spans + 1, np.uint32),
        left_end=np.zeros(n_spans, np.uint32),
        exponent=np.zeros(n_spans, np.int64),
        crossing=np.zeros(n_spans, np.bool_),
        posterior=np.zeros(n_spans),
        symbol=np.empty(n_entries, np.uint32),
        value=np.empty(n_entries),
        outside=np.empty(n_entries),
        column=np.zeros((length, grammar.symbols)),
        column_outside=np.zeros((length, grammar.symbols)),
        cell=np.zeros(grammar.symbols),
        active=np.empty(grammar.symbols, np.uint32),
        pair_value=np.zeros(n_pairs),
        pair_outside=np.zeros(n_pairs),
        active_pairs=np.empty(n_pairs, np.uint32),
    )


@kernel
def power_of_two(exponent: int) -> float:
    """From a table: zero below its range, and its last power above."""
    return _POWERS[max(0, min(exponent + (1 - _MIN_POWER), len(_POWERS) - 1))]


@kernel
def save_cell(grammar: BinaryGrammar, chart: Chart, start: int, end: int, n_active: int) -> bool:
    """Move the cell into the chart and the column, left children first. False if it is full."""
    span = span_number(start, end)
    front = np.int64(chart.ptr[span])
    back = front + n_active
    if back > len(chart.symbol):
        return False
    chart.ptr[span + 1] = back
    for index in range(n_active):
        symbol = chart.active[index]
        is_left_child = grammar.pair_ptr[symbol + 1] > grammar.pair_ptr[symbol]
        if is_left_child:
            entry = front
            front += 1
        else:
            back -= 1
            entry = back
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
def _split_exponent(chart: Chart, start: int, split: int, end: int) -> int:
    return chart.exponent[span_number(start, split)] + chart.exponent[span_number(split, end)]


@kernel
def _sum_pairs(grammar: BinaryGrammar, chart: Chart, start: int, end: int, exponent: int) -> int:
    """Sum each pair of children over the splits, relative to ``2 ** exponent``. Return how many."""
    n_pairs = 0
    for split in range(start + 1, end):
        factor = power_of_two(_split_exponent(chart, start, split, end) - exponent)
        if factor > 0:
            left_span = span_number(start, split)
            for entry in range(chart.ptr[left_span], chart.left_end[left_span]):
                left, left_inside = chart.symbol[entry], factor * chart.value[entry]
                for pair in range(grammar.pair_ptr[left], grammar.pair_ptr[left + 1]):
                    right_inside = chart.column[split, grammar.pair_right[pair]]
                    if right_inside > 0:
                        value = left_inside * right_inside
                        n_pairs = add_to(chart.pair_value, chart.active_pairs, n_pairs, pair, value)
    return n_pairs


@kernel
def _inside_binary(model: WeightedGrammar, chart: Chart, start: int, end: int) -> tuple[int, int]:
    """Fill the cell by the binary steps. Return its exponent and its number of symbols."""
    exponent, n_active = EMPTY, 0
    for split in range(start + 1, end):
        exponent = max(exponent, _split_exponent(chart, start, split, end))
    if exponent > NONEMPTY:
        grammar, steps = model.grammar, model.grammar.by_pair
        # An intermediate symbol is no constituent, so it alone may cross a bracket.
        first_allowed = grammar.first_intermediate if chart.crossing[span_number(start, end)] else 0
        n_pairs = _sum_pairs(grammar, chart, start, end, exponent)
        for index in range(n_pairs):
            pair = chart.active_pairs[index]
            for step in range(steps.ptr[pair], steps.ptr[pair + 1]):
                if steps.parent[step] >= first_allowed:
                    value = chart.pair_value[pair] * model.prob[steps.rule[step]]
                    n_active = add_to(chart.cell, chart.active, n_active, steps.parent[step], value)
            chart.pair_value[pair] = 0.0
    return exponent, n_active


@kernel
def _rescale(chart: Chart, n_active: int) -> int:
    """Bring the cell's largest value to between 1/2 and 1. Return the exponent taken out."""
    largest = 0.0
    for index in range(n_active):
        largest = max(largest, chart.cell[chart.active[index]])
    shift = max(math.frexp(largest)[1], -_MAX_POWER)
    for index in range(n_active):
        chart.cell[chart.active[index]] *= power_of_two(-shift)
    return shift


@kernel
def inside(model: WeightedGrammar, chart: Chart, sentences: Sentences, sentence: int) -> bool:
    """Fill the chart for one sentence. False if it has too little room."""
    flag_crossing(sentences, sentence, chart.crossing)
    first_token, lexical = sentences.ptr[sentence], model.grammar.by_terminal
    length = sentences.ptr[sentence + 1] - first_token
    for end in range(1, length + 1):
        for start in range(end - 1, -1, -1):
            if start == end - 1:
                exponent, n_active = 0, 0
                token = sentences.tokens[first_token + start]
                for step in range(lexical.ptr[token], lexical.ptr[token + 1]):
                    parent, prob = lexical.parent[step], model.prob[lexical.rule[step]]
                    n_active = add_to(chart.cell, chart.active, n_active, parent, prob)
            else:
                exponent, n_active = _inside_binary(model, chart, start, end)
            span = span_number(start, end)
            if n_active == 0:
                chart.exponent[span] = EMPTY
                chart.ptr[span + 1] = chart.left_end[span] = chart.ptr[span]
                continue
            n_active = close_upward(model.unary, chart.cell, chart.active, n_active)
            chart.exponent[span] = exponent + _rescale(chart, n_active)
            if not save_cell(model.grammar, chart, start, end, n_active):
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
def _logprob(chart: Chart, length: int) -> float:
    root = start_entry(chart, length)
    if root < 0:
        return -np.inf
    return np.log2(chart.value[root]) + chart.exponent[span_number(0, length)]


@kernel
def _outside_binary(
    model: WeightedGrammar, chart: Chart, start: int, end: int, counts: Array
) -> None:
    """Count a span's binary steps, and pass the cell's outside values on to their children."""
    grammar, span = model.grammar, span_number(start, end)
    steps, exponent = grammar.by_pair, chart.exponent[span]
    n_pairs = _sum_pairs(grammar, chart, start, end, exponent)
    for index in range(n_pairs):
        pair = chart.active_pairs[index]
        for step in range(steps.ptr[pair], steps.ptr[pair + 1]):
            step_outside = chart.cell[steps.parent[step]] * model.prob[steps.rule[step]]
            chart.pair_outside[pair] += step_outside
            counts[steps.rule[step]] += step_outside * chart.pair_value[pair]
            if steps.parent[step] < grammar.first_intermediate:
                chart.posterior[span] += step_outside * chart.pair_value[pair]
    for split in range(start + 1, end):
        factor = power_of_two(_split_exponent(chart, start, split, end) - exponent)
        if factor > 0:
            left_span = span_number(start, split)
            for entry in range(chart.ptr[left_span], chart.left_end[left_span]):
                left, left_outside = chart.symbol[entry], 0.0
                for pair in range(grammar.pair_ptr[left], grammar.pair_ptr[left + 1]):
                    pair_outside = chart.pair_outside[pair] * factor
                    right = grammar.pair_right[pair]
                    if pair_outside > 0 and chart.column[split, right] > 0:
                        left_outside += pair_outside * chart.column[split, right]
                        chart.column_outside[split, right] += pair_outside * chart.value[entry]
                chart.outside[entry] += left_outside
    for index in range(n_pairs):
        pair = chart.active_pairs[index]
        chart.pair_value[pair] = chart.pair_outside[pair] = 0.0


@kernel
def _outside_unary(
    model: WeightedGrammar, chart: Chart, start: int, end: int, counts: Array
) -> bool:
    """Put a span's outside values in the cell and count its unary steps. False if all are zero."""
    span, steps, total = span_number(start, end), model.grammar.by_child, 0.0
    for entry in range(chart.ptr[span], chart.ptr[span + 1]):
        symbol = chart.symbol[entry]
        # What it was given as a left child, and as a right child.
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
            step_outside = chart.cell[steps.parent[step]] * model.prob[steps.rule[step]]
            counts[steps.rule[step]] += step_outside * chart.value[entry]
    return True


@kernel
def outside(
    model: WeightedGrammar, chart: Chart, sentences: Sentences, sentence: int, counts: Array
) -> None:
    """Add each rule's expected count, starting from the values already in ``chart.outside``."""
    first_token, lexical = sentences.ptr[sentence], model.grammar.by_terminal
    length = sentences.ptr[sentence + 1] - first_token
    for end in range(length, 0, -1):
        set_column(chart, end, 1.0)
        for start in range(end):
            span = span_number(start, end)
            if chart.exponent[span] == EMPTY:
                continue
            is_in_a_parse = _outside_unary(model, chart, start, end, counts)
            if not is_in_a_parse:
                continue
            if start == end - 1:
                token = sentences.tokens[first_token + start]
                scale = power_of_two(-chart.exponent[span])
                for step in range(lexical.ptr[token], lexical.ptr[token + 1]):
                    parent_outside = chart.cell[lexical.parent[step]] * scale
                    counts[lexical.rule[step]] += parent_outside * model.prob[lexical.rule[step]]
            else:
                _outside_binary(model, chart, start, end, counts)
            for entry in range(chart.ptr[span], chart.ptr[span + 1]):
                chart.cell[chart.symbol[entry]] = 0.0
        set_column(chart, end, 0.0)


@kernel
def _add_deletion_loss(sentence_counts: Array, counts: Array, loss: Array) -> None:
    """Move one sentence's counts into the totals, and estimate the nats it would lose by each rule.

    A count is taken as the fewest independent uses that allow it, all of one posterior. Without
    the rule each loses ``-log(1 - posterior)``, and renormalizing gives about ``posterior`` back.
    """
    for rule in range(len(sentence_counts)):
        if sentence_counts[rule] > 0:
            n_uses = max(np.ceil(sentence_counts[rule] - _COUNT_ROUNDING), 1.0)
            posterior = min(sentence_counts[rule] / n_uses, _MAX_POSTERIOR)
            loss[rule] += n_uses * (-np.log1p(-posterior) - posterior)
            counts[rule] += sentence_counts[rule]
            sentence_counts[rule] = 0.0


@kernel
def _may_have_underflowed(chart: Chart, length: int) -> bool:
    """Whether some entry is so far below its span's scale that others may have been lost."""
    n_spans, smallest = length * (length + 1) // 2, 1.0
    for entry in range(chart.ptr[n_spans]):
        smallest = min(smallest, chart.value[entry])
    return smallest < _MIN_SAFE_VALUE


@kernel
def sparse_pass(
    model: WeightedGrammar,
    chart: Chart,
    sentences: Sentences,
    sentence: int,
    logprobs: Array,
    counts: Array,
    losses: Array,
) -> int:
    """Score from ``sentence`` on, and return where the chart ran out of room, or the end.

    ``counts`` [rules + 1] gathers expected counts, unless it is empty. ``losses`` [2, rules + 1],
    unless it is empty, gathers in row 0 what deleting each rule would cost; row 1 is scratch.
    Without counts, a score that only log space can get right is NaN.
    """
    while sentence < len(logprobs) and inside(model, chart, sentences, sentence):
        length = sentences.ptr[sentence + 1] - sentences.ptr[sentence]
        logprobs[sentence] = _logprob(chart, length)
        root = start_entry(chart, length)
        if len(counts) == 0 and _may_have_underflowed(chart, length):
            logprobs[sentence] = np.nan
        if len(counts) > 0 and root >= 0:
            chart.outside[root] = 1 / chart.value[root]
            outside(model, chart, sentences, sentence, losses[1] if len(losses) else counts)
            if len(losses):
                _add_deletion_loss(losses[1], counts, losses[0])
        sentence += 1
    return sentence
