"""Inside and outside passes in float32 for a dense or factored core over a sparse base grammar."""

import math

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.latent.dense_splits import dense_inside, dense_outside
from nltk_bgi.kernels.latent.factored_splits import factored_inside, factored_outside
from nltk_bgi.kernels.latent.layout import Core, CoreChart, Layout
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.rows import add_product, add_scaled, clear, copy_scaled, dot, row_sum
from nltk_bgi.kernels.native.simd import FLUSH_DENORMALS, swap_float_mode
from nltk_bgi.kernels.sentences import Sentences, span_number
from nltk_bgi.kernels.sparse.sums import (
    EMPTY,
    Chart,
    Weighted,
    inside,
    outside,
    power_of_two,
)

_NEGLIGIBLE = 1e-7  # A span less likely than float32 can resolve is given no counts.
_FAINT = 2.0**-80  # A sentence this far below its span's scale has lost too much to rounding.
_ROWS_IN_CACHE = 128


@kernel
def _list_splits(layout: Layout, chart: CoreChart, start: int, width: int, exponent: int) -> int:
    """List the children of each split that counts, and its scale relative to ``exponent``."""
    count = 0
    for split in range(1, width):
        left = chart.first_row[split] + start
        right = chart.first_row[width - split] + start + split
        shift = chart.exponent[left] + chart.exponent[right] - exponent
        chart.left[count] = left * layout.role_stride
        chart.right[count] = right * layout.role_stride
        chart.factor[count] = power_of_two(shift)
        count += shift > -126
    return count


@kernel
def _sum_pairs(layout: Layout, chart: CoreChart, base: Chart, start: int, width: int) -> None:
    """Fill one row's pairs and choose its scale."""
    row, span = chart.first_row[width] + start, span_number(start, start + width)
    at, exponent = row * layout.pair_stride, EMPTY
    if not base.crossing[span]:
        for split in range(1, width):
            left = chart.exponent[chart.first_row[split] + start]
            right = chart.exponent[chart.first_row[width - split] + start + split]
            exponent = max(exponent, left + right)
    splits = _list_splits(layout, chart, start, width, exponent) if exponent > EMPTY // 2 else 0
    if layout.dense:
        dense_inside(layout, chart, splits, at)
    else:
        factored_inside(layout, chart, splits, at)
    total = np.float64(row_sum(chart.pairs, at, layout.pairs))
    scale = exponent + max(math.frexp(total)[1], -60) if total > 0 else EMPTY
    chart.exponent[row] = max(scale, base.exponent[span])
    if total > 0:
        copy_scaled(chart.pairs, at, at, layout.pairs, power_of_two(exponent - chart.exponent[row]))


@kernel
def core_inside(core: Core, chart: CoreChart, base: Chart, length: int) -> None:
    layout = core.layout
    stride = layout.role_stride
    for width in range(1, length + 1):
        first, rows = chart.first_row[width], length - width + 1
        chart.first_row[width + 1] = first + rows
        for start in range(rows):
            _sum_pairs(layout, chart, base, start, width)
            row, span = first + start, span_number(start, start + width)
            clear(chart.roles, row * stride, stride)
            scale = power_of_two(base.exponent[span] - chart.exponent[row])
            for entry in range(base.ptr[span], base.ptr[span + 1]):
                at, value = (
                    (layout.pairs + np.int64(base.symbol[entry])) * stride,
                    base.value[entry] * scale,
                )
                add_scaled(chart.roles, row * stride, core.weights, at, stride, value)
        if width > 1:
            add_product(
                chart.roles,
                (first * stride, stride),
                chart.pairs,
                (first * layout.pair_stride, layout.pair_stride, 1),
                core.weights,
                (0, stride),
                (rows, layout.pairs, layout.roles),
            )


@kernel
def root_value(core: Core, chart: CoreChart, end: int) -> float:
    """The start symbol over the first ``end`` tokens, on that row's scale."""
    layout, row = core.layout, chart.first_row[end]
    total = np.float64(chart.roles[row * layout.role_stride + layout.roles])
    for pair in range(layout.pairs):
        weight = np.float64(core.weights[pair * layout.role_stride + layout.roles])
        total += weight * chart.pairs[row * layout.pair_stride + pair]
    return total


@kernel
def core_logprob(core: Core, chart: CoreChart, end: int) -> float:
    """log2 of the probability of the first ``end`` tokens; minus infinity if it underflowed."""
    value = root_value(core, chart, end) if end > 0 else 0.0
    return np.log2(value) + chart.exponent[chart.first_row[end]] if value > _FAINT else -np.inf


@kernel
def _pass_to_base(
    core: Core, chart: CoreChart, base: Chart, row: int, span: int, out: Array
) -> None:
    stride = core.layout.role_stride
    scale = power_of_two(base.exponent[span] - chart.exponent[row])
    for entry in range(base.ptr[span], base.ptr[span + 1]):
        at = (core.layout.pairs + np.int64(base.symbol[entry])) * stride
        base.outside[entry] = scale * dot(
            chart.role_outside, row * stride, core.weights, at, stride
        )
        if len(out):
            add_scaled(out, at, chart.role_outside, row * stride, stride, base.value[entry] * scale)


