"""Sentences as the teachers see them: few symbols, no punctuation, and cuts where it stood."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.fitting.data import Data
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences

_LEAST_COUNT, _MOST_WORDS = 15, 600  # For a word to be a symbol of its own, and not its class.
_EDGE_PSEUDO = 4.0
_FUNCTION_SHARE = 0.004  # A word this frequent is taken as half a function word.
_FEW_CUTS = 0.2  # Inside a sentence, on average.
_LOWEST_RATIO = -3.0
_LETTERS = 2
_FEWEST_SPELT = 300  # Fewer distinct words are tags or the like, whose letters say nothing.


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
    prefix: Array  # [word]: a number for its first letters.
    suffix: Array

    @property
    def has_inner_cuts(self) -> bool:
        return bool(self.opens.sum() >= (1 + _FEW_CUTS) * self.sentences.size)

    def take(self, chosen: Array) -> "Words":
        places = self.sentences._replace(tokens=np.arange(len(self.opens))).take(chosen).tokens
        return Words(self.sentences.take(chosen), self.symbols, *(own[places] for own in self[2:]))


def word_flags(data: Data) -> Array:
    """[form]: whether it is a word, and not punctuation."""
    return np.array([not is_punctuation(form, data.tags) for form in data.forms.spellings])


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


def _affixes(words: list[str], edge: slice) -> Array:
    if len(words) < _FEWEST_SPELT:
        return np.zeros(len(words), np.int32)
    return np.unique([word[edge] for word in words], return_inverse=True)[1].astype(np.int32)


def words_of(data: Data, sentences: Sentences, is_word: Array, classes: Array) -> Words:
    """From sentences of forms, at least one of which has a word. ``classes`` has each form's."""
    places = np.flatnonzero(is_word[sentences.tokens])
    forms, owner = sentences.tokens[places], np.searchsorted(sentences.ptr, places, "right")
    cuts = np.r_[True, (np.diff(places) > 1) | (np.diff(owner) > 0), True]
    opens, closes = cuts[:-1], cuts[1:]
    numbers: dict[str, int] = {}
    lower = [numbers.setdefault(form.lower(), len(numbers)) for form in data.forms.spellings]
    words = np.array(lower)[forms]
    counts = np.bincount(words)
    least = max(_LEAST_COUNT, np.sort(counts)[-_MOST_WORDS:][0])
    # A capital may only say that a sentence begins, so a word takes its commonest form's class.
    commonest = np.zeros(len(numbers), np.int64)
    commonest[lower[::-1]] = np.arange(len(lower))[::-1]
    own = classes[commonest[words]]
    known, symbols = np.unique(np.where(counts[words] >= least, words, ~own), return_inverse=True)
    ptr = offsets(np.unique(owner, return_counts=True)[1])
    shares = counts[words] / len(words)
    return Words(
        Sentences(symbols, ptr, np.zeros((0, 2), np.int64), np.zeros_like(ptr)),
        len(known),
        opens,
        closes,
        _edge_ratios(opens, words, own),
        _edge_ratios(closes, words, own),
        (shares / (shares + _FUNCTION_SHARE)).astype(np.float32),
        _bonds(own, closes),
        _affixes([*numbers], slice(_LETTERS))[words],
        _affixes([*numbers], slice(-_LETTERS, None))[words],
    )
