"""Tokens as numbers."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from nltk_bgi._files import composed
from nltk_bgi._types import Array

UNKNOWN = "<UNK>"
START, END = "<s>", "</s>"


class Vocabulary:
    """A grammar's terminals. Other tokens get ``<UNK>``'s number, or the one after the last."""

    def __init__(self, tokens: Iterable[str], lower: bool = False) -> None:
        self.tokens, self._lower = tuple(tokens), lower
        self.numbers = {token: number for number, token in enumerate(self.tokens)}
        self.unknown = self.numbers.get(UNKNOWN, len(self.tokens))
        self._by_composed = {composed(token): number for token, number in self.numbers.items()}

    @classmethod
    def count(
        cls, sentences: Iterable[Sequence[str]], min_count: int, also: Iterable[str] = ()
    ) -> "Vocabulary":
        """Tokens seen often enough or ``also`` wanted, commonest first; then ``<UNK>``."""
        counts = Counter(token for sentence in sentences for token in sentence)
        common = {token for token, count in counts.items() if count >= min_count}.union(also) - {
            UNKNOWN
        }
        return cls([*sorted(common, key=lambda token: (-counts[token], token)), UNKNOWN])

    def __len__(self) -> int:
        return len(self.tokens)

    def _number(self, token: str) -> int:
        if token in self.numbers:
            return self.numbers[token]
        return self._by_composed.get(
            composed(token.lower() if self._lower else token), self.unknown
        )

    def encode(self, tokens: Iterable[str]) -> list[int]:
        return [self._number(token) for token in tokens]

    def lookup(self, tokens: Iterable[str]) -> list[str]:
        return [UNKNOWN if n == self.unknown else self.tokens[n] for n in self.encode(tokens)]


def novelty(tokens: Array, vocabulary: Vocabulary) -> Array:
    """How to share out the mass that smoothing frees: one share for each terminal.

    ``<UNK>`` has one more for each token seen once, which is Good and Turing's
    estimate of how often a new one comes. If it was seen in training, it has its own counts.
    """
    counts, shares = np.bincount(tokens, minlength=len(vocabulary)), np.ones(len(vocabulary))
    if counts[vocabulary.unknown] == 0:
        shares[vocabulary.unknown] += np.count_nonzero(counts == 1)
    return shares
