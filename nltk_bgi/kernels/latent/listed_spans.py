"""Inside-outside for a factored core (Liu, Yang, Kim and Tu 2023) over a lattice's spans.

Few spans of one width remain in one sentence, so several sentences share a chart. Its rows are
ordered by width, and a width is still one full-sized matrix product: that of the rows
``width_ptr[width - 1]:width_ptr[width]``.
"""

import math
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.latent.chart_rows import add_pair_gradient, move_row, root_inside
from nltk_bgi.kernels.latent.factored_splits import factored_inside, factored_outside
from nltk_bgi.kernels.latent.layout import MIN_ROW_SHIFT, Core, CoreChart, Layout
from nltk_bgi.kernels.lattice import Entries, Lattice, Spans
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.rows import (
    PANEL,
    add_product,
    add_scaled,
    clear,
    copy_scaled,
    dot,
    row_sum,
)
from nltk_bgi.kernels.native.simd import FLUSH_DENORMALS, swap_float_mode
from nltk_bgi.kernels.sparse.inside_outside import EMPTY, NONEMPTY, power_of_two


class RowIndex(NamedTuple):
    """From spans to the chart's rows and back, for the sentences that share the chart.

    Each sentence has a square table in ``row_at``. The span from ``i`` to ``j`` is in the row
    ``row_at[table_at + i * table_stride + j]``. The table is symmetric, so that both children of
    successive splits are read along a line. Row 0 is empty, and stands for every unlisted span.
    """

    row_at: Array
    span: Array  # [row]: its number in the lattice.
    table_at: Array  # [row]: where its sentence's table begins.
    table_stride: Array  # [row]: its sentence's length, plus one.
    token: Array  # [row]: the number of its first token, in the whole lattice.


class LatticePass(NamedTuple):
    logprobs: Array  # [sentence]
    posterior: Array  # [span]; empty for an inside pass alone.
    class_posteriors: Array  # [entry of a token]; empty if no counts are wanted.
    gradient: Array  # Shaped like the core's weights; likewise.


@kernel
def _length(spans: Spans, sentence: int) -> int:
    return spans.width[spans.ptr[sentence + 1] - 1]


@kernel
def _assign_rows(
    spans: Spans, chart: CoreChart, rows: RowIndex, first: int, stop: int, first_token: int
) -> int:
    """Counting-sort the spans of sentences ``first:stop`` by width. Return the greatest width."""
    max_width = 0
    for sentence in range(first, stop):
        max_width = max(max_width, _length(spans, sentence))
    next_row = chart.width_ptr  # Once all rows are given out, these are where each width ends.
    for width in range(max_width + 2):
        next_row[width] = 0
    for span in range(spans.ptr[first], spans.ptr[stop]):
        next_row[spans.width[span] + 1] += 1
    next_row[0] = 1
    for width in range(1, max_width + 2):
        next_row[width] += next_row[width - 1]
    table_at = 0
    for sentence in range(first, stop):
        length = _length(spans, sentence)
        table_stride = length + 1
        for cell in range(table_at, table_at + table_stride * table_stride):
            rows.row_at[cell] = 0
        for span in range(spans.ptr[sentence], spans.ptr[sentence + 1]):
            start, width = spans.start[span], spans.width[span]
            row, end = next_row[width], start + width
            next_row[width] += 1
            rows.row_at[table_at + start * table_stride + end] = row
            rows.row_at[table_at + end * table_stride + start] = row
            rows.span[row], rows.token[row] = span, first_token + start
            rows.table_at[row], rows.table_stride[row] = table_at, table_stride
        table_at += table_stride * table_stride
        first_token += length
    chart.exponent[0] = EMPTY
    return max_width


@kernel
def _list_splits(
    layout: Layout, spans: Spans, chart: CoreChart, rows: RowIndex, row: int
) -> tuple[int, int]:
    """List a row's splits. Return their number, and the exponent that their factors are under.

    Indices are made unsigned, so that Numba need not check them for counting from the end.
    """
    start, width = spans.start[rows.span[row]], spans.width[rows.span[row]]
    lefts_at = rows.table_at[row] + start * rows.table_stride[row] + start
    rights_at = lefts_at + width * rows.table_stride[row]
    exponents, n_splits, max_exponent = chart.scratch, 0, EMPTY
    for left_width in range(1, width):
        left = rows.row_at[np.uint64(lefts_at + left_width)]
        right = rows.row_at[np.uint64(rights_at + left_width)]
        exponent = chart.exponent[left] + chart.exponent[right]
        # With no branch: the next split overwrites one that has an empty child.
        slot = np.uint64(n_splits)
        chart.left[slot] = left * layout.role_stride
        chart.right[slot] = right * layout.role_stride
        exponents[slot] = exponent
        max_exponent = max(max_exponent, exponent)
        n_splits += exponent > NONEMPTY
    for split in range(np.uint64(n_splits)):
        chart.factor[split] = power_of_two(exponents[split] - max_exponent)
    return n_splits, max_exponent


