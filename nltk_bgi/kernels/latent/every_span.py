"""Inside-outside (Lari and Young 1990) in float32, for a core over a sparse base grammar.

The base grammar's chart is filled first, and its entries are children of the core. Outside values
run the other way. The chart holds one sentence, and a span is in row ``width_ptr[width] + start``.
"""

import math

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.latent.chart_rows import add_pair_gradient, move_row, root_inside
from nltk_bgi.kernels.latent.dense_splits import dense_inside, dense_outside
from nltk_bgi.kernels.latent.factored_splits import factored_inside, factored_outside
from nltk_bgi.kernels.latent.layout import MIN_ROW_SHIFT, Core, CoreChart, Layout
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
from nltk_bgi.kernels.sentences import Sentences, span_number
from nltk_bgi.kernels.sparse.grammar import WeightedGrammar
from nltk_bgi.kernels.sparse.inside_outside import (
    EMPTY,
    NONEMPTY,
    Chart,
    inside,
    outside,
    power_of_two,
)

_MIN_POSTERIOR = 1e-7  # A span less likely than float32 can resolve is given no counts.
_MIN_ROOT_VALUE = 2.0**-80  # A sentence this far below its row's scale has lost too much.
_MIN_FLOAT32_EXPONENT = -126  # That of the smallest normal number.


@kernel
def _list_splits(layout: Layout, chart: CoreChart, start: int, width: int, exponent: int) -> int:
    """List the splits that do not vanish beside ``2 ** exponent``, and return how many."""
    n_splits = 0
    for left_width in range(1, width):
        left = chart.width_ptr[left_width] + start
        right = chart.width_ptr[width - left_width] + start + left_width
        shift = chart.exponent[left] + chart.exponent[right] - exponent
        # With no branch: the next split overwrites one that vanishes.
        chart.left[n_splits] = left * layout.role_stride
        chart.right[n_splits] = right * layout.role_stride
        chart.factor[n_splits] = power_of_two(shift)
        n_splits += shift > _MIN_FLOAT32_EXPONENT
    return n_splits


@kernel
def _sum_pairs(layout: Layout, chart: CoreChart, base: Chart, start: int, width: int) -> None:
    """Fill one row's pairs, and choose a scale that suits both them and the base's entries."""
    row, span = chart.width_ptr[width] + start, span_number(start, start + width)
    pairs_at, split_exponent = row * layout.pair_stride, EMPTY
    if not base.crossing[span]:
        for left_width in range(1, width):
            left = chart.width_ptr[left_width] + start
            right = chart.width_ptr[width - left_width] + start + left_width
            split_exponent = max(split_exponent, chart.exponent[left] + chart.exponent[right])
    n_splits = 0
    if split_exponent > NONEMPTY:
        n_splits = _list_splits(layout, chart, start, width, split_exponent)
    if layout.dense:
        dense_inside(layout, chart, n_splits, pairs_at)
    else:
        factored_inside(layout, chart, n_splits, pairs_at)
    total = np.float64(row_sum(chart.pairs, pairs_at, layout.pairs))
    exponent = split_exponent + max(math.frexp(total)[1], MIN_ROW_SHIFT) if total > 0 else EMPTY
    chart.exponent[row] = max(exponent, base.exponent[span])
    if total > 0:
        factor = power_of_two(split_exponent - chart.exponent[row])
        copy_scaled(chart.pairs, pairs_at, pairs_at, layout.pairs, factor)


@kernel
def _core_inside(core: Core, chart: CoreChart, base: Chart, length: int) -> None:
    layout = core.layout
    stride = layout.role_stride
    for width in range(1, length + 1):
        first_row, n_rows = chart.width_ptr[width], length - width + 1
        chart.width_ptr[width + 1] = first_row + n_rows
        for start in range(n_rows):
            _sum_pairs(layout, chart, base, start, width)
            row, span = first_row + start, span_number(start, start + width)
            # roles = the base's entries @ their weights
            clear(chart.roles, row * stride, stride)
            scale = power_of_two(base.exponent[span] - chart.exponent[row])
            for entry in range(base.ptr[span], base.ptr[span + 1]):
                weights_at = (layout.pairs + np.int64(base.symbol[entry])) * stride
                value = base.value[entry] * scale
                add_scaled(chart.roles, row * stride, core.weights, weights_at, stride, value)
        if width > 1:
            # roles += pairs @ their weights
            add_product(
                chart.roles,
                (first_row * stride, stride),
                chart.pairs,
                (first_row * layout.pair_stride, layout.pair_stride, 1),
                core.pair_weights,
                (0, PANEL, layout.pairs),
                (n_rows, layout.pairs, layout.roles),
            )


@kernel
def _core_logprob(core: Core, chart: CoreChart, length: int) -> float:
    """Minus infinity if the sentence has no parse, or if it underflowed."""
    root = chart.width_ptr[length]
    value = root_inside(core, chart, root) if length > 0 else 0.0
    return np.log2(value) + chart.exponent[root] if value > _MIN_ROOT_VALUE else -np.inf


@kernel
def _outside_to_base(
    core: Core, chart: CoreChart, base: Chart, row: int, span: int, gradient: Array
) -> None:
    """Give the base's entries over a span their outside values, and their weights a gradient."""
    stride = core.layout.role_stride
    roles_at = row * stride
    scale = power_of_two(base.exponent[span] - chart.exponent[row])
    for entry in range(base.ptr[span], base.ptr[span + 1]):
        weights_at = (core.layout.pairs + np.int64(base.symbol[entry])) * stride
        entry_outside = dot(chart.role_outside, roles_at, core.weights, weights_at, stride)
        base.outside[entry] = scale * entry_outside
        if len(gradient):
            value = base.value[entry] * scale
            add_scaled(gradient, weights_at, chart.role_outside, roles_at, stride, value)


