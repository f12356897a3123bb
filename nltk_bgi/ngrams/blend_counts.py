"""The n-gram half of a blend: counts that back off to a grammar, known only by its surprisals."""

from collections.abc import Callable

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams import blend_weights
from nltk_bgi.ngrams.counts import LevelCounts, base_distribution, count_ngrams
from nltk_bgi.ngrams.keys import events, first_events
from nltk_bgi.ngrams.model import MOST_ORDER, NgramModel

# An order that seldom repeats itself adds to the file, and seldom matches new text. But a short
# text repeats little at any order, and its levels are small, so the lowest are always kept.
_LEAST_ORDER, _LEAST_REPEATED_SHARE = 4, 0.01
_MOST_HELDOUT_EVENTS = 25_000  # More would cost time, and do little better.


def even_sample(sentences: Sentences, most_events: int) -> Array:
    """The numbers of evenly spaced sentences that hold about ``most_events``, or of them all."""
    count = min(sentences.size, 1 + sentences.size * most_events // sentences.events)
    return np.arange(count) * sentences.size // count


def grammar_probabilities(surprisals: Array, base: Array, sentences: Sentences) -> Array:
    """[event], from a grammar's surprisals. After an impossible prefix, they are ``base``'s."""
    probs, is_impossible = np.exp2(-surprisals), np.isinf(surprisals)
    if is_impossible.any():
        impossible_before = np.cumsum(is_impossible) - is_impossible
        before_sentence = impossible_before[first_events(sentences)].repeat(sentences.lengths + 1)
        follows_impossible = impossible_before > before_sentence
        tokens, _ = events(sentences, len(base) - 1, order=1)
        base_probs = np.append(base, 0)[tokens]  # Zero for a token outside the vocabulary.
        probs[follows_impossible] = base_probs[follows_impossible]
    return probs


def _useful_order(levels: list[LevelCounts], n_events: int) -> int:
    """The highest at which enough of the text repeats an earlier n-gram."""
    repeated_shares = [np.maximum(level.counts - 1, 0).sum() / n_events for level in levels]
    return max(_LEAST_ORDER, sum(share >= _LEAST_REPEATED_SHARE for share in repeated_shares))


def fit_blend_counts(
    text: Sentences,
    train: Sentences,
    heldout: Sentences | None,
    vocabulary: Vocabulary,
    grammar_surprisals: Callable[[Sentences], Array],
) -> NgramModel:
    """The counts of ``text``, with the weights by which ``train``'s best predict ``heldout``.

    ``train`` is ``text``, less ``heldout`` if that was set aside from it. Without ``heldout``, the
    weights are the defaults.
    """
    terminals, unknown = len(vocabulary), vocabulary.numbers.get(UNKNOWN)
    levels = count_ngrams(train, terminals, MOST_ORDER, unknown)
    order = _useful_order(levels, train.events)
    del levels[order:]
    if heldout is None:
        coefficients = blend_weights.default_coefficients(order)
    else:
        sample = heldout.take(even_sample(heldout, _MOST_HELDOUT_EVENTS))
        base = base_distribution(train, vocabulary)
        grammar_probs = grammar_probabilities(grammar_surprisals(sample), base, sample)
        sample_levels = blend_weights.heldout_levels(levels, terminals, unknown, sample)
        coefficients = blend_weights.best_coefficients(sample_levels, grammar_probs)
    if train is not text:
        levels = count_ngrams(text, terminals, order, unknown)
    smoothed = blend_weights.smoothed_levels(levels, terminals, unknown, coefficients)
    return NgramModel(base_distribution(text, vocabulary), smoothed)