@kernel
def _largest(entries: Entries, owner: int) -> float:
    largest = 0.0
    for entry in range(entries.ptr[owner], entries.ptr[owner + 1]):
        largest = max(largest, entries.value[entry])
    return largest


@kernel
def _add_entries(
    core: Core, chart: CoreChart, row: int, entries: Entries, owner: int, scale: float
) -> None:
    """``roles[row] += the owner's entries @ their weights``"""
    stride = core.layout.role_stride
    for entry in range(entries.ptr[owner], entries.ptr[owner + 1]):
        weights_at = (core.layout.pairs + entries.child[entry]) * stride
        value = entries.value[entry] * scale
        add_scaled(chart.roles, row * stride, core.weights, weights_at, stride, value)


@kernel
def _fill_row(
    core: Core, lattice: Lattice, classes: Entries, chart: CoreChart, rows: RowIndex, row: int
) -> None:
    """Sum a row's pairs, choose its scale, and begin its roles with its entries."""
    layout, span = core.layout, rows.span[row]
    pairs_at, span_weight = row * layout.pair_stride, np.float64(lattice.spans.weight[span])
    n_splits, split_exponent = _list_splits(layout, lattice.spans, chart, rows, row)
    factored_inside(layout, chart, n_splits, pairs_at)

    total = span_weight * row_sum(chart.pairs, pairs_at, layout.pairs)
    exponent = split_exponent + max(math.frexp(total)[1], MIN_ROW_SHIFT) if total > 0 else EMPTY
    is_token = lattice.spans.width[span] == 1
    largest_entry = _largest(lattice.fixed, span)
    if is_token:
        largest_entry = max(largest_entry, _largest(classes, rows.token[row]))
    if largest_entry > 0:
        exponent = max(exponent, math.frexp(span_weight * largest_entry)[1])
    chart.exponent[row] = exponent
    factor = span_weight * power_of_two(split_exponent - exponent) if total > 0 else 0.0
    copy_scaled(chart.pairs, pairs_at, pairs_at, layout.pairs, factor)

    clear(chart.roles, row * layout.role_stride, layout.role_stride)
    scale = span_weight * power_of_two(-exponent)
    _add_entries(core, chart, row, lattice.fixed, span, scale)
    if is_token:
        _add_entries(core, chart, row, classes, rows.token[row], scale)


@kernel
def _inside(
    core: Core, lattice: Lattice, classes: Entries, chart: CoreChart, rows: RowIndex, max_width: int
) -> None:
    layout = core.layout
    for width in range(1, max_width + 1):
        first_row, end_row = chart.width_ptr[width - 1], chart.width_ptr[width]
        for row in range(first_row, end_row):
            _fill_row(core, lattice, classes, chart, rows, row)
        if width > 1:
            # roles += pairs @ their weights
            add_product(
                chart.roles,
                (first_row * layout.role_stride, layout.role_stride),
                chart.pairs,
                (first_row * layout.pair_stride, layout.pair_stride, 1),
                core.pair_weights,
                (0, PANEL, layout.pairs),
                (end_row - first_row, layout.pairs, layout.roles),
            )


@kernel
def _add_entry_gradient(
    core: Core,
    chart: CoreChart,
    row: int,
    entries: Entries,
    owner: int,
    scale: float,
    gradient: Array,
) -> None:
    stride = core.layout.role_stride
    for entry in range(entries.ptr[owner], entries.ptr[owner + 1]):
        weights_at = (core.layout.pairs + entries.child[entry]) * stride
        value = entries.value[entry] * scale
        add_scaled(gradient, weights_at, chart.role_outside, row * stride, stride, value)


@kernel
def _count_entries(
    core: Core,
    lattice: Lattice,
    classes: Entries,
    chart: CoreChart,
    rows: RowIndex,
    row: int,
    result: LatticePass,
) -> None:
    """Add a row's entries to the gradient, and if it is a token, give its classes' posteriors."""
    span, stride = rows.span[row], core.layout.role_stride
    scale = lattice.spans.weight[span] * power_of_two(-chart.exponent[row])
    _add_entry_gradient(core, chart, row, lattice.fixed, span, scale, result.gradient)
    if lattice.spans.width[span] == 1:
        token = rows.token[row]
        _add_entry_gradient(core, chart, row, classes, token, scale, result.gradient)
        for entry in range(classes.ptr[token], classes.ptr[token + 1]):
            weights_at = (core.layout.pairs + classes.child[entry]) * stride
            class_outside = dot(chart.role_outside, row * stride, core.weights, weights_at, stride)
            result.class_posteriors[entry] = class_outside * classes.value[entry] * scale


