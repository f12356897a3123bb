"""Sentences as the teachers see them: few symbols, no punctuation, and cuts where it stood."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.guides.endings import endings_of
from nltk_bgi.guides.segments import Segments, frequent
from nltk_bgi.kernels.sentences import Sentences

_LEAST_COUNT, _MOST_WORDS = 15, 600  # For a word to be a symbol of its own, and not its class.
_EDGE_PSEUDO = 4.0
_FEW_CUTS = 0.2  # Inside a sentence, on average.
_LOWEST_RATIO = -3.0


class Words(NamedTuple):
    """A segment is a run of words between cuts. Sentences of punctuation alone are left out."""

    sentences: Sentences
    symbols: int
    opens: Array  # [word]: whether it begins a segment.
    closes: Array
    may_open: Array  # [word]: the log ratio, if under zero, by which others like it do.
    may_close: Array
    frequent: Array  # [word]: from 0 for a rare word to 1 for the commonest.
    bond: Array  # [word]: the mutual information of its class and that of the next word.
    endings: Array  # [word, field of `Endings`]

    @property
    def has_inner_cuts(self) -> bool:
        return bool(self.opens.sum() >= (1 + _FEW_CUTS) * self.sentences.size)

    def take(self, chosen: Array) -> "Words":
        places = self.sentences._replace(tokens=np.arange(len(self.opens))).take(chosen).tokens
        return Words(self.sentences.take(chosen), self.symbols, *(own[places] for own in self[2:]))


def _edge_ratios(at_edge: Array, words: Array, classes: Array) -> Array:
    """A word's own occurrence is left out, and its class stands in for what it lacks."""
    usual = at_edge.mean()
    chance = np.full(len(words), usual)
    for groups in classes, words:
        hits, others = (
            np.bincount(groups, at_edge)[groups] - at_edge,
            np.bincount(groups)[groups] - 1,
        )
        weight = _EDGE_PSEUDO / usual
        chance = (hits + weight * chance) / (others + weight)
    return np.clip(np.log(chance / usual), _LOWEST_RATIO, 0).astype(np.float32)


def _bonds(classes: Array, closes: Array) -> Array:
    inner, size = np.flatnonzero(~closes), classes.max() + 1
    pairs = np.zeros((size, size))
    np.add.at(pairs, (classes[inner], classes[inner + 1]), 1)
    expected = np.outer(pairs.sum(1), pairs.sum(0)) / max(len(inner), 1)
    bonds = np.zeros(len(classes), np.float32)
    bonds[inner] = np.log((pairs + 1) / (expected + 1))[classes[inner], classes[inner + 1]]
    return np.clip(bonds, -2, 2)


def words_of(text: Segments, classes: Array) -> Words:
    """``classes`` has each form's."""
    words, counts, ptr = text.words, text.counts, text.ptr
    least = max(_LEAST_COUNT, np.sort(counts)[-_MOST_WORDS:][0])
    # A capital may only say that a sentence begins, so a word takes its commonest form's class.
    own = classes[text.first_forms[words]]
    known, symbols = np.unique(np.where(counts[words] >= least, words, ~own), return_inverse=True)
    return Words(
        Sentences(symbols, ptr, np.zeros((0, 2), np.int64), np.zeros_like(ptr)),
        len(known),
        text.opens,
        text.closes,
        _edge_ratios(text.opens, words, own),
        _edge_ratios(text.closes, words, own),
        frequent(counts[words] / len(words)),
        _bonds(own, text.closes),
        np.transpose(endings_of(text)),
    )
