"""The exchange algorithm (Kneser and Ney 1993): move each word to the class that suits it best.

The objective is the log marginal likelihood of a class bigram model, plus each word's log prior
for its class (compare Clark 2003). With ``a`` the pseudo-count and ``K`` classes, the first is

    sum over c, d of lgamma(N(c, d) + a)  -  2 * sum over c of lgamma(N(c) + K * a)
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel

PSEUDO_COUNT = 0.3  # For each class bigram. Under one, the Dirichlet prior favours sparse counts.
_AFTER, _BEFORE = range(2)  # The sides on which a word has neighbours.


class _Neighbours(NamedTuple):
    """Word ``w`` has those in ``ptr[w]:ptr[w + 1]``, on one side."""

    ptr: Array
    word: Array
    frequency: Array


class _ClassBigrams(NamedTuple):
    """The counts of the current clustering, and scratch space for the word that is being moved."""

    bigrams: Array  # [side, neighbour's class, class]: each side is the other's transpose.
    unigrams: Array  # [class]
    context: Array  # [side, class]: the word's neighbours, other than itself.
    gain: Array  # [class]: what the objective gains if the word goes there.
    bigram_terms: Array  # [count]: the objective's lgamma, as a table.
    unigram_terms: Array  # [count]


@kernel
def _count_context(neighbours: _Neighbours, word: int, classes: Array, context: Array) -> int:
    """Count a word's neighbours by class, and return how often it is next to itself."""
    repeats = 0
    for neighbour_class in range(len(context)):
        context[neighbour_class] = 0
    for neighbour in range(neighbours.ptr[word], neighbours.ptr[word + 1]):
        if neighbours.word[neighbour] == word:
            repeats = neighbours.frequency[neighbour]
        else:
            context[classes[neighbours.word[neighbour]]] += neighbours.frequency[neighbour]
    return repeats


@kernel
def _update(
    counts: _ClassBigrams, word_class: int, repeats: int, frequency: int, sign: int
) -> None:
    """Add the word's counts to a class (sign 1), or take them out (sign -1)."""
    counts.unigrams[word_class] += sign * frequency
    for side in range(2):
        counts.bigrams[side, word_class, word_class] += sign * repeats
        for neighbour_class in range(len(counts.unigrams)):
            change = sign * counts.context[side, neighbour_class]
            counts.bigrams[side, neighbour_class, word_class] += change
            counts.bigrams[1 - side, word_class, neighbour_class] += change


@kernel
def _add_gains(counts: _ClassBigrams, repeats: int, frequency: int) -> None:
    """For each candidate class, what the likelihood gains by a word that is now in none."""
    terms, gain = counts.bigram_terms, counts.gain
    for side in range(2):
        for neighbour_class in range(len(counts.unigrams)):
            added = counts.context[side, neighbour_class]
            if added == 0:
                continue
            for candidate in range(len(gain)):
                old = counts.bigrams[side, neighbour_class, candidate]
                is_other_class = candidate != neighbour_class
                gain[candidate] += (terms[old + added] - terms[old]) * is_other_class
    for candidate in range(len(gain)):
        # The bigram of a class with itself grows from both sides at once.
        old = counts.bigrams[_AFTER, candidate, candidate]
        added = counts.context[_AFTER, candidate] + counts.context[_BEFORE, candidate] + repeats
        gain[candidate] += terms[old + added] - terms[old]
        total = counts.unigrams[candidate]
        unigram_change = counts.unigram_terms[total + frequency] - counts.unigram_terms[total]
        gain[candidate] -= 2 * unigram_change


@kernel
def _sweep(
    after: _Neighbours,
    before: _Neighbours,
    frequencies: Array,
    prior: Array,
    counts: _ClassBigrams,
    classes: Array,
) -> None:
    for word in range(len(prior)):
        _count_context(after, word, classes, counts.context[_AFTER])
        repeats = _count_context(before, word, classes, counts.context[_BEFORE])
        _update(counts, classes[word], repeats, frequencies[word], -1)
        for candidate in range(len(counts.gain)):
            counts.gain[candidate] = prior[word, candidate]
        _add_gains(counts, repeats, frequencies[word])
        best = 0
        for candidate in range(len(counts.gain)):
            if counts.gain[candidate] > counts.gain[best]:
                best = candidate
        classes[word] = best
        _update(counts, best, repeats, frequencies[word], 1)


def _neighbours(bigrams: sparse.csr_array) -> _Neighbours:
    columns = bigrams.indptr, bigrams.indices, bigrams.data
    return _Neighbours(*(column.astype(np.int64) for column in columns))


def exchange(bigrams: sparse.csr_array, classes: Array, prior: Array, sweeps: int) -> Array:
    """New ``classes`` [word]. ``prior`` is [word, class], in natural logarithms.

    ``bigrams`` is [word, next word], with the sentence's edge as one more word. The edge stays
    alone in one more class.
    """
    n_classes = prior.shape[1]
    classes = np.append(classes, n_classes)
    frequencies = bigrams.sum(1).astype(np.int64)
    by_word = bigrams.tocoo()
    by_class = np.zeros((n_classes + 1, n_classes + 1), np.int64)
    np.add.at(by_class, (classes[by_word.row], classes[by_word.col]), by_word.data)
    possible_counts = np.arange(frequencies.sum() + 1)
    counts = _ClassBigrams(
        bigrams=np.ascontiguousarray([by_class.T, by_class]),
        unigrams=by_class.sum(1),
        context=np.zeros((2, n_classes + 1), np.int64),
        gain=np.zeros(n_classes),
        bigram_terms=gammaln(possible_counts + PSEUDO_COUNT),
        unigram_terms=gammaln(possible_counts + PSEUDO_COUNT * n_classes),
    )
    after, before = _neighbours(bigrams), _neighbours(bigrams.T.tocsr())
    for _ in range(sweeps):
        _sweep(after, before, frequencies, prior.astype(np.float32, copy=False), counts, classes)
    return classes[:-1]
