"""Inside-outside for a span-factored model over trees that need not be binary.

A *bracketing* of a sentence is a set of spans of which none crosses another. Its score is the sum
of theirs, and its probability is in proportion to the exponential of that.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.native.jit import kernel


class _Chart(NamedTuple):
    """Each is by [start, end]. The first two are log sums, and the others their derivatives."""

    within: Array  # Of all the bracketings of a span.
    topped: Array  # Of those that have the span itself.
    within_outside: Array
    topped_outside: Array


@kernel
def _untopped(chart: _Chart, start: int, end: int) -> float:
    """Either no narrower span begins at the first token, or the widest that does ends a split."""
    total = chart.within[start + 1, end]
    for split in range(start + 1, end):
        if chart.topped[start, split] > -np.inf:
            total = np.logaddexp(total, chart.topped[start, split] + chart.within[split, end])
    return total


@kernel
def _inside_outside(
    spans: Spans, scores: Array, chart: _Chart, log_partitions: Array, marginals: Array
) -> None:
    within, topped, within_outside, topped_outside = chart
    for sentence in range(len(log_partitions)):
        first_span, end_span = spans.ptr[sentence], spans.ptr[sentence + 1]
        length = spans.width[end_span - 1]
        for position in range(length + 1):
            within[position, position] = 0.0
        for span in range(first_span, end_span):
            start, end = spans.start[span], spans.start[span] + spans.width[span]
            untopped = _untopped(chart, start, end)
            topped[start, end], within[start, end] = untopped + scores[span], untopped
            if scores[span] > -np.inf:
                within[start, end] = np.logaddexp(untopped, topped[start, end])
            within_outside[start, end] = topped_outside[start, end] = 0.0
        log_partitions[sentence], within_outside[0, length] = within[0, length], 1.0

        for span in range(end_span - 1, first_span - 1, -1):
            start, end = spans.start[span], spans.start[span] + spans.width[span]
            untopped, marginals[span] = within[start, end], 0.0
            if scores[span] > -np.inf:
                untopped = topped[start, end] - scores[span]
                share = np.exp(topped[start, end] - within[start, end])
                marginals[span] = topped_outside[start, end] + share * within_outside[start, end]
            outside = topped_outside[start, end] + within_outside[start, end]
            if outside > 0:
                within_outside[start + 1, end] += outside * np.exp(
                    within[start + 1, end] - untopped
                )
                for split in range(start + 1, end):
                    if topped[start, split] > -np.inf:
                        share = np.exp(topped[start, split] + within[split, end] - untopped)
                        topped_outside[start, split] += outside * share
                        within_outside[split, end] += outside * share


def bracketing_marginals(spans: Spans, scores: Array) -> tuple[Array, Array]:
    """The log partition function [sentence], and the probability [span] that each is bracketed.

    ``spans`` are all those of their sentences. One that no bracketing may have scores ``-inf``.

    >>> log_partitions, _ = bracketing_marginals(Spans.every(np.array([3])), np.zeros(6))
    >>> round(np.exp(log_partitions[0]))  # Each token and the whole, or not; ab, bc or neither.
    48
    """
    n_positions = int(spans.width.max(initial=0)) + 1
    chart = _Chart(*np.zeros((4, n_positions, n_positions)))
    log_partitions, marginals = np.empty(len(spans.ptr) - 1), np.empty(len(scores))
    _inside_outside(spans, np.asarray(scores, np.float64), chart, log_partitions, marginals)
    return log_partitions, marginals
