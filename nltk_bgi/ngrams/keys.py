"""N-grams as integer keys, so that a sorted array can serve as a table of them.

With V terminals, token V is the *edge* of the sentence: its start in a history, and its end when
predicted. A pair (number, token) has the key ``number * radix + token``, where the radix is V + 1.
"""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import ranges
from nltk_bgi.kernels.sentences import Sentences

UNSEEN = -1


def find(keys: Array, numbers: Array, tokens: Array, radix: int) -> Array:
    """The place of each pair (number, token) among the sorted keys, or ``UNSEEN``."""
    if not len(keys):
        return np.full(len(numbers), UNSEEN)
    places, is_present = search(keys, numbers * radix + tokens)
    return np.where(is_present & (numbers >= 0) & (tokens >= 0), places, UNSEEN)


def search(keys: Array, wanted: Array) -> tuple[Array, Array]:
    """Where each wanted key belongs among the sorted keys, and whether it is there."""
    places = keys.searchsorted(wanted)
    return places, keys.take(places, mode="clip") == wanted


def events(sentences: Sentences, edge: int, order: int) -> tuple[Array, Array]:
    """Each event's token [event], and its history [order - 1, event], nearest token first.

    A token outside the vocabulary is ``UNSEEN``, as is all that lies before a sentence's start.

    >>> tokens, history = events(Sentences.pack([[0, 1]]), edge=2, order=3)
    >>> tokens.tolist(), history.tolist()
    ([0, 1, 2], [[2, 0, 1], [-1, 2, 0]])
    """
    tokens = np.where(sentences.tokens < edge, sentences.tokens, UNSEEN)
    tokens = np.insert(tokens, sentences.ptr[1:], edge)
    position = ranges(np.zeros(sentences.size, np.int64), sentences.lengths + 1)
    history = np.empty((order - 1, len(tokens)), np.int64)
    for back in range(1, order):
        before_start = np.where(position == back - 1, edge, UNSEEN)
        history[back - 1] = np.where(position >= back, np.roll(tokens, back), before_start)
    return tokens, history


def first_events(sentences: Sentences) -> Array:
    """[sentence]: the place of its first event among all the events."""
    return sentences.ptr[:-1] + np.arange(sentences.size)
