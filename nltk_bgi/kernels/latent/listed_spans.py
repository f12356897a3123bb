"""Inside and outside passes of a factored core over listed spans.

Few spans of one width remain in one sentence, so several sentences share a chart. Its rows are
ordered by width, and a width is still one full-sized matrix product.
"""

import math
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.latent.factored_splits import factored_inside, factored_outside
from nltk_bgi.kernels.latent.layout import Core, CoreChart, Layout
from nltk_bgi.kernels.lattice import Entries, Lattice, Spans
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.rows import add_product, add_scaled, clear, copy_scaled, dot, row_sum
from nltk_bgi.kernels.native.simd import FLUSH_DENORMALS, swap_float_mode
from nltk_bgi.kernels.sparse.sums import EMPTY, power_of_two

_ROWS_IN_CACHE = 128


class Directory(NamedTuple):
    """Where the spans of the sentences that share a chart are.

    A span from ``i`` to ``j`` is in row ``row_at[corner + i * side + j]``, and in that with ``i``
    and ``j`` swapped. Row 0 is empty, and stands for every span that is not listed.
    """

    row_at: Array
    span: Array  # [row]
    corner: Array
    side: Array
    token: Array  # The number of the row's first token, in the whole lattice.


class Results(NamedTuple):
    logprobs: Array  # [sentence]
    posterior: Array  # [span]; empty for an inside pass alone.
    uses: Array  # [entry of a token]: its posterior.
    gradient: Array  # Shaped like the core's weights; empty if no counts are wanted.


@kernel
def _place_rows(
    spans: Spans, chart: CoreChart, rows: Directory, first: int, last: int, token: int
) -> int:
    """Sort the sentences' spans by width. Width ``w`` has rows ``first_row[w - 1:w + 1]``."""
    longest, ends, corner = 0, chart.first_row, 0
    for sentence in range(first, last):
        longest = max(longest, spans.width[spans.ptr[sentence + 1] - 1])
    for width in range(longest + 2):
        ends[width] = 0
    for span in range(spans.ptr[first], spans.ptr[last]):
        ends[spans.width[span] + 1] += 1
    ends[0] = 1
    for width in range(1, longest + 2):
        ends[width] += ends[width - 1]
    for sentence in range(first, last):
        side = spans.width[spans.ptr[sentence + 1] - 1] + 1
        for place in range(corner, corner + side * side):
            rows.row_at[place] = 0
        for span in range(spans.ptr[sentence], spans.ptr[sentence + 1]):
            start, width = spans.start[span], spans.width[span]
            row, end = ends[width], start + width
            ends[width] += 1
            rows.row_at[corner + start * side + end] = row
            rows.row_at[corner + end * side + start] = row
            rows.span[row], rows.corner[row], rows.side[row] = span, corner, side
            rows.token[row] = token + start
        corner, token = corner + side * side, token + side - 1
    chart.exponent[0] = EMPTY
    return longest


@kernel
def _list_splits(
    layout: Layout, spans: Spans, chart: CoreChart, rows: Directory, row: int
) -> tuple[int, int]:
    """List a row's splits. Return their number, and the exponent that their factors are under."""
    start, width = spans.start[rows.span[row]], spans.width[rows.span[row]]
    lefts = rows.corner[row] + start * rows.side[row] + start
    rights, count, largest = lefts + width * rows.side[row], 0, EMPTY
    for split in range(1, width):
        left, right = rows.row_at[np.uint64(lefts + split)], rows.row_at[np.uint64(rights + split)]
        exponent = chart.exponent[left] + chart.exponent[right]
        place = np.uint64(count)
        chart.left[place], chart.right[place] = (
            left * layout.role_stride,
            right * layout.role_stride,
        )
        chart.live[place] = exponent
        largest = max(largest, exponent)
        count += exponent > EMPTY // 2
    for listed in range(np.uint64(count)):
        chart.factor[listed] = power_of_two(chart.live[listed] - largest)
    return count, largest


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
    stride = core.layout.role_stride
    for entry in range(entries.ptr[owner], entries.ptr[owner + 1]):
        at = (core.layout.pairs + entries.child[entry]) * stride
        add_scaled(
            chart.roles, row * stride, core.weights, at, stride, entries.value[entry] * scale
        )


