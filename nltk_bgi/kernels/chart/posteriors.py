"""What one sentence's finished chart says of its spans, and of the symbols over them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.kernels.chart.passes import Pass
from nltk_bgi.kernels.sentences import span_ends


class Posteriors(NamedTuple):
    """Spans are in the order of ``span_ends``."""

    length: int  # Of the sentence.
    spans: Array  # [span]: the probability that it is a constituent.
    entries: sparse.csr_array  # [span, symbol], for the symbols outside a factored core.
    pairs: Array  # [span, pair of children], for the core.
    parents: Array  # [pair]: its symbol; of several, the one with the likeliest rule.

    def by_ends(self) -> Array:
        """``spans`` as [start, end]."""
        square = np.zeros((self.length, self.length + 1))
        square[span_ends(self.length)] = self.spans
        return square

    def summed(self, values: Array) -> Array:
        """[span, column]: the symbols' ``values`` [symbol, column], weighted by posterior."""
        has_values = self.parents < len(values)  # The symbols that binarization adds have none.
        pair_values = values[np.where(has_values, self.parents, 0)] * has_values[:, None]
        padded = np.zeros((self.entries.shape[1], values.shape[1]), values.dtype)
        padded[: len(values)] = values
        sums, phrases = self.entries @ padded, np.flatnonzero(self.spans)
        sums[phrases] += self.pairs[phrases] @ pair_values
        return sums


def posteriors_of(result: Pass, length: int) -> Posteriors | None:
    """From an inside and an outside pass over one sentence, with no pairs. None without a parse."""
    if result.logprobs[0] == -np.inf:
        return None
    chart, n_spans = result.chart, length * (length + 1) // 2
    ptr = chart.ptr[: n_spans + 1].astype(np.int32)
    n_entries, n_symbols = ptr[-1], len(chart.cell)
    posteriors = (chart.value[:n_entries] * chart.outside[:n_entries]).astype(np.float32)
    symbols = chart.symbol[:n_entries].astype(np.int32)
    return Posteriors(
        length=length,
        spans=chart.posterior,
        entries=sparse.csr_array((posteriors, symbols, ptr), shape=(n_spans, n_symbols)),
        pairs=np.zeros((n_spans, 0), np.float32),
        parents=np.zeros(0, np.int64),
    )
