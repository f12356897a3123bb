"""Running the chart kernels over sentences: memory, and the results as arrays."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.latent.every_span import latent_pass
from nltk_bgi.kernels.latent.layout import Core, CoreChart, Layout, new_core_chart
from nltk_bgi.kernels.native.simd import aligned_zeros
from nltk_bgi.kernels.sentences import Sentences, span_ends
from nltk_bgi.kernels.sparse.closure import Closure, eliminate
from nltk_bgi.kernels.sparse.grammar import BinaryGrammar
from nltk_bgi.kernels.sparse.logspace import Costed, fill_costs
from nltk_bgi.kernels.sparse.sums import (
    Chart,
    Weighted,
    new_chart,
    sparse_pass,
    start_entry,
)

_KEPT_BYTES = 64 << 20  # A thread keeps a core chart up to this size for its next call.
_NO_USES = np.zeros((0, 0), np.float32)
_local = threading.local()


class Pass(NamedTuple):
    logprobs: Array
    counts: Array  # Of the sparse grammar's rules, then of its links.
    extra: Array  # The core's gradient, or the loss by deleting each rule.
    chart: Chart  # As the last sentence left it.
    core_chart: CoreChart | None = None


def weigh(grammar: BinaryGrammar, prob: Array) -> Weighted:
    prob, steps, children = np.append(prob, 1.0), grammar.by_child, grammar.unary_children
    if grammar.cyclic:
        child = np.repeat(np.arange(grammar.symbols), np.diff(steps.ptr))
        unary = eliminate(steps.parent, child, prob[steps.rule], grammar.symbols)
    else:
        bounds = steps.ptr[children], steps.ptr[children + 1]
        unary = Closure(children, np.ones(len(children)), *bounds, steps.parent, prob[steps.rule])
    return Weighted(grammar, prob, unary)


def with_room(
    grammar: BinaryGrammar, sentences: Sentences, run: Callable[[Chart, int], int]
) -> Chart:
    """Call ``run(chart, first sentence)`` with ever larger charts until it reaches the end."""
    length = int(sentences.lengths.max(initial=1))
    spans = length * (length + 1) // 2
    entries, done = min(spans * grammar.symbols, 1 << 20), 0
    while True:
        chart = new_chart(grammar, length, entries)
        done = run(chart, done)
        if done == sentences.size:
            return chart
        entries = min(spans * grammar.symbols, entries * 4)


def _core_chart(layout: Layout, length: int) -> CoreChart:
    kept = getattr(_local, "kept", None)
    if kept is not None and kept[0] == layout and len(kept[1].left) >= length:
        return kept[1]
    chart = new_core_chart(layout, length)
    if chart.roles.nbytes <= _KEPT_BYTES:
        _local.kept = layout, chart
    return chart


def run_sparse(model: Weighted, sentences: Sentences, count: bool, lose: bool = False) -> Pass:
    logprobs, counts = np.empty(sentences.size), np.zeros(len(model.prob) * count)
    losses = np.zeros((2 * lose, len(counts)))
    chart = with_room(
        model.grammar,
        sentences,
        lambda chart, first: sparse_pass(model, chart, sentences, first, logprobs, counts, losses),
    )
    return Pass(logprobs, counts, losses[:1].ravel() / np.log(2), chart)


def run_latent(
    model: Weighted, core: Core, sentences: Sentences, count: bool, uses: Array = _NO_USES
) -> Pass:
    """With ``uses`` [span, pair], one sentence's posteriors go there, and there is no gradient."""
    logprobs, counts = np.empty(sentences.size), np.zeros(len(model.prob) * count)
    gradient = aligned_zeros(len(core.weights) * (count and uses is _NO_USES))
    rows = _core_chart(core.layout, int(sentences.lengths.max(initial=1)))
    chart = with_room(
        model.grammar,
        sentences,
        lambda chart, first: latent_pass(
            model, chart, sentences, first, logprobs, counts, core, rows, gradient, uses
        ),
    )
    return Pass(logprobs, counts, gradient, chart, rows)


def costed(model: Weighted, summing: bool) -> Costed:
    with np.errstate(divide="ignore"):
        return Costed(model.grammar, np.maximum(-np.log2(model.prob), 0), model.unary, summing)


def run_logspace(
    model: Costed, sentence: Sentences, crossing: Array | None = None
) -> tuple[float, Chart]:
    """log2 of one sentence's probability, or of its best parse's.

    ``crossing`` [start, end] flags the spans that may be no constituent.
    """

    def fill(chart: Chart, _: int) -> int:
        if crossing is not None:
            chart.crossing[:] = crossing[span_ends(len(sentence.tokens))]
        return int(fill_costs(model, chart, sentence.tokens))

    chart = with_room(model.grammar, sentence, fill)
    root = start_entry(chart, len(sentence.tokens))
    return (1 - chart.value[root] if root >= 0 else -np.inf), chart