@kernel
def _fill_row(
    core: Core, lattice: Lattice, classes: Entries, chart: CoreChart, rows: Directory, row: int
) -> None:
    """Sum a row's pairs, choose its scale, and begin its roles with its entries."""
    layout, span = core.layout, rows.span[row]
    at, weight = row * layout.pair_stride, np.float64(lattice.spans.weight[span])
    splits, exponent = _list_splits(layout, lattice.spans, chart, rows, row)
    factored_inside(layout, chart, splits, at)
    total = weight * row_sum(chart.pairs, at, layout.pairs)
    scale = exponent + max(math.frexp(total)[1], -60) if total > 0 else EMPTY
    is_token, largest = lattice.spans.width[span] == 1, _largest(lattice.fixed, span)
    if is_token:
        largest = max(largest, _largest(classes, rows.token[row]))
    if largest > 0:
        scale = max(scale, math.frexp(weight * largest)[1])
    chart.exponent[row] = scale
    factor = weight * power_of_two(exponent - scale) if total > 0 else 0.0
    copy_scaled(chart.pairs, at, at, layout.pairs, factor)
    clear(chart.roles, row * layout.role_stride, layout.role_stride)
    _add_entries(core, chart, row, lattice.fixed, span, weight * power_of_two(-scale))
    if is_token:
        _add_entries(core, chart, row, classes, rows.token[row], weight * power_of_two(-scale))


@kernel
def _inside(
    core: Core, lattice: Lattice, classes: Entries, chart: CoreChart, rows: Directory, longest: int
) -> None:
    layout = core.layout
    for width in range(1, longest + 1):
        first, last = chart.first_row[width - 1], chart.first_row[width]
        for row in range(first, last):
            _fill_row(core, lattice, classes, chart, rows, row)
        if width > 1:
            add_product(
                chart.roles,
                (first * layout.role_stride, layout.role_stride),
                chart.pairs,
                (first * layout.pair_stride, layout.pair_stride, 1),
                core.weights,
                (0, layout.role_stride),
                (last - first, layout.pairs, layout.roles),
            )


@kernel
def _finish_root(core: Core, chart: CoreChart, row: int) -> float:
    """Add the pairs to the start symbol's column, which the products leave out, and return it."""
    layout = core.layout
    at = row * layout.role_stride + layout.roles
    total = np.float64(chart.roles[at])
    for pair in range(layout.pairs):
        weight = np.float64(core.weights[pair * layout.role_stride + layout.roles])
        total += weight * chart.pairs[row * layout.pair_stride + pair]
    chart.roles[at] = total
    return total


@kernel
def _count_entries(
    core: Core, chart: CoreChart, row: int, entries: Entries, owner: int, scale: float, out: Array
) -> None:
    stride = core.layout.role_stride
    for entry in range(entries.ptr[owner], entries.ptr[owner + 1]):
        at = (core.layout.pairs + entries.child[entry]) * stride
        add_scaled(out, at, chart.role_outside, row * stride, stride, entries.value[entry] * scale)


@kernel
def _count_row(
    core: Core,
    lattice: Lattice,
    classes: Entries,
    chart: CoreChart,
    rows: Directory,
    row: int,
    results: Results,
) -> None:
    span, stride = rows.span[row], core.layout.role_stride
    scale = lattice.spans.weight[span] * power_of_two(-chart.exponent[row])
    _count_entries(core, chart, row, lattice.fixed, span, scale, results.gradient)
    if lattice.spans.width[span] == 1:
        token = rows.token[row]
        _count_entries(core, chart, row, classes, token, scale, results.gradient)
        for entry in range(classes.ptr[token], classes.ptr[token + 1]):
            at = (core.layout.pairs + classes.child[entry]) * stride
            above = dot(chart.role_outside, row * stride, core.weights, at, stride)
            results.uses[entry] = above * classes.value[entry] * scale