@kernel
def _outside_to_children(
    core: Core,
    spans: Spans,
    chart: CoreChart,
    rows: RowIndex,
    first_row: int,
    end_row: int,
    gradient: Array,
) -> None:
    """Pass on the outside values of the packed rows ``first_row:end_row``."""
    layout = core.layout
    stride, pair_stride, start_column = layout.role_stride, layout.pair_stride, layout.roles
    # pair_outside = role_outside @ the pairs' weights, transposed
    clear(chart.pair_outside, 0, (end_row - first_row) * pair_stride)
    add_product(
        chart.pair_outside,
        (0, pair_stride),
        chart.role_outside,
        (first_row * stride, stride, 1),
        core.transposed,
        (0, PANEL, layout.roles),
        (end_row - first_row, layout.roles, layout.pairs),
    )
    for row in range(first_row, end_row):
        outside_at = (row - first_row) * pair_stride
        root_outside = chart.role_outside[row * stride + start_column]
        if root_outside > 0:  # The row is a whole sentence.
            for pair in range(layout.pairs):
                weight_at = pair * stride + start_column
                chart.pair_outside[outside_at + pair] += root_outside * core.weights[weight_at]
                if len(gradient):
                    gradient[weight_at] += root_outside * chart.pairs[row * pair_stride + pair]
        n_splits, split_exponent = _list_splits(layout, spans, chart, rows, row)
        factor = spans.weight[rows.span[row]] * power_of_two(split_exponent - chart.exponent[row])
        copy_scaled(chart.pair_outside, outside_at, outside_at, layout.pairs, factor)
        factored_outside(layout, chart, n_splits, outside_at)


@kernel
def _outside(
    core: Core,
    lattice: Lattice,
    classes: Entries,
    chart: CoreChart,
    rows: RowIndex,
    max_width: int,
    min_posterior: float,
    result: LatticePass,
) -> None:
    """Rows over ``min_posterior`` are packed toward the chart's end, over finished rows."""
    layout, gradient = core.layout, result.gradient
    stride, counting = layout.role_stride, len(gradient) > 0
    n_rows = first_packed = chart.width_ptr[max_width]
    for width in range(max_width, 0, -1):
        end_packed = first_packed
        for row in range(chart.width_ptr[width] - 1, chart.width_ptr[width - 1] - 1, -1):
            posterior = dot(chart.role_outside, row * stride, chart.roles, row * stride, stride)
            result.posterior[rows.span[row]] = posterior
            if posterior > min_posterior and counting:
                _count_entries(core, lattice, classes, chart, rows, row, result)
            if posterior > min_posterior and width > 1:
                first_packed -= 1
                move_row(layout, chart, row, first_packed)
                chart.exponent[first_packed] = chart.exponent[row]
                rows.span[first_packed] = rows.span[row]
                rows.table_at[first_packed] = rows.table_at[row]
                rows.table_stride[first_packed] = rows.table_stride[row]
        _outside_to_children(core, lattice.spans, chart, rows, first_packed, end_packed, gradient)
    if counting:
        add_pair_gradient(layout, chart, first_packed, n_rows, gradient)


@kernel
def listed_pass(
    core: Core,
    lattice: Lattice,
    classes: Entries,
    groups: Array,
    chart: CoreChart,
    rows: RowIndex,
    min_posterior: float,
    result: LatticePass,
) -> None:
    """Sentences ``groups[g]:groups[g + 1]`` share a chart. ``classes`` has each token's entries.

    A span whose posterior is under ``min_posterior`` is given no counts.
    """
    spans, stride, start_column = lattice.spans, core.layout.role_stride, core.layout.roles
    with_outside, first_token = len(result.posterior) > 0, 0
    float_mode = swap_float_mode(FLUSH_DENORMALS)
    for group in range(len(groups) - 1):
        max_width = _assign_rows(spans, chart, rows, groups[group], groups[group + 1], first_token)
        _inside(core, lattice, classes, chart, rows, max_width)
        if with_outside:
            clear(chart.role_outside, 0, chart.width_ptr[max_width] * stride)
        table_at = 0
        for sentence in range(groups[group], groups[group + 1]):
            length = _length(spans, sentence)
            root = np.int64(rows.row_at[table_at + length])
            value = root_inside(core, chart, root)
            chart.roles[root * stride + start_column] = value
            result.logprobs[sentence] = np.log2(value) + chart.exponent[root]
            if value > 0 and with_outside:
                chart.role_outside[root * stride + start_column] = 1 / value
            table_at += (length + 1) ** 2
            first_token += length
        if with_outside:
            _outside(core, lattice, classes, chart, rows, max_width, min_posterior, result)
    swap_float_mode(float_mode)
