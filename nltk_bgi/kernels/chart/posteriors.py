"""What one sentence's finished chart says of its spans, and of the symbols over them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.kernels.chart.passes import Pass
from nltk_bgi.kernels.sentences import span_ends


class Posteriors(NamedTuple):
    """Spans are in the order of ``span_ends``."""

    length: int
    spans: Array  # [span]: the probability that it is a constituent.
    entries: sparse.csr_array  # [span, symbol], for the symbols outside a factored core.
    pairs: Array  # [span, pair of children], for the core.
    parents: Array  # [pair]: its symbol; of several, the one with the likeliest rule.

    def by_ends(self) -> Array:
        """[start, end]"""
        square = np.zeros((self.length, self.length + 1))
        square[span_ends(self.length)] = self.spans
        return square

    def summed(self, values: Array) -> Array:
        """[span, column]: the sum of the symbols' ``values`` [symbol, column], by their chances."""
        known = self.parents < len(values)  # The engine adds symbols of its own.
        rows = values[np.where(known, self.parents, 0)] * known[:, None]
        return self.entries[:, : len(values)] @ values + self.pairs @ rows


def posteriors_of(done: Pass, length: int) -> Posteriors | None:
    if done.logprobs[0] == -np.inf:
        return None
    chart, spans = done.chart, length * (length + 1) // 2
    ptr = chart.ptr[: spans + 1].astype(np.int32)
    chances = (chart.value[: ptr[-1]] * chart.outside[: ptr[-1]]).astype(np.float32)
    cells = chances, chart.symbol[: ptr[-1]].astype(np.int32), ptr
    entries = sparse.csr_array(cells, shape=(spans, len(chart.cell)))
    no_pairs = np.zeros((spans, 0), np.float32), np.zeros(0, np.int64)
    return Posteriors(length, chart.posterior, entries, *no_pairs)
