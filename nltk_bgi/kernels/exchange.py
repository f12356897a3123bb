"""The exchange algorithm (Kneser and Ney 1993): move each word to the class that suits it best.

The objective is the marginal likelihood of a class bigram model, and each word's log prior.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel

PSEUDO = 0.3  # For each pair of classes.


class Neighbours(NamedTuple):
    """Word ``w`` has those in ``ptr[w]:ptr[w + 1]``, on one side."""

    ptr: Array
    word: Array
    times: Array


class Tally(NamedTuple):
    pairs: Array  # [side, neighbour's class, class]
    totals: Array  # [class]
    own: Array  # [side, class]: the neighbours of the word in hand, other than itself.
    gain: Array  # [class]
    pair_terms: Array  # [count]: what a pair of classes adds to the objective.
    total_terms: Array


@kernel
def _gather(side: Neighbours, word: int, classes: Array, own: Array) -> int:
    """Count a word's neighbours by class, and return how often it is next to itself."""
    repeats = 0
    for other in range(len(own)):
        own[other] = 0
    for place in range(side.ptr[word], side.ptr[word + 1]):
        if side.word[place] == word:
            repeats = side.times[place]
        else:
            own[classes[side.word[place]]] += side.times[place]
    return repeats


@kernel
def _put(tally: Tally, home: int, repeats: int, count: int, sign: int) -> None:
    tally.totals[home] += sign * count
    for side in range(2):
        tally.pairs[side, home, home] += sign * repeats
        for other in range(len(tally.totals)):
            tally.pairs[side, other, home] += sign * tally.own[side, other]
            tally.pairs[1 - side, home, other] += sign * tally.own[side, other]


@kernel
def _add_gains(tally: Tally, repeats: int, count: int) -> None:
    terms, gain = tally.pair_terms, tally.gain
    for side in range(2):
        for other in range(len(tally.totals)):
            more = tally.own[side, other]
            for home in range(len(gain) if more else 0):
                old = tally.pairs[side, other, home]
                gain[home] += (terms[old + more] - terms[old]) * (home != other)
    for home in range(len(gain)):
        old, total = tally.pairs[0, home, home], tally.totals[home]
        gain[home] += terms[old + tally.own[0, home] + tally.own[1, home] + repeats] - terms[old]
        gain[home] -= 2 * (tally.total_terms[total + count] - tally.total_terms[total])


@kernel
def _sweep(
    after: Neighbours, before: Neighbours, counts: Array, prior: Array, tally: Tally, classes: Array
) -> None:
    for word in range(len(prior)):
        _gather(after, word, classes, tally.own[0])
        repeats, best = _gather(before, word, classes, tally.own[1]), 0
        _put(tally, classes[word], repeats, counts[word], -1)
        for home in range(len(tally.gain)):
            tally.gain[home] = prior[word, home]
        _add_gains(tally, repeats, counts[word])
        for home in range(len(tally.gain)):
            best = home if tally.gain[home] > tally.gain[best] else best
        classes[word] = best
        _put(tally, best, repeats, counts[word], 1)


def exchange(bigrams: sparse.csr_array, classes: Array, prior: Array, sweeps: int) -> Array:
    """New classes. ``prior`` is [word, class]; ``bigrams`` has the sentence's edge as well."""
    size, listed = prior.shape[1], bigrams.tocoo()
    classes, counts = np.append(classes, size), bigrams.sum(1).astype(np.int64)
    pairs = np.zeros((size + 1, size + 1), np.int64)
    np.add.at(pairs, (classes[listed.row], classes[listed.col]), listed.data)
    numbers = np.arange(counts.sum() + 1)
    tally = Tally(
        np.ascontiguousarray([pairs.T, pairs]),
        pairs.sum(1),
        np.zeros((2, size + 1), np.int64),
        np.zeros(size),
        gammaln(numbers + PSEUDO),
        gammaln(numbers + PSEUDO * size),
    )
    after, before = (
        Neighbours(*(column.astype(np.int64) for column in (m.indptr, m.indices, m.data)))
        for m in (bigrams, bigrams.T.tocsr())
    )
    for _ in range(sweeps):
        _sweep(after, before, counts, prior.astype(np.float32, copy=False), tally, classes)
    return classes[:-1]
