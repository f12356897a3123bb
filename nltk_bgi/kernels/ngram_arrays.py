"""An interpolated n-gram model as sorted arrays."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import Rules, ranges
from nltk_bgi.kernels.sentences import Sentences

UNSEEN = -1


class Level(NamedTuple):
    """The contexts of one length. A context's number is its place in ``contexts``.

    With V terminals, token V is the edge of the sentence, and keys are written in base V + 1.
    ``P(token | context) = direct[gram] + backoff[context] * P(token | shorter context)``.
    """

    contexts: Array  # (the context less its oldest token, that token)
    backoff: Array
    grams: Array  # (context, next token)
    direct: Array


def find(keys: Array, prefix: Array, token: Array, radix: int) -> Array:
    """The place of each (prefix, token) among sorted keys, or ``UNSEEN``."""
    if not len(keys):
        return np.full(len(prefix), UNSEEN)
    wanted = prefix * radix + token
    places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where((keys[places] == wanted) & (prefix >= 0) & (token >= 0), places, UNSEEN)


def events(sentences: Sentences, edge: int, order: int) -> tuple[Array, Array]:
    """Each token and end, and [order - 1, event]: the tokens before it, nearest first."""
    tokens = np.where(sentences.tokens < edge, sentences.tokens, UNSEEN)
    tokens = np.insert(tokens, sentences.ptr[1:], edge)
    position = ranges(np.zeros(sentences.size, np.int64), sentences.lengths + 1)
    history = np.empty((order - 1, len(tokens)), np.int64)
    for back in range(1, order):
        before_start = np.where(position == back - 1, edge, UNSEEN)
        history[back - 1] = np.where(position >= back, np.roll(tokens, back), before_start)
    return tokens, history


class NgramModel(NamedTuple):
    """Conditioned on a non-empty sentence, since NLTK's parsers cannot take an empty rule."""

    base: Array  # The distribution below the unigram, over the terminals and the end.
    levels: tuple[Level, ...]

    @property
    def edge(self) -> int:
        return len(self.base) - 1

    @property
    def parameters(self) -> int:
        return sum(len(level.grams) for level in self.levels)

    def contexts(self, history: Array) -> list[Array]:
        """For each length, each history's context."""
        found = [np.zeros(history.shape[1], np.int64)]
        for level, older in zip(self.levels[1:], history, strict=True):
            found.append(find(level.contexts, found[-1], older, len(self.base)))
        return found

    def _chances(self, tokens: Array, history: Array) -> Array:
        chances = self.base[tokens]
        for level, context in zip(self.levels, self.contexts(history), strict=True):
            gram = find(level.grams, context, tokens, len(self.base))
            chances[context >= 0] *= level.backoff[context[context >= 0]]
            chances[gram >= 0] += level.direct[gram[gram >= 0]]
        return chances

    def _opening(self) -> Array:
        """The history of a sentence's first token."""
        return events(Sentences.pack([[]]), self.edge, len(self.levels))[1]

    def ending(self, history: Array) -> Array:
        """The chance that the sentence ends after each history."""
        return self._chances(np.full(history.shape[1], self.edge), history)

    def surprisals(self, sentences: Sentences) -> Array:
        """Bits for each token and each end, sentence after sentence."""
        chances = self._chances(*events(sentences, self.edge, len(self.levels)))
        firsts = sentences.ptr[:-1] + np.arange(sentences.size)
        chances[firsts] *= (sentences.lengths > 0) / (1 - self.ending(self._opening()))
        with np.errstate(divide="ignore"):
            return -np.log2(chances)

    def logprobs(self, sentences: Sentences) -> Array:
        return -sentences.sum_events(self.surprisals(sentences))

    def next_tokens(self, prefix: Sentences) -> Array:
        history = events(prefix, self.edge, len(self.levels))[1][:, -1:]
        chances = self._chances(np.arange(len(self.base)), np.repeat(history, len(self.base), 1))
        chances[-1] *= len(prefix.tokens) > 0
        return chances / chances.sum()

    def state_after(self, history: Array) -> Array:
        """The number of each history's longest known context, counting through all levels."""
        state, first = np.zeros(history.shape[1], np.int64), 0
        for level, context in zip(self.levels, self.contexts(history), strict=True):
            state = np.where(context >= 0, first + context, state)
            first += len(level.contexts)
        return state

    def _state_histories(self) -> Array:
        """[order - 1, state]: the tokens of every context."""
        histories = [np.full((len(self.levels) - 1, 1), UNSEEN)]
        for length, level in enumerate(self.levels[1:]):
            histories.append(histories[-1][:, level.contexts // len(self.base)])
            histories[-1][length] = level.contexts % len(self.base)
        return np.hstack(histories)

    def states(self) -> Array:
        """The grammar's symbols: 0 for the start, and one more than each state that can follow."""
        if len(self.levels) == 1:
            return np.arange(2)
        by_token = self.levels[1].contexts
        reached = np.ones(1 + sum(len(level.contexts) for level in self.levels), bool)
        reached[1] = len(by_token) <= self.edge  # The empty context, after a token never seen.
        reached[1 + len(by_token)] = False  # The edge alone, which is the start symbol's.
        # A context is also out of reach if every token that may precede it makes a longer one.
        first = 2
        for level, longer in zip(self.levels[1:], self.levels[2:], strict=False):
            extended = np.bincount(longer.contexts // len(self.base), minlength=len(level.contexts))
            reached[first : first + len(extended)] &= extended < len(self.base)
            first += len(extended)
        return np.flatnonzero(reached)

    def rules(self) -> tuple[Rules, Array]:
        """The right-linear grammar, and each symbol's state plus one; the start symbol is 0.

        A state rewrites to a token and the next state, or to a last token, each with its full
        probability given that the sentence goes on.
        """
        histories, terminals = np.hstack([self._opening(), self._state_histories()]), self.edge
        symbols = histories.shape[1]
        ending = self.ending(histories)
        lhs, token = np.divmod(np.arange(symbols * terminals), terminals)
        chance = self._chances(token, histories[:, lhs]) / (1 - ending[lhs])
        following = 1 + self.state_after(np.vstack([token, histories[:, lhs]])[:-1])
        rules = Rules.from_list(symbols, terminals, [])
        rules = rules.extended(lhs, ~token[:, None], chance * ending[following])
        rules = rules.extended(lhs, np.c_[~token, following], chance * (1 - ending[following]))
        states, new_number = self.states(), np.full(symbols, -1)
        new_number[states] = np.arange(len(states))
        return rules.take(new_number[rules.lhs] >= 0).renumbered(new_number, len(states)), states
