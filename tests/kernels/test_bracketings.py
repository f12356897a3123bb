"""Sums over bracketings, against enumeration."""

from itertools import combinations

import numpy as np
from hypothesis import given, settings
from pytest import approx
from reference import seeds

from nltk_bgi.corpus.constituents import crosses
from nltk_bgi.kernels.chart.bracketings import bracketing_marginals
from nltk_bgi.kernels.lattice import Spans


def enumerated(spans, scores):
    total, marginals = 0.0, np.zeros(len(spans))
    for size in range(len(spans) + 1):
        for chosen in map(list, combinations(range(len(spans)), size)):
            if not any(crosses(spans[one], spans[other]) for one, other in combinations(chosen, 2)):
                total += np.exp(scores[chosen].sum())
                marginals[chosen] += np.exp(scores[chosen].sum())
    return np.log(total), marginals / total


@settings(max_examples=15)
@given(seeds)
def test_the_partition_function_and_the_marginals_equal_enumeration(seed):
    generator, spans = np.random.default_rng(seed), Spans.every(np.array([4, 1, 3, 4]))
    scores = np.where(generator.random(27) < 0.2, -np.inf, generator.normal(0, 2, 27))
    log_partitions, marginals = bracketing_marginals(spans, scores)
    for sentence, at in enumerate(map(slice, spans.ptr[:-1], spans.ptr[1:])):
        ends = [*zip(spans.start[at], spans.start[at] + spans.width[at], strict=True)]
        log_partition, expected = enumerated(ends, scores[at])
        assert log_partitions[sentence] == approx(log_partition)
        assert marginals[at] == approx(expected)


def test_a_long_sentence_does_not_overflow():
    spans = Spans.every(np.array([150]))
    _, marginals = bracketing_marginals(spans, np.full(len(spans.start), 30.0))
    assert marginals.sum() == approx(2 * 150 - 1)  # The nodes of a binary tree.
