"""Running a factored core over a lattice: memory, and the results as arrays."""

import threading
from typing import Any

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import binarize
from nltk_bgi.kernels.chart.passes import MAX_CACHED_BYTES, with_growing_chart
from nltk_bgi.kernels.latent.layout import Core, CoreChart, Layout
from nltk_bgi.kernels.latent.listed_spans import LatticePass, RowIndex, listed_pass
from nltk_bgi.kernels.lattice import Entries, Lattice, Spans
from nltk_bgi.kernels.native.simd import CACHE_LINE, aligned_zeros, padded
from nltk_bgi.kernels.rules import Rules, offsets
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.grammar import index_steps, weigh
from nltk_bgi.kernels.sparse.inside_outside import Chart
from nltk_bgi.kernels.sparse.phrases import list_phrases

SCORES, POSTERIORS, COUNTS = range(3)  # What a pass is for; each gives those before it too.

_ROWS_PER_SYMBOL = 3  # In one chart: a larger core needs more rows to pay for loading its weights.
_MIN_POSTERIOR = 1e-4  # A less likely span adds little to the counts, and costs as much as any.
_thread_cache = threading.local()


def _scratch_floats(sizes: list[int]) -> list[Array]:
    """Aligned arrays of these sizes, whose contents are left over from the thread's last call."""
    bounds = offsets([padded(size, CACHE_LINE) for size in sizes])
    buffer: Any = getattr(_thread_cache, "buffer", ())
    if len(buffer) < bounds[-1]:
        buffer = aligned_zeros(bounds[-1])
        _thread_cache.buffer = buffer if buffer.nbytes <= MAX_CACHED_BYTES else ()
    return [buffer[at : at + size] for at, size in zip(bounds[:-1], sizes, strict=True)]


def _new_chart(layout: Layout, n_rows: int, n_tokens: int, with_outside: bool) -> CoreChart:
    pairs, roles, role_outside, pair_outside, factor = _scratch_floats(
        [
            n_rows * layout.pair_stride,
            n_rows * layout.role_stride,
            n_rows * layout.role_stride if with_outside else 0,
            n_tokens * layout.pair_stride,
            n_tokens,
        ]
    )
    width_ptr, scratch, left, right = np.zeros((4, n_tokens + 2), np.int64)
    exponent = np.zeros(n_rows, np.int64)
    return CoreChart(
        width_ptr, exponent, pairs, roles, role_outside, pair_outside, scratch, left, right, factor
    )


def _group_sentences(spans: Spans, rows_per_chart: int) -> Array:
    """The bounds of runs of sentences, each run with about so many spans."""
    group = spans.ptr[:-1] // rows_per_chart
    first_sentences = np.flatnonzero(np.diff(group, prepend=-1))
    return np.append(first_sentences, len(group))


def run_lattice(core: Core, lattice: Lattice, classes: Entries, purpose: int) -> LatticePass:
    """``classes`` has each token's entries. ``purpose`` is SCORES, POSTERIORS or COUNTS."""
    spans, lengths = lattice.spans, lattice.spans.lengths
    groups = _group_sentences(spans, _ROWS_PER_SYMBOL * core.layout.padded_size)

    def room_for(by_sentence: Array) -> int:
        """The largest group's total, and one more for the chart's empty row."""
        return int(np.add.reduceat(by_sentence, groups[:-1]).max()) + 1

    with_outside, with_counts = purpose >= POSTERIORS, purpose == COUNTS
    result = LatticePass(
        logprobs=np.empty(len(lengths)),
        posterior=np.zeros(len(spans.start) if with_outside else 0, np.float32),
        class_posteriors=np.zeros(len(classes.child) if with_counts else 0, np.float32),
        gradient=aligned_zeros(len(core.weights) if with_counts else 0),
    )
    n_rows = room_for(spans.sizes)
    chart = _new_chart(core.layout, n_rows, room_for(lengths), with_outside)
    row_at = np.empty(room_for((lengths + 1) ** 2), np.uint32)
    rows = RowIndex(row_at, *np.empty((4, n_rows), np.int64))
    listed_pass(core, lattice, classes, groups, chart, rows, _MIN_POSTERIOR, result)
    return result


def phrase_entries(rules: Rules, sentences: Sentences, spans: Spans) -> Entries:
    """Each symbol's inside probability over each span that it derives."""
    model = weigh(index_steps(binarize(rules)), rules.prob)

    def fill(entries: Entries) -> Entries:
        def run(chart: Chart, first: int) -> int:
            return list_phrases(model, chart, sentences, first, spans, entries)

        with_growing_chart(model.grammar, sentences, run)
        return entries

    # The first pass has no room for entries, and only counts them.
    ptr = fill(Entries.none(len(spans.start))).ptr
    return fill(Entries(ptr, np.empty(ptr[-1], np.int32), np.empty(ptr[-1])))