@kernel
def _outside_to_children(
    core: Core,
    chart: CoreChart,
    base: Chart,
    width: int,
    first_row: int,
    n_rows: int,
    pair_posteriors: Array,
) -> None:
    """Pass on the outside values of one width's packed rows, which lie from ``first_row`` on."""
    layout, starts = core.layout, chart.scratch
    stride, start_column = 2 * layout.pair_stride, layout.roles
    n_roles = layout.size if layout.dense else layout.roles
    n_columns = layout.pair_stride + layout.pairs if layout.dense else layout.pairs
    # pair_outside = role_outside @ the pairs' weights, transposed
    clear(chart.pair_outside, 0, n_rows * stride)
    add_product(
        chart.pair_outside,
        (0, stride),
        chart.role_outside,
        (first_row * layout.role_stride, layout.role_stride, 1),
        core.transposed,
        (0, PANEL, layout.roles),
        (n_rows, n_roles, n_columns),
    )
    is_whole_sentence = chart.width_ptr[width + 1] - chart.width_ptr[width] == 1
    if is_whole_sentence and n_rows == 1:
        root_outside = chart.role_outside[first_row * layout.role_stride + start_column]
        for pair in range(layout.size**2 if layout.dense else layout.size):
            from_root = root_outside * core.weights[pair * layout.role_stride + start_column]
            chart.pair_outside[pair] += from_root
            if layout.dense:
                left, right = pair // layout.size, pair % layout.size
                chart.pair_outside[layout.pair_stride + right * layout.size + left] += from_root
    for index in range(n_rows):
        start = starts[n_rows - 1 - index]  # The rows were packed from the last to the first.
        span = span_number(start, start + width)
        pairs_at, outside_at = (first_row + index) * layout.pair_stride, index * stride
        posterior = dot(chart.pair_outside, outside_at, chart.pairs, pairs_at, layout.pairs)
        base.posterior[span] += posterior
        for pair in range(pair_posteriors.shape[1]):
            pair_outside = chart.pair_outside[outside_at + pair]
            pair_posteriors[span, pair] = pair_outside * chart.pairs[pairs_at + pair]
        exponent = chart.exponent[chart.width_ptr[width] + start]
        n_splits = _list_splits(layout, chart, start, width, exponent) if posterior > 0 else 0
        if layout.dense:
            dense_outside(layout, chart, n_splits, outside_at)
        else:
            factored_outside(layout, chart, n_splits, outside_at)


@kernel
def _core_outside(
    core: Core, chart: CoreChart, base: Chart, length: int, gradient: Array, pair_posteriors: Array
) -> None:
    """Rows that are not negligible are *packed* toward the chart's end, over finished rows.

    The products then skip the rest.
    """
    layout, starts = core.layout, chart.scratch
    stride, start_column = layout.role_stride, layout.roles
    n_spans = chart.width_ptr[length + 1]
    root, first_packed = n_spans - 1, n_spans
    clear(chart.role_outside, 0, n_spans * stride)
    chart.role_outside[root * stride + start_column] = 1 / root_inside(core, chart, root)
    for width in range(length, 0, -1):
        n_rows = 0
        for start in range(length - width, -1, -1):
            row = chart.width_ptr[width] + start
            roles_at = row * stride
            posterior = dot(chart.role_outside, roles_at, chart.roles, roles_at, layout.roles)
            if width == length or posterior > _MIN_POSTERIOR:
                span = span_number(start, start + width)
                _outside_to_base(core, chart, base, row, span, gradient)
                if width > 1:
                    first_packed -= 1
                    move_row(layout, chart, row, first_packed)
                    starts[n_rows] = start
                    n_rows += 1
        _outside_to_children(core, chart, base, width, first_packed, n_rows, pair_posteriors)
    if not len(gradient):
        return
    add_pair_gradient(layout, chart, first_packed, n_spans, gradient)
    root_outside = chart.role_outside[root * stride + start_column]
    for pair in range(layout.pairs):
        pair_inside = chart.pairs[root * layout.pair_stride + pair]
        gradient[pair * stride + start_column] += root_outside * pair_inside


@kernel
def latent_pass(
    model: WeightedGrammar,
    base: Chart,
    sentences: Sentences,
    sentence: int,
    logprobs: Array,
    counts: Array,
    core: Core,
    chart: CoreChart,
    gradient: Array,
    pair_posteriors: Array,
) -> int:
    """As ``sparse_pass``, with ``model`` the base grammar and ``counts`` its expected counts.

    With counts, it also adds to ``gradient``, which is shaped like the core's weights, and fills
    ``pair_posteriors`` [span, pair]. Either may be empty.
    """
    while sentence < len(logprobs) and inside(model, base, sentences, sentence):
        length = sentences.ptr[sentence + 1] - sentences.ptr[sentence]
        float_mode = swap_float_mode(FLUSH_DENORMALS)
        _core_inside(core, chart, base, length)
        logprobs[sentence] = _core_logprob(core, chart, length)
        if len(counts) > 0 and logprobs[sentence] > -np.inf:
            _core_outside(core, chart, base, length, gradient, pair_posteriors)
            outside(model, base, sentences, sentence, counts)
        swap_float_mode(float_mode)
        sentence += 1
    return sentence
