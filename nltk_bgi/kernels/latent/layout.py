"""The arrays of a grammar's latent core, and of its chart, in the layout of the float32 kernels.

A *dense* core has every rule ``X_i -> X_j X_k`` (Lari and Young 1990). A *factored* core has
``X_i -> L_i R_i``, and picks the two children independently (Liu, Yang, Kim and Tu 2023).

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
from nltk_bgi.kernels.native.rows import PANEL, in_panels
from nltk_bgi.kernels.native.simd import LANES, aligned_zeros, padded

# A row is scaled up by at most 2 ** 60, about the root of the largest float32, so that the factor
# cannot overflow.
MIN_ROW_SHIFT = -60

_SPAN_OVERHEAD = 50_000  # A rough allowance for the work on a span that is not in the products.

_Block = tuple[slice, slice]  # Rows and columns.


class Layout(NamedTuple):
    """Sizes. ``pairs`` and ``roles`` are padded to whole vectors."""

    dense: bool
    size: int  # n, the number of latent symbols.
    padded_size: int
    pairs: int
    roles: int
    pair_stride: int  # From one row of pairs to the next.
    role_stride: int  # Likewise. The column after the roles is the start symbol's.

    @classmethod
    def of(cls, size: int, dense: bool) -> "Layout":
        padded_size = padded(size)
        pairs = padded(size * size) if dense else padded_size
        roles = padded_size if dense else 2 * padded_size
        return cls(dense, size, padded_size, pairs, roles, pairs + LANES, roles + LANES)

    @property
    def used_pairs(self) -> int:
        """Without the padding."""
        return self.size**2 if self.dense else self.size

    @property
    def work_per_span(self) -> float:
        """Roughly, in float32 operations: the inside, outside and gradient products take 2 each."""
        return 6.0 * self.pairs * self.roles + _SPAN_OVERHEAD

    def blocks(self, symbols: int) -> list[tuple[_Block, _Block]]:
        """Each block of a compact table with so many base symbols, and where it lies if padded."""
        size, n_pairs = self.size, self.used_pairs
        n_sides = 1 if self.dense else 2

        def band(compact_at: int, padded_at: int, length: int) -> tuple[slice, slice]:
            return slice(compact_at, compact_at + length), slice(padded_at, padded_at + length)

        rows = [band(0, 0, n_pairs), band(n_pairs, self.pairs, symbols)]
        columns = [band(side * size, side * self.padded_size, size) for side in range(n_sides)]
        columns.append(band(n_sides * size, self.roles, 1))  # The start symbol.
        return [
            ((compact_rows, compact_columns), (padded_rows, padded_columns))
            for compact_rows, padded_rows in rows
            for compact_columns, padded_columns in columns
        ]


class Core(NamedTuple):
    layout: Layout
    weights: Array  # Flat [pairs + base symbols, role_stride]
    pair_weights: Array  # [pairs, roles] of those, in panels.
    # [roles, pairs] in panels: the same, for the outside pass. From column `pair_stride` on, a
    # dense core has them again with each pair's two children swapped.
    transposed: Array


def new_core(layout: Layout, table: Array, symbols: int) -> Core:
    """Lay out a compact table: [pairs + base symbols, roles + 1], the start symbol last.

    Base symbols past the table's end are no children.
    """
    flat_weights = aligned_zeros((layout.pairs + symbols) * layout.role_stride)
    weights = flat_weights.reshape(-1, layout.role_stride)
    for compact_block, padded_block in layout.blocks(len(table) - layout.used_pairs):
        weights[padded_block] = table[compact_block]
    n_columns = 2 * layout.pair_stride if layout.dense else padded(layout.pairs, PANEL)
    transposed = np.zeros((layout.roles, n_columns), np.float32)
    transposed[:, : layout.pairs] = weights[: layout.pairs, : layout.roles].T
    if layout.dense:
        swapped = np.arange(layout.used_pairs).reshape(layout.size, -1).T.ravel()
        transposed[:, layout.pair_stride + swapped] = transposed[:, : layout.used_pairs]
    pair_weights = weights[: layout.pairs, : padded(layout.roles, PANEL)]
    return Core(layout, flat_weights, in_panels(pair_weights), in_panels(transposed))


def compact_table(layout: Layout, flat: Array) -> Array:
    """Undo the padding of an array shaped like ``Core.weights``."""
    weights = flat.reshape(-1, layout.role_stride)
    blocks = layout.blocks(len(weights) - layout.pairs)
    (last_rows, last_columns), _ = blocks[-1]
    table = np.empty((last_rows.stop, last_columns.stop), np.float32)
    for compact_block, padded_block in blocks:
        table[compact_block] = weights[padded_block]
    return table


class CoreChart(NamedTuple):
    """A row for each span, ordered by width, so that a width is one matrix product.

    A row's inside probabilities are those stored times ``2 ** exponent[row]``. Outside values are
    derivatives of the log probability by the stored values, so inside times outside is a posterior.
    """

    width_ptr: Array  # Where each width's rows begin, as `every_span` and `listed_spans` define.
    exponent: Array  # [row]
    pairs: Array  # Flat [row, pair_stride]
    roles: Array  # Flat [row, role_stride]
    role_outside: Array  # Like `roles`.
    pair_outside: Array  # For the rows of one width.
    scratch: Array  # An integer for each token.
    left: Array  # [split] of the current row: the offset of the left child in `roles`.
    right: Array  # [split]
    factor: Array  # [split]: brings the children's product to the row's scale.


def new_core_chart(layout: Layout, length: int) -> CoreChart:
    """Room for every span of one sentence."""
    n_spans = length * (length + 1) // 2
    return CoreChart(
        width_ptr=np.zeros(length + 2, np.int64),
        exponent=np.zeros(n_spans, np.int64),
        pairs=aligned_zeros(n_spans * layout.pair_stride),
        roles=aligned_zeros(n_spans * layout.role_stride),
        role_outside=aligned_zeros(n_spans * layout.role_stride),
        pair_outside=aligned_zeros(length * 2 * layout.pair_stride),
        scratch=np.zeros(length, np.int64),
        left=np.zeros(length, np.int64),
        right=np.zeros(length, np.int64),
        factor=np.zeros(length, np.float32),
    )
