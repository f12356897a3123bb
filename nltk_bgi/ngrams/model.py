"""An interpolated n-gram model as sorted arrays, whichever smoothing made it."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.keys import events, find, first_events, search

MOST_ORDER = 10  # Each order adds a level with up to one n-gram for each token of the text.

_NO_TOKEN = -(2**62)  # It makes any key negative, so that none is matched.


class Level(NamedTuple):
    """The contexts of one length. A context's number is its place in ``contexts``.

    ``P(token | context) = direct[gram] + backoff[context] * P(token | shorter context)``.
    The fields' names are keys in ``.bgi`` files.
    """

    contexts: Array  # [context]: the key of (the context less its oldest token, that token).
    backoff: Array  # [context]
    grams: Array  # [n-gram]: the key of (its context, its last token).
    direct: Array  # [n-gram]


class NgramModel(NamedTuple):
    """Conditioned on a non-empty sentence, since NLTK's parsers cannot take an empty rule."""

    base: Array  # [terminal or end]: the distribution below the unigram.
    levels: tuple[Level, ...]  # The unigram's first, whose one context is empty.

    @property
    def order(self) -> int:
        return len(self.levels)

    @property
    def radix(self) -> int:
        return len(self.base)

    @property
    def edge(self) -> int:
        return len(self.base) - 1

    @property
    def parameters(self) -> int:
        return sum(len(level.grams) for level in self.levels)

    def histories(self, sentences: Sentences) -> Array:
        """[order - 1, event]"""
        return events(sentences, self.edge, self.order)[1]

    def opening_history(self) -> Array:
        """[order - 1, 1]: that of a sentence's first token."""
        return self.histories(Sentences.pack([[]]))

    def contexts(self, history: Array) -> list[Array]:
        """[level][event]: the number of the history's context, or ``UNSEEN``."""
        contexts = [np.zeros(history.shape[1], np.int64)]
        for level, oldest in zip(self.levels[1:], history, strict=True):
            contexts.append(find(level.contexts, contexts[-1], oldest, self.radix))
        return contexts

    def probabilities(self, tokens: Array, history: Array) -> Array:
        """[event]: P(token | history), as if a sentence could be empty."""
        probs = self.base[tokens]
        for level, context in zip(self.levels, self.contexts(history), strict=True):
            gram = find(level.grams, context, tokens, self.radix)
            probs[context >= 0] *= level.backoff[context[context >= 0]]
            probs[gram >= 0] += level.direct[gram[gram >= 0]]
        return probs

    def end_probabilities(self, history: Array) -> Array:
        """[event]: the probability that the sentence ends after each history."""
        return self.probabilities(np.full(history.shape[1], self.edge), history)

    def surprisals(self, sentences: Sentences) -> Array:
        """[event], in bits."""
        probs = self.probabilities(*events(sentences, self.edge, self.order))
        non_empty_prob = 1 - self.end_probabilities(self.opening_history())
        probs[first_events(sentences)] *= (sentences.lengths > 0) / non_empty_prob
        with np.errstate(divide="ignore"):
            return -np.log2(probs)

    def logprobs(self, sentences: Sentences) -> Array:
        """[sentence], to base 2."""
        return -sentences.sum_events(self.surprisals(sentences))

    def next_tokens(self, prefix: Sentences) -> Array:
        """[terminal or end]: the distribution after the beginning of one sentence."""
        history = self.histories(prefix)[:, -1:]
        probs = self.probabilities(np.arange(self.radix), np.repeat(history, self.radix, 1))
        if not len(prefix.tokens):
            probs[self.edge] = 0
        return probs / probs.sum()


def backed_off(
    model: NgramModel,
    sentences: Sentences,
    lower_probs: Array,
    first_level: int = 0,
    other_tokens: Array | None = None,
) -> Array:
    """[event]: its probability when the model's levels back off to another model.

    :param lower_probs: [event], under that other model. It takes the place of the base
        distribution, and of the levels under ``first_level``.
    :param other_tokens: [event]: tokens to score after the same histories, in place of the true.
    """
    # One stream holds all the sentences. Each end is also the next one's start, and the last end
    # the first one's.
    stream, tokens = np.full(sentences.events, model.edge), sentences.tokens
    ends_before = np.arange(sentences.size).repeat(sentences.lengths)
    stream[np.arange(len(tokens)) + ends_before] = np.where(tokens < model.edge, tokens, _NO_TOKEN)
    predicted = stream if other_tokens is None else other_tokens

    # An event drops out at its first unseen context, which keeps one short sentence cheap.
    active, context = np.arange(len(stream)), np.zeros(len(stream), np.int64)
    probs = lower_probs.copy()
    for length, level in enumerate(model.levels):
        if not (len(active) and len(level.grams)):
            break
        if length:
            oldest = stream.take(active - length, mode="wrap")
            context, is_seen = search(level.contexts, context * model.radix + oldest)
            active, context = active[is_seen], context[is_seen]
        if length >= first_level:
            gram, is_seen = search(level.grams, context * model.radix + predicted[active])
            direct = level.direct.take(gram, mode="clip") * is_seen
            probs[active] = probs[active] * level.backoff[context] + direct
    return probs


def backed_off_distribution(model: NgramModel, lower_probs: Array, contexts: Array) -> Array:
    """As ``backed_off``, for every [terminal or end] after one history's ``contexts`` [level]."""
    probs, radix = lower_probs.copy(), model.radix
    for level, context in zip(model.levels, contexts, strict=True):
        if context >= 0:
            first, last = np.searchsorted(level.grams, [context * radix, (context + 1) * radix])
            probs *= level.backoff[context]
            probs[level.grams[first:last] % radix] += level.direct[first:last]
    return probs
