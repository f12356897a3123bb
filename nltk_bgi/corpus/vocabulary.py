"""Tokens as numbers."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from nltk_bgi._text import composed
from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import BRACKET_NAMES

UNKNOWN = "<UNK>"
START, END = "<s>", "</s>"

_STRAIGHT_QUOTES = str.maketrans("\u2018\u2019\u02bc“”„", "'''\"\"\"")
_TREEBANK_QUOTES = {"``": '"', "''": '"', "`": "'"}
_OPENING_QUOTES = ("``", "“")
_CLOSING_QUOTES = ("''", "”")


def is_unknown(token: str) -> bool:
    """Whether a token is ``<UNK>``, in any case of letters."""
    return len(token) == len(UNKNOWN) and token.upper() == UNKNOWN


def _plainest(token: str) -> str:
    """One spelling for what corpora write in several ways: brackets, quotes and accents."""
    token = BRACKET_NAMES.get(token.upper(), _TREEBANK_QUOTES.get(token, token))
    if token.isalnum() and token.isascii():
        return token
    return composed(token).translate(_STRAIGHT_QUOTES).replace("\\/", "/").replace("\\*", "*")


class Vocabulary:
    """A grammar's terminals. Other tokens get ``<UNK>``'s number, or the one after the last."""

    def __init__(self, tokens: Iterable[str], lower: bool = False) -> None:
        self.tokens = tuple(map(str, tokens))  # A model keeps no `Tag`'s word.
        self._lower = lower
        self.numbers = {token: number for number, token in enumerate(self.tokens)}
        self.unknown = self.numbers.get(UNKNOWN, len(self.tokens))

    @cached_property
    def _by_composed(self) -> dict[str, int]:
        return {composed(token): number for token, number in self.numbers.items()}

    @cached_property
    def _by_plainest(self) -> dict[str, int]:
        return {_plainest(token): number for token, number in reversed(self.numbers.items())}

    @classmethod
    def count(
        cls, sentences: Iterable[Sequence[str]], min_count: int, also: Iterable[str] = ()
    ) -> "Vocabulary":
        """Tokens seen often enough or ``also`` wanted, commonest first; then ``<UNK>``."""
        counts = Counter(token for sentence in sentences for token in sentence)
        common = {
            token for token, count in counts.items() if count >= min_count and not is_unknown(token)
        }
        common = common.union(also) - {UNKNOWN}
        return cls([*sorted(common, key=lambda token: (-counts[token], token)), UNKNOWN])

    def __len__(self) -> int:
        return len(self.tokens)

    def _respelt(self, tokens: list[str], position: int) -> int:
        """The number of a token that the grammar spells otherwise, or has not seen."""
        token = composed(tokens[position].lower() if self._lower else tokens[position])
        if token in self._by_composed:
            return self._by_composed[token]
        plainest = _plainest(token)
        if plainest == '"':
            if token == '"':  # Straight quotes open and close in turn.
                closes = tokens[:position].count(token) % 2 == 1
            else:
                closes = token in _CLOSING_QUOTES
            for quote in _CLOSING_QUOTES if closes else _OPENING_QUOTES:
                if quote in self.numbers:
                    return self.numbers[quote]
        return self._by_plainest.get(plainest, self.unknown)

    def encode(self, tokens: Iterable[str]) -> list[int]:
        """The number of each token of one sentence."""
        sentence, numbers = list(tokens), self.numbers
        return [
            numbers[token] if token in numbers else self._respelt(sentence, position)
            for position, token in enumerate(sentence)
        ]

    def lookup(self, tokens: Iterable[str]) -> list[str]:
        """The terminal that stands for each token of one sentence."""
        return [
            UNKNOWN if number == self.unknown else self.tokens[number]
            for number in self.encode(tokens)
        ]


def novelty(tokens: Array, vocabulary: Vocabulary) -> Array:
    """How to share out the mass that smoothing frees: one share for each terminal.

    ``<UNK>`` has one more for each token seen once, which is Good and Turing's
    estimate of how often a new one comes. If it was seen in training, it has its own counts.
    """
    counts = np.bincount(tokens, minlength=len(vocabulary))
    shares = np.ones(len(vocabulary))
    if counts[vocabulary.unknown] == 0:
        shares[vocabulary.unknown] += np.count_nonzero(counts == 1)
    return shares
