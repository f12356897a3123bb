"""Running a factored core over a lattice: memory, and the results as arrays."""

import threading
from typing import Any

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import binarize
from nltk_bgi.kernels.chart.passes import weigh, with_room
from nltk_bgi.kernels.latent.layout import Core, CoreChart, Layout
from nltk_bgi.kernels.latent.listed_spans import Directory, Results, listed_pass
from nltk_bgi.kernels.lattice import Entries, Lattice, Spans
from nltk_bgi.kernels.native.simd import aligned_zeros
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.grammar import index_steps
from nltk_bgi.kernels.sparse.phrases import list_phrases

SCORES, POSTERIORS, COUNTS = range(3)  # What a pass is for; each gives those before it too.

_ROWS_PER_SYMBOL = 3  # In one chart: a larger core needs more rows to pay for loading its weights.
_NEGLIGIBLE = 1e-4
_KEPT_BYTES = 64 << 20  # A thread keeps its memory for the next call, up to this much.
_local = threading.local()


def _floats(sizes: list[int]) -> list[Array]:
    """Aligned scratch arrays, whose contents are left over from the last call."""
    bounds = np.cumsum([0, *(-(-size // 16) * 16 for size in sizes)])
    kept: Any = getattr(_local, "kept", ())
    if len(kept) < bounds[-1]:
        kept = aligned_zeros(bounds[-1])
        _local.kept = kept if kept.nbytes <= _KEPT_BYTES else ()
    return [kept[at : at + size] for at, size in zip(bounds, sizes, strict=False)]


def _new_chart(layout: Layout, rows: int, tokens: int, outside: bool) -> CoreChart:
    pairs, roles, role_outside, pair_outside, factor = _floats(
        [
            rows * layout.pair_stride,
            rows * layout.role_stride,
            rows * layout.role_stride * outside,
            tokens * layout.pair_stride,
            tokens,
        ]
    )
    first_row, live, left, right = np.zeros((4, tokens + 2), np.int64)
    exponent = np.zeros(rows, np.int64)
    return CoreChart(
        first_row, exponent, pairs, roles, role_outside, pair_outside, live, left, right, factor
    )


def run_lattice(core: Core, lattice: Lattice, classes: Entries, purpose: int) -> Results:
    spans, lengths = lattice.spans, lattice.spans.lengths
    group = spans.ptr[:-1] // (_ROWS_PER_SYMBOL * core.layout.width)
    groups = np.append(np.flatnonzero(np.diff(group, prepend=-1)), len(lengths))
    rows, tokens, places = (
        int(np.add.reduceat(sizes, groups[:-1]).max()) + 1
        for sizes in (spans.sizes, lengths, (lengths + 1) ** 2)
    )
    results = Results(
        np.empty(len(lengths)),
        np.zeros(len(spans.start) * (purpose >= POSTERIORS), np.float32),
        np.zeros(len(classes.child) * (purpose == COUNTS), np.float32),
        aligned_zeros(len(core.weights) * (purpose == COUNTS)),
    )
    chart = _new_chart(core.layout, rows, tokens, purpose > SCORES)
    directory = Directory(np.empty(places, np.uint32), *np.empty((4, rows), np.int64))
    listed_pass(core, lattice, classes, groups, chart, directory, _NEGLIGIBLE, results)
    return results


def phrase_entries(rules: Rules, sentences: Sentences, spans: Spans) -> Entries:
    """Each symbol's inside probability over each span that it derives."""
    model = weigh(index_steps(binarize(rules)), rules.prob)

    def fill(entries: Entries) -> Entries:
        with_room(
            model.grammar,
            sentences,
            lambda chart, first: list_phrases(
                model, chart, sentences, first, spans[:3], tuple(entries)
            ),
        )
        return entries

    ptr = fill(Entries.none(len(spans.start))).ptr
    return fill(Entries(ptr, np.empty(ptr[-1], np.int32), np.empty(ptr[-1])))
