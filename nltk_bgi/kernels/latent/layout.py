"""The arrays of a grammar's latent core, and of its chart, in the layout of the float32 kernels.

A span first sums *pairs* of children over its splits. One matrix product then turns the pairs, and
whatever the sparse base grammar derives there, into the span's *roles*: its inside probability
under each symbol that can be a child.

========  ===========================  =================================
kind      pairs                        roles
========  ===========================  =================================
factored  n: ``L_i R_i``               2n: each ``L_i``, then each ``R_i``
dense     n * n: ``X_j X_k``           n: each ``X_i``
========  ===========================  =================================
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.simd import LANES, aligned_zeros, padded


class Layout(NamedTuple):
    """Sizes. ``width``, ``pairs`` and ``roles`` are padded to whole vectors."""

    dense: bool
    size: int
    width: int
    pairs: int
    roles: int
    pair_stride: int
    role_stride: int  # The column after the roles is the start symbol's.

    @classmethod
    def of(cls, size: int, dense: bool) -> "Layout":
        width = padded(size)
        pairs, roles = (padded(size * size), width) if dense else (width, 2 * width)
        return cls(dense, size, width, pairs, roles, pairs + LANES, roles + LANES)

    @property
    def used_pairs(self) -> int:
        return self.size**2 if self.dense else self.size

    @property
    def work_per_span(self) -> float:
        """Roughly, in float32 operations, for an inside and an outside pass."""
        return 6.0 * self.pairs * self.roles + 50_000

    def blocks(self, symbols: int) -> list[tuple[tuple[slice, slice], tuple[slice, slice]]]:
        """Where the blocks of a compact table lie in the padded one."""
        size, pairs = self.size, self.used_pairs
        sides = 1 if self.dense else 2
        rows = [(0, 0, pairs), (pairs, self.pairs, symbols)]
        columns = [(side * size, side * self.width, size) for side in range(sides)]
        columns.append((sides * size, self.roles, 1))
        return [
            (
                np.s_[row : row + height, column : column + breadth],
                np.s_[top : top + height, side : side + breadth],
            )
            for row, top, height in rows
            for column, side, breadth in columns
        ]


class Core(NamedTuple):
    layout: Layout
    weights: Array  # [pairs + base symbols, role_stride], flat
    transposed: Array  # [roles, 2 * pair_stride], flat; dense: the pairs by row, then by column


def new_core(layout: Layout, table: Array, symbols: int) -> Core:
    """Lay out a compact table: [pairs + base symbols, roles + 1], the start symbol last.

    Base symbols past the table's end are no children.
    """
    weights = aligned_zeros((layout.pairs + symbols) * layout.role_stride)
    grid = weights.reshape(-1, layout.role_stride)
    for compact, place in layout.blocks(len(table) - layout.used_pairs):
        grid[place] = table[compact]
    transposed = aligned_zeros(layout.roles * 2 * layout.pair_stride)
    turned = transposed.reshape(layout.roles, -1)
    turned[:, : layout.pairs] = grid[: layout.pairs, : layout.roles].T
    if layout.dense:
        swapped = np.arange(layout.size**2).reshape(layout.size, -1).T.ravel()
        turned[:, layout.pair_stride + swapped] = turned[:, : layout.size**2]
    return Core(layout, weights, transposed)


def compact_table(layout: Layout, flat: Array) -> Array:
    """Undo the padding of an array shaped like ``Core.weights``."""
    grid = flat.reshape(-1, layout.role_stride)
    blocks = layout.blocks(len(grid) - layout.pairs)
    table = np.empty([side.stop for side in blocks[-1][0]], np.float32)
    for compact, place in blocks:
        table[compact] = grid[place]
    return table


class CoreChart(NamedTuple):
    """One sentence's rows, ordered by width and then by start, so that a width is one product.

    A row's true values are those stored times ``2 ** exponent[row]``.
    """

    first_row: Array  # [width]
    exponent: Array
    pairs: Array
    roles: Array
    role_outside: Array
    pair_outside: Array  # One width's rows.
    live: Array  # The starts of those rows.
    left: Array  # [split]: offsets into `roles`
    right: Array
    factor: Array


def new_core_chart(layout: Layout, length: int) -> CoreChart:
    spans = length * (length + 1) // 2
    return CoreChart(
        first_row=np.zeros(length + 2, np.int64),
        exponent=np.zeros(spans, np.int64),
        pairs=aligned_zeros(spans * layout.pair_stride),
        roles=aligned_zeros(spans * layout.role_stride),
        role_outside=aligned_zeros(spans * layout.role_stride),
        pair_outside=aligned_zeros(length * 2 * layout.pair_stride),
        live=np.zeros(length, np.int64),
        left=np.zeros(length, np.int64),
        right=np.zeros(length, np.int64),
        factor=np.zeros(length, np.float32),
    )
