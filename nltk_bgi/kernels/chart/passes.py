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
from nltk_bgi.kernels.sparse.grammar import BinaryGrammar, WeightedGrammar
from nltk_bgi.kernels.sparse.inside_outside import Chart, new_chart, sparse_pass, start_entry
from nltk_bgi.kernels.sparse.logspace import CostGrammar, fill_costs

# A thread keeps its chart to save allocating the next, but does not hold on to a huge one.
MAX_CACHED_BYTES = 64 << 20
_FIRST_ENTRIES = 1 << 20  # 20 MB. Room for every symbol over every span is seldom needed.
_GROWTH = 4  # A sentence that overflows the chart is begun again, so the retries should be few.
_NO_POSTERIORS = np.zeros((0, 0), np.float32)
_CACHED_CHARTS = 2  # A taught grammar's students take turns.
_thread_cache = threading.local()


class Pass(NamedTuple):
    logprobs: Array  # [sentence]
    counts: Array  # [rules + 1]: expected counts in the sparse grammar, like its `prob`.
    extra: Array  # The core's gradient, or the loss in bits by deleting each rule.
    chart: Chart  # As the last sentence left it.
    core_chart: CoreChart | None = None


def with_growing_chart(
    grammar: BinaryGrammar, sentences: Sentences, run: Callable[[Chart, int], int]
) -> Chart:
    """Call ``run(chart, first sentence)`` with ever larger charts until it reaches the end.

    ``run`` returns the sentence at which the chart ran out of room.
    """
    length = int(sentences.lengths.max(initial=1))
    max_entries = length * (length + 1) // 2 * grammar.symbols
    n_entries, next_sentence = min(max_entries, _FIRST_ENTRIES), 0
    while True:
        chart = new_chart(grammar, length, n_entries)
        next_sentence = run(chart, next_sentence)
        if next_sentence == sentences.size:
            return chart
        n_entries = min(max_entries, n_entries * _GROWTH)


def _core_chart(layout: Layout, length: int) -> CoreChart:
    """This thread's last chart of that layout if it fits, else a new one."""
    charts = vars(_thread_cache).setdefault("charts", {})
    cached_length, chart = charts.get(layout, (-1, None))
    if cached_length < length:
        chart = new_core_chart(layout, length)
        if len(charts) == _CACHED_CHARTS and layout not in charts:
            charts.clear()
        if chart.roles.nbytes <= MAX_CACHED_BYTES / _CACHED_CHARTS:
            charts[layout] = length, chart
    return chart


def run_sparse(
    model: WeightedGrammar, sentences: Sentences, count: bool, deletion_losses: bool = False
) -> Pass:
    """An inside pass in float64, and an outside pass too if ``count``."""
    logprobs = np.empty(sentences.size)
    counts = np.zeros(len(model.prob) if count else 0)
    losses = np.zeros((2 if deletion_losses else 0, len(counts)))

    def run(chart: Chart, first: int) -> int:
        return sparse_pass(model, chart, sentences, first, logprobs, counts, losses)

    chart = with_growing_chart(model.grammar, sentences, run)
    loss_in_bits = losses[0] / np.log(2) if deletion_losses else np.zeros(0)
    return Pass(logprobs, counts, loss_in_bits, chart)


def run_latent(
    model: WeightedGrammar,
    core: Core,
    sentences: Sentences,
    count: bool,
    pair_posteriors: Array = _NO_POSTERIORS,
) -> Pass:
    """As ``run_sparse``, for a core over the base grammar ``model``.

    Given ``pair_posteriors`` [span, pair], it fills them for one sentence, and has no gradient.
    """
    logprobs = np.empty(sentences.size)
    counts = np.zeros(len(model.prob) if count else 0)
    with_gradient = count and pair_posteriors is _NO_POSTERIORS
    gradient = aligned_zeros(len(core.weights) if with_gradient else 0)
    chart = _core_chart(core.layout, int(sentences.lengths.max(initial=1)))

    def run(base: Chart, first: int) -> int:
        return latent_pass(
            model, base, sentences, first, logprobs, counts, core, chart, gradient, pair_posteriors
        )

    base = with_growing_chart(model.grammar, sentences, run)
    return Pass(logprobs, counts, gradient, base, chart)


def run_logspace(
    model: CostGrammar, sentence: Sentences, crossing: Array | None = None
) -> tuple[float, Chart]:
    """log2 of one sentence's probability, or of its best parse's; and its chart.

    ``crossing`` [start, end] flags the spans that may be no constituent.
    """

    def run(chart: Chart, _: int) -> int:
        if crossing is not None:
            chart.crossing[:] = crossing[span_ends(len(sentence.tokens))]
        had_room = fill_costs(model, chart, sentence.tokens)
        return 1 if had_room else 0

    chart = with_growing_chart(model.grammar, sentence, run)
    root = start_entry(chart, len(sentence.tokens))
    logprob = 1 - chart.value[root] if root >= 0 else -np.inf  # A value is its cost plus one.
    return logprob, chart
