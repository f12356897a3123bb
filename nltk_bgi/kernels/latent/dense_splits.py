"""The split loops of a dense core: ``X_i -> X_j X_k``, one outer product a split.

Rows of the n by n pairs are not padded. A vector that runs past its row holds zeros when stored,
and when loaded feeds only lanes that no rule reads.
"""

from nltk_bgi.kernels.latent.layout import CoreChart, Layout
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.native.simd import LANES, load, load_one, repeat, store, times, times_plus


@kernel
def dense_inside(layout: Layout, chart: CoreChart, n_splits: int, pairs_at: int) -> None:
    """``pairs[j, k] = sum of left[j] * right[k] * factor``, over the chart's listed splits."""
    roles = chart.roles
    for symbol in range(layout.size):
        for lane in range(0, layout.padded_size, LANES):
            total = repeat(0.0)
            for split in range(n_splits):
                left = load_one(roles, chart.left[split] + symbol)
                right = times(load(roles, chart.right[split] + lane), load_one(chart.factor, split))
                total = times_plus(left, right, total)
            store(chart.pairs, pairs_at + symbol * layout.size + lane, total)


@kernel
def dense_outside(layout: Layout, chart: CoreChart, n_splits: int, outside_at: int) -> None:
    """Add to each child's outside values: the pairs' outside values times its sibling's inside."""
    roles, outside, pair_outside = chart.roles, chart.role_outside, chart.pair_outside
    for lane in range(0, layout.padded_size, LANES):
        for split in range(n_splits):
            left, right = chart.left[split], chart.right[split]
            to_left, to_right = repeat(0.0), repeat(0.0)
            for sibling in range(layout.size):
                at = outside_at + sibling * layout.size + lane
                sibling_first = load(pair_outside, at)
                sibling_second = load(pair_outside, at + layout.pair_stride)
                to_right = times_plus(load_one(roles, left + sibling), sibling_first, to_right)
                to_left = times_plus(load_one(roles, right + sibling), sibling_second, to_left)
            factor = load_one(chart.factor, split)
            store(outside, left + lane, times_plus(to_left, factor, load(outside, left + lane)))
            store(outside, right + lane, times_plus(to_right, factor, load(outside, right + lane)))
