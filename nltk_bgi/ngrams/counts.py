"""Counting n-grams, and looking them up.

Training text has no unknown words, so its *singletons*, the words seen once, stand in for them.
An n-gram that holds a singleton also counts with ``<UNK>`` in its place: a *stand-in count*.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary, novelty
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.keys import UNSEEN, events, find


class LevelCounts(NamedTuple):
    """One level's contexts and n-grams, with the keys of ``model.Level``."""

    contexts: Array  # [context]
    grams: Array  # [n-gram], as are the rest.
    context_of: Array
    suffix_of: Array  # The n-gram less its oldest token, in the level below.
    counts: Array
    stand_in_counts: Array

    def sum_by_context(self, values: Array) -> Array:
        """[context], from values [n-gram]."""
        return np.bincount(self.context_of, values)


def base_distribution(sentences: Sentences, vocabulary: Vocabulary) -> Array:
    """[terminal or end]: what lies below all counts. It is uniform, but for ``<UNK>``'s share."""
    shares = np.ones(len(vocabulary) + 1)
    if UNKNOWN in vocabulary.numbers:
        shares[:-1] = novelty(sentences.tokens, vocabulary)
    return shares / shares.sum()


def as_new_text(heldout: Sentences, train: Sentences, vocabulary: Vocabulary) -> Sentences:
    """``heldout``, with the words that ``train`` lacks as unknown.

    Sentences that were set aside gave their words to the vocabulary, which new text will not.
    """
    is_seen = np.bincount(train.tokens, minlength=len(vocabulary) + 1) > 0
    tokens = np.where(is_seen[heldout.tokens], heldout.tokens, vocabulary.unknown)
    return heldout._replace(tokens=tokens)


def _with_stand_ins(sentences: Sentences, unknown: int | None) -> tuple[Sentences, Array]:
    """The sentences, then copies with singletons as ``unknown``; and [event]: whether it is one."""
    if unknown is None:
        return sentences, np.zeros(sentences.events, bool)
    is_singleton = np.bincount(sentences.tokens, minlength=unknown + 1) == 1
    is_singleton[unknown] = False
    singletons_in = np.add.reduceat(is_singleton[sentences.tokens], sentences.ptr[:-1])
    extended = sentences.take(np.r_[np.arange(sentences.size), np.flatnonzero(singletons_in)])
    is_in_copy = np.arange(len(extended.tokens)) >= len(sentences.tokens)
    is_stand_in = is_singleton[extended.tokens] & is_in_copy
    extended = extended._replace(tokens=np.where(is_stand_in, unknown, extended.tokens))
    return extended, np.insert(is_stand_in, extended.ptr[1:], False)


def count_ngrams(
    sentences: Sentences, terminals: int, order: int, unknown: int | None = None
) -> list[LevelCounts]:
    """A level for each length of context. Without ``unknown``, there are no stand-in counts."""
    radix = terminals + 1
    extended, is_stand_in = _with_stand_ins(sentences, unknown)
    tokens, history = events(extended, terminals, order)
    # The events whose histories are long enough for the level, and what is known of each.
    active, holds_stand_in = np.arange(len(tokens)), is_stand_in
    context = suffix = np.zeros(len(tokens), np.int64)
    context_keys, levels = np.zeros(1, np.int64), []
    for length in range(order):
        if length:
            oldest = history[length - 1]
            is_long_enough = oldest[active] != UNSEEN
            active, context, suffix, holds_stand_in = (
                column[is_long_enough] for column in (active, context, suffix, holds_stand_in)
            )
            holds_stand_in = holds_stand_in | is_stand_in[active - length]
            context_keys, context = np.unique(context * radix + oldest[active], return_inverse=True)
        gram_keys, first_occurrence, gram = np.unique(
            context * radix + tokens[active], return_index=True, return_inverse=True
        )
        is_original = active < sentences.events
        levels.append(
            LevelCounts(
                contexts=context_keys,
                grams=gram_keys,
                context_of=gram_keys // radix,
                suffix_of=suffix[first_occurrence],
                counts=np.bincount(gram[is_original], minlength=len(gram_keys)),
                stand_in_counts=np.bincount(gram[holds_stand_in], minlength=len(gram_keys)),
            )
        )
        suffix = gram
    return levels


def _left_extensions(counts: Array, longer_counts: Array, suffix_of: Array) -> Array:
    distinct = np.bincount(suffix_of[longer_counts > 0], minlength=len(counts))
    return np.where(distinct > 0, np.minimum(distinct, counts), counts)


def continuation_counts(levels: list[LevelCounts]) -> list[LevelCounts]:
    """The levels with Kneser and Ney's (1995) counts: how many distinct tokens precede an n-gram.

    The longest n-grams keep their raw counts, as do those that open a sentence.
    """
    lower_levels = [
        level._replace(
            counts=_left_extensions(level.counts, longer.counts, longer.suffix_of),
            stand_in_counts=_left_extensions(
                level.stand_in_counts, longer.stand_in_counts, longer.suffix_of
            ),
        )
        for level, longer in pairwise(levels)
    ]
    return [*lower_levels, levels[-1]]


def look_up(
    levels: Sequence[LevelCounts], tokens: Array, history: Array, radix: int
) -> list[tuple[Array, Array]]:
    """For each level, each event's context [event] and n-gram [event], or ``UNSEEN``."""
    context, matches = np.zeros(len(tokens), np.int64), []
    for length, level in enumerate(levels):
        if length:
            context = find(level.contexts, context, history[length - 1], radix)
        matches.append((context, find(level.grams, context, tokens, radix)))
    return matches