@kernel
def _pass_to_children(
    core: Core, chart: CoreChart, base: Chart, width: int, first: int, rows: int, uses: Array
) -> None:
    """Hand down the outside values of one width's live rows, which lie from row ``first`` on."""
    layout = core.layout
    stride = 2 * layout.pair_stride
    clear(chart.pair_outside, 0, rows * stride)
    add_product(
        chart.pair_outside,
        (0, stride),
        chart.role_outside,
        (first * layout.role_stride, layout.role_stride, 1),
        core.transposed,
        (0, stride),
        (rows, layout.size, layout.pair_stride + layout.pairs)
        if layout.dense
        else (rows, layout.roles, layout.pairs),
    )
    if rows == chart.first_row[width + 1] - chart.first_row[width] == 1:  # The whole sentence.
        above = chart.role_outside[first * layout.role_stride + layout.roles]
        for pair in range(layout.size**2 if layout.dense else layout.size):
            amount = above * core.weights[pair * layout.role_stride + layout.roles]
            chart.pair_outside[pair] += amount
            if layout.dense:
                swapped = pair % layout.size * layout.size + pair // layout.size
                chart.pair_outside[layout.pair_stride + swapped] += amount
    for place in range(rows):
        start, at = chart.live[rows - 1 - place], (first + place) * layout.pair_stride
        chance = dot(chart.pair_outside, place * stride, chart.pairs, at, layout.pairs)
        span = span_number(start, start + width)
        base.posterior[span] += chance
        for pair in range(uses.shape[1]):
            uses[span, pair] = chart.pair_outside[place * stride + pair] * chart.pairs[at + pair]
        exponent = chart.exponent[chart.first_row[width] + start]
        splits = _list_splits(layout, chart, start, width, exponent) if chance > 0 else 0
        if layout.dense:
            dense_outside(layout, chart, splits, place * stride)
        else:
            factored_outside(layout, chart, splits, place * stride)


@kernel
def core_outside(
    core: Core, chart: CoreChart, base: Chart, length: int, out: Array, uses: Array
) -> None:
    """Add to ``out`` the derivative of the log probability by each weight, and put in ``uses``
    [span, pair] each pair's posterior. Either may be empty.

    Rows that matter are packed toward the end of the chart, over rows that are done with, so that
    the products skip the rest.
    """
    layout = core.layout
    stride, pair_stride = layout.role_stride, layout.pair_stride
    spans = packed = chart.first_row[length + 1]
    clear(chart.role_outside, 0, spans * stride)
    chart.role_outside[(spans - 1) * stride + layout.roles] = 1 / root_value(core, chart, length)
    for width in range(length, 0, -1):
        rows = 0
        for start in range(length - width, -1, -1):
            row = chart.first_row[width] + start
            chance = dot(chart.role_outside, row * stride, chart.roles, row * stride, layout.roles)
            if width == length or chance > _NEGLIGIBLE:
                _pass_to_base(core, chart, base, row, span_number(start, start + width), out)
                if width > 1:
                    packed -= 1
                    copy_scaled(chart.role_outside, packed * stride, row * stride, stride, 1.0)
                    copy_scaled(
                        chart.pairs, packed * pair_stride, row * pair_stride, layout.pairs, 1.0
                    )
                    chart.live[rows] = start
                    rows += 1
        _pass_to_children(core, chart, base, width, packed, rows, uses)
    if not len(out):
        return
    for first in range(packed, spans, _ROWS_IN_CACHE):
        shape = layout.pairs, min(_ROWS_IN_CACHE, spans - first), layout.roles
        by_column = first * pair_stride, 1, pair_stride
        add_product(
            out,
            (0, stride),
            chart.pairs,
            by_column,
            chart.role_outside,
            (first * stride, stride),
            shape,
        )
    above = chart.role_outside[(spans - 1) * stride + layout.roles]
    for pair in range(layout.pairs):
        out[pair * stride + layout.roles] += above * chart.pairs[(spans - 1) * pair_stride + pair]


@kernel
def latent_pass(
    model: Weighted,
    base: Chart,
    sentences: Sentences,
    index: int,
    logprobs: Array,
    counts: Array,
    core: Core,
    chart: CoreChart,
    gradient: Array,
    uses: Array,
) -> int:
    """As ``sparse_pass``; ``counts`` is the base grammar's, and ``gradient`` the core's."""
    while index < len(logprobs) and inside(model, base, sentences, index):
        length = sentences.ptr[index + 1] - sentences.ptr[index]
        mode = swap_float_mode(FLUSH_DENORMALS)
        core_inside(core, chart, base, length)
        logprobs[index] = core_logprob(core, chart, length)
        if len(counts) > 0 and logprobs[index] > -np.inf:
            core_outside(core, chart, base, length, gradient, uses)
            outside(model, base, sentences, index, counts)
        swap_float_mode(mode)
        index += 1
    return index