@kernel
def _hand_down(
    core: Core, spans: Spans, chart: CoreChart, rows: Directory, first: int, last: int, out: Array
) -> None:
    """Pass the outside values of the packed rows ``first:last`` on to their children."""
    layout = core.layout
    stride, pair_stride = layout.role_stride, layout.pair_stride
    clear(chart.pair_outside, 0, (last - first) * pair_stride)
    add_product(
        chart.pair_outside,
        (0, pair_stride),
        chart.role_outside,
        (first * stride, stride, 1),
        core.transposed,
        (0, 2 * pair_stride),
        (last - first, layout.roles, layout.pairs),
    )
    for row in range(first, last):
        at, above = (row - first) * pair_stride, chart.role_outside[row * stride + layout.roles]
        for pair in range(layout.pairs if above > 0 else 0):
            chart.pair_outside[at + pair] += above * core.weights[pair * stride + layout.roles]
            if len(out):
                out[pair * stride + layout.roles] += above * chart.pairs[row * pair_stride + pair]
        splits, exponent = _list_splits(layout, spans, chart, rows, row)
        factor = spans.weight[rows.span[row]] * power_of_two(exponent - chart.exponent[row])
        copy_scaled(chart.pair_outside, at, at, layout.pairs, factor)
        factored_outside(layout, chart, splits, at)


@kernel
def _outside(
    core: Core,
    lattice: Lattice,
    classes: Entries,
    chart: CoreChart,
    rows: Directory,
    longest: int,
    negligible: float,
    results: Results,
) -> None:
    """Rows that matter are packed toward the chart's end, over rows that are done with."""
    layout, counting = core.layout, len(results.gradient) > 0
    stride, pair_stride = layout.role_stride, layout.pair_stride
    end = packed = chart.first_row[longest]
    for width in range(longest, 0, -1):
        before = packed
        for row in range(chart.first_row[width] - 1, chart.first_row[width - 1] - 1, -1):
            chance = dot(chart.role_outside, row * stride, chart.roles, row * stride, stride)
            results.posterior[rows.span[row]] = chance
            if chance > negligible and counting:
                _count_row(core, lattice, classes, chart, rows, row, results)
            if chance > negligible and width > 1:
                packed -= 1
                copy_scaled(chart.role_outside, packed * stride, row * stride, stride, 1.0)
                copy_scaled(chart.pairs, packed * pair_stride, row * pair_stride, layout.pairs, 1.0)
                rows.span[packed], rows.corner[packed] = rows.span[row], rows.corner[row]
                rows.side[packed], chart.exponent[packed] = rows.side[row], chart.exponent[row]
        _hand_down(core, lattice.spans, chart, rows, packed, before, results.gradient)
    for first in range(packed, end if counting else packed, _ROWS_IN_CACHE):
        add_product(
            results.gradient,
            (0, stride),
            chart.pairs,
            (first * pair_stride, 1, pair_stride),
            chart.role_outside,
            (first * stride, stride),
            (layout.pairs, min(_ROWS_IN_CACHE, end - first), layout.roles),
        )


@kernel
def listed_pass(
    core: Core,
    lattice: Lattice,
    classes: Entries,
    groups: Array,
    chart: CoreChart,
    rows: Directory,
    negligible: float,
    results: Results,
) -> None:
    """Sentences ``groups[g]:groups[g + 1]`` share a chart. ``classes`` has each token's entries.

    A span whose posterior is under ``negligible`` is given no counts.
    """
    spans, stride, token = lattice.spans, core.layout.role_stride, 0
    mode = swap_float_mode(FLUSH_DENORMALS)
    for group in range(len(groups) - 1):
        longest = _place_rows(spans, chart, rows, groups[group], groups[group + 1], token)
        _inside(core, lattice, classes, chart, rows, longest)
        if len(results.posterior):
            clear(chart.role_outside, 0, chart.first_row[longest] * stride)
        corner = 0
        for sentence in range(groups[group], groups[group + 1]):
            length = spans.width[spans.ptr[sentence + 1] - 1]
            root = np.int64(rows.row_at[corner + length])
            value = _finish_root(core, chart, root)
            results.logprobs[sentence] = np.log2(value) + chart.exponent[root]
            if value > 0 and len(results.posterior):
                chart.role_outside[root * stride + core.layout.roles] = 1 / value
            corner, token = corner + (length + 1) ** 2, token + length
        if len(results.posterior):
            _outside(core, lattice, classes, chart, rows, longest, negligible, results)
    swap_float_mode(mode)
