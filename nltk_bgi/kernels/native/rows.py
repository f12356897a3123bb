"""Row operations and a matrix product on flat float32 arrays, addressed by offset.

A sentence's products have a few dozen rows, so BLAS would spend its time packing the weights.
Every length here is a multiple of ``LANES``. ``at`` and ``to`` are offsets into an array.
"""

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.simd import (
    LANES,
    aligned_zeros,
    lane_sum,
    load,
    load_one,
    repeat,
    store,
    times,
    times_plus,
)

PANEL = 2 * LANES  # The columns of a product that are summed together.


def in_panels(matrix: Array) -> Array:
    """Flat [panel, row, column in the panel]. Its columns must make whole panels.

    A product then reads it from front to back, so the processor fetches it ahead (Goto and van de
    Geijn 2008). With few rows on the left, that is a third faster.
    """
    flat, n_rows = aligned_zeros(matrix.size), len(matrix)
    by_panel = matrix.reshape(n_rows, matrix.shape[1] // PANEL, PANEL).swapaxes(0, 1)
    flat.reshape(by_panel.shape)[:] = by_panel
    return flat


@kernel
def clear(target: Array, at: int, length: int) -> None:
    for lane in range(0, length, LANES):
        store(target, at + lane, repeat(0.0))


@kernel
def copy_scaled(array: Array, to: int, at: int, length: int, factor: float) -> None:
    """``array[to:to + length] = factor * array[at:at + length]``"""
    for lane in range(0, length, LANES):
        store(array, to + lane, times(load(array, at + lane), repeat(factor)))


@kernel
def add_scaled(target: Array, to: int, source: Array, at: int, length: int, factor: float) -> None:
    """``target[to:to + length] += factor * source[at:at + length]``"""
    for lane in range(0, length, LANES):
        total = times_plus(load(source, at + lane), repeat(factor), load(target, to + lane))
        store(target, to + lane, total)


@kernel
def dot(first: Array, first_at: int, second: Array, second_at: int, length: int) -> float:
    total = repeat(0.0)
    for lane in range(0, length, LANES):
        total = times_plus(load(first, first_at + lane), load(second, second_at + lane), total)
    return lane_sum(total)


@kernel
def row_sum(array: Array, at: int, length: int) -> float:
    total = repeat(0.0)
    for lane in range(0, length, LANES):
        total = times_plus(load(array, at + lane), repeat(1.0), total)
    return lane_sum(total)


@kernel
def add_product(
    out: Array,
    out_view: tuple[int, int],
    left: Array,
    left_view: tuple[int, int, int],
    right: Array,
    right_view: tuple[int, int, int],
    shape: tuple[int, int, int],
) -> None:
    """``out[rows, columns] += left[rows, depth] @ right[depth, columns]``

    A view is an offset and a stride between rows; ``left`` has one between columns too, so it may
    be transposed. ``right`` has a factor on the column at which each panel begins: 1 if it lies by
    rows, or its depth if it comes from ``in_panels``.

    Tiles of four rows by two vectors, ``near`` and ``far``, stay in registers. A tile that passes
    the edge repeats its last row or vector, and stores the same sums twice.
    """
    rows, depth, columns = shape
    out_at, out_stride = out_view
    left_at, left_stride, left_step = left_view
    right_at, right_stride, panel_factor = right_view
    for near in range(0, columns, PANEL):
        far = min(near + LANES, columns - LANES)
        near_at = right_at + near * panel_factor
        far_at = near_at + far - near
        for row in range(0, rows, 4):
            row1 = min(row + 1, rows - 1)
            row2 = min(row + 2, rows - 1)
            row3 = min(row + 3, rows - 1)
            to0, to1 = out_at + row * out_stride, out_at + row1 * out_stride
            to2, to3 = out_at + row2 * out_stride, out_at + row3 * out_stride
            at0, at1 = left_at + row * left_stride, left_at + row1 * left_stride
            at2, at3 = left_at + row2 * left_stride, left_at + row3 * left_stride
            near0, far0 = load(out, to0 + near), load(out, to0 + far)
            near1, far1 = load(out, to1 + near), load(out, to1 + far)
            near2, far2 = load(out, to2 + near), load(out, to2 + far)
            near3, far3 = load(out, to3 + near), load(out, to3 + far)
            for step in range(depth):
                first = load(right, near_at + step * right_stride)
                second = load(right, far_at + step * right_stride)
                weight = load_one(left, at0 + step * left_step)
                near0, far0 = times_plus(weight, first, near0), times_plus(weight, second, far0)
                weight = load_one(left, at1 + step * left_step)
                near1, far1 = times_plus(weight, first, near1), times_plus(weight, second, far1)
                weight = load_one(left, at2 + step * left_step)
                near2, far2 = times_plus(weight, first, near2), times_plus(weight, second, far2)
                weight = load_one(left, at3 + step * left_step)
                near3, far3 = times_plus(weight, first, near3), times_plus(weight, second, far3)
            store(out, to0 + near, near0)
            store(out, to0 + far, far0)
            store(out, to1 + near, near1)
            store(out, to1 + far, far1)
            store(out, to2 + near, near2)
            store(out, to2 + far, far2)
            store(out, to3 + near, near3)
            store(out, to3 + far, far3)
