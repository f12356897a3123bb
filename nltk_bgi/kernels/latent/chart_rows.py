"""What the passes over every span and over listed spans both do to a chart's rows."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.latent.layout import Core, CoreChart, Layout
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.rows import add_product, copy_scaled

_BATCH_ROWS = 128  # The gradient's product reads its rows many times, so they should stay in cache.


@kernel
def root_inside(core: Core, chart: CoreChart, row: int) -> float:
    """The start symbol's inside value, on the row's scale. The products leave its pairs out."""
    layout = core.layout
    start_column = layout.roles
    total = np.float64(chart.roles[row * layout.role_stride + start_column])
    for pair in range(layout.pairs):
        weight = np.float64(core.weights[pair * layout.role_stride + start_column])
        total += weight * chart.pairs[row * layout.pair_stride + pair]
    return total


@kernel
def move_row(layout: Layout, chart: CoreChart, row: int, to: int) -> None:
    """Copy what the outside and gradient products read of a row."""
    stride, pair_stride = layout.role_stride, layout.pair_stride
    copy_scaled(chart.role_outside, to * stride, row * stride, stride, 1.0)
    copy_scaled(chart.pairs, to * pair_stride, row * pair_stride, layout.pairs, 1.0)


@kernel
def add_pair_gradient(
    layout: Layout, chart: CoreChart, first_row: int, end_row: int, gradient: Array
) -> None:
    """``gradient[pair, role] += pairs.T @ role_outside``, over the rows ``first_row:end_row``."""
    stride, pair_stride = layout.role_stride, layout.pair_stride
    for row in range(first_row, end_row, _BATCH_ROWS):
        add_product(
            gradient,
            (0, stride),
            chart.pairs,
            (row * pair_stride, 1, pair_stride),
            chart.role_outside,
            (row * stride, stride, 1),
            (layout.pairs, min(_BATCH_ROWS, end_row - row), layout.roles),
        )
