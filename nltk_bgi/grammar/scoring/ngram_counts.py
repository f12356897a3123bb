"""Counting n-grams and looking them up. Words seen once stand in for the unknown word."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary, novelty
from nltk_bgi.kernels.ngram_arrays import UNSEEN, NgramModel, events, find
from nltk_bgi.kernels.sentences import Sentences

_NO_TOKEN = -(2**62)  # It makes any key negative.


class Counted(NamedTuple):
    """One level's contexts and n-grams, keyed as in ``Level``."""

    contexts: Array
    grams: Array
    owner: Array  # Each n-gram's context.
    shorter: Array  # The n-gram less its oldest token, in the level below.
    times: Array
    borrowed: Array  # How often it occurs only when the words seen once are read as unknown.


def base_of(sentences: Sentences, vocabulary: Vocabulary) -> Array:
    """The distribution below all counts, over the terminals and the end."""
    shares = np.ones(len(vocabulary) + 1)
    if UNKNOWN in vocabulary.numbers:
        shares[:-1] = novelty(sentences.tokens, vocabulary)
    return shares / shares.sum()


def as_new_text(heldout: Sentences, train: Sentences, vocabulary: Vocabulary) -> Sentences:
    """With the words that ``train`` lacks as unknown.

    Sentences that were set aside gave their words to the vocabulary, which new text will not.
    """
    seen = np.bincount(train.tokens, minlength=len(vocabulary) + 1) > 0
    return heldout._replace(
        tokens=np.where(seen[heldout.tokens], heldout.tokens, vocabulary.unknown)
    )


def _with_stand_ins(sentences: Sentences, unknown: int | None) -> tuple[Sentences, Array]:
    """Those that hold a word seen once follow again, with it as ``unknown``. Flag such events."""
    if unknown is None:
        return sentences, np.zeros(sentences.events, bool)
    once = np.bincount(sentences.tokens, minlength=unknown + 1) == 1
    once[unknown] = False
    having = np.flatnonzero(np.add.reduceat(once[sentences.tokens], sentences.ptr[:-1]))
    both = sentences.take(np.r_[np.arange(sentences.size), having])
    replaced = once[both.tokens] & (np.arange(len(both.tokens)) >= len(sentences.tokens))
    masked = both._replace(tokens=np.where(replaced, unknown, both.tokens))
    return masked, np.insert(replaced, both.ptr[1:], False)


def count_ngrams(
    sentences: Sentences, terminals: int, order: int, unknown: int | None = None
) -> list[Counted]:
    """A level for each length of context. Without ``unknown``, nothing is borrowed."""
    radix, (both, stands_in) = terminals + 1, _with_stand_ins(sentences, unknown)
    tokens, history = events(both, terminals, order)
    places, contexts = np.arange(len(tokens)), np.zeros(1, np.int64)
    context = below = np.zeros(len(tokens), np.int64)
    borrows, counted = stands_in, list[Counted]()
    for length in range(order):
        if length:
            seen = history[length - 1, places] != UNSEEN
            places, below = places[seen], below[seen]
            borrows = borrows[seen] | stands_in[places - length]
            keys = context[seen] * radix + history[length - 1, places]
            contexts, context = np.unique(keys, return_inverse=True)
        grams, example, gram = np.unique(context * radix + tokens[places], True, True)
        times, borrowed = (
            np.bincount(gram[own], minlength=len(grams))
            for own in (places < sentences.events, borrows)
        )
        counted.append(Counted(contexts, grams, grams // radix, below[example], times, borrowed))
        below = gram
    return counted


def continuation_counts(counted: list[Counted]) -> list[tuple[Array, Array]]:
    """Kneser and Ney's counts, own and borrowed: how many distinct tokens precede each n-gram.

    The longest n-grams keep their own counts, as do those that open a sentence.
    """
    found = []
    for level, longer in pairwise(counted):
        pair = []
        for own, above in (level.times, longer.times), (level.borrowed, longer.borrowed):
            distinct = np.bincount(longer.shorter[above > 0], minlength=len(own))
            pair.append(np.where(distinct > 0, np.minimum(distinct, own), own))
        found.append((pair[0], pair[1]))
    return [*found, (counted[-1].times, counted[-1].borrowed)]


def look_up(
    levels: Sequence[Counted], tokens: Array, history: Array, radix: int
) -> list[tuple[Array, Array]]:
    """For each level, each event's context and n-gram, or ``UNSEEN``."""
    context, found = np.zeros(len(tokens), np.int64), []
    for length, level in enumerate(levels):
        if length:
            context = find(level.contexts, context, history[length - 1], radix)
        found.append((context, find(level.grams, context, tokens, radix)))
    return found


def _found(keys: Array, wanted: Array) -> tuple[Array, Array]:
    places = keys.searchsorted(wanted)
    return places, keys.take(places, mode="clip") == wanted


def backed_off(
    model: NgramModel,
    sentences: Sentences,
    below: Array,
    first: int = 0,
    instead: Array | None = None,
) -> Array:
    """The events' chances, with ``below`` in place of all under the level ``first``.

    ``instead`` holds other tokens to ask about, after the same histories. An event drops out at
    its first unseen context, which keeps one short sentence cheap.
    """
    radix, tokens = len(model.base), sentences.tokens
    stream = np.full(sentences.events, model.edge)  # Each end is also the next one's start.
    places = np.arange(len(tokens)) + np.arange(sentences.size).repeat(sentences.lengths)
    stream[places] = np.where(tokens < model.edge, tokens, _NO_TOKEN)
    asked, chances = stream if instead is None else instead, below.copy()
    alive, context = np.arange(len(stream)), np.zeros(len(stream), np.int64)
    for length, level in enumerate(model.levels):
        if not (len(alive) and len(level.grams)):
            break
        if length:
            context, seen = _found(
                level.contexts, context + stream.take(alive - length, mode="wrap")
            )
            alive, context = alive[seen], context[seen]
        backoff, context = level.backoff[context], context * radix
        if length >= first:
            gram, seen = _found(level.grams, context + asked[alive])
            chances[alive] = chances[alive] * backoff + level.direct.take(gram, mode="clip") * seen
    return chances
