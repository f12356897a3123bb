"""The split loops of a factored core: ``X_i -> L_i R_i``, one elementwise product a split."""

from nltk_bgi.kernels.latent.layout import CoreChart, Layout
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.simd import LANES, load, load_one, repeat, store, times, times_plus


@kernel
def factored_inside(layout: Layout, chart: CoreChart, n_splits: int, pairs_at: int) -> None:
    """``pairs[i] = sum of left[L_i] * right[R_i] * factor``, over the chart's listed splits.

    It sums two vectors at a time, ``near`` and ``far``. An odd last one is both.
    """
    roles = chart.roles
    for near in range(0, layout.padded_size, 2 * LANES):
        far = min(near + LANES, layout.padded_size - LANES)
        near_sum, far_sum = repeat(0.0), repeat(0.0)
        for split in range(n_splits):
            left, right = chart.left[split], chart.right[split] + layout.padded_size
            factor = load_one(chart.factor, split)
            near_left = times(load(roles, left + near), factor)
            far_left = times(load(roles, left + far), factor)
            near_sum = times_plus(near_left, load(roles, right + near), near_sum)
            far_sum = times_plus(far_left, load(roles, right + far), far_sum)
        store(chart.pairs, pairs_at + near, near_sum)
        store(chart.pairs, pairs_at + far, far_sum)


@kernel
def factored_outside(layout: Layout, chart: CoreChart, n_splits: int, outside_at: int) -> None:
    """Add to each child's outside values: the pairs' outside values times its sibling's inside."""
    roles, outside = chart.roles, chart.role_outside
    for split in range(n_splits):
        factor = load_one(chart.factor, split)
        for lane in range(0, layout.padded_size, LANES):
            left = chart.left[split] + lane
            right = chart.right[split] + layout.padded_size + lane
            pair_outside = times(load(chart.pair_outside, outside_at + lane), factor)
            store(outside, left, times_plus(pair_outside, load(roles, right), load(outside, left)))
            store(outside, right, times_plus(pair_outside, load(roles, left), load(outside, right)))
