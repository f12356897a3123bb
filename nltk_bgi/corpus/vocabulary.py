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


_PLAINER = str.maketrans("\u2018\u2019\u02bc“”„", "'''\"\"\"")
_QUOTES = {"``": '"', "''": '"', "`": "'"}
_DOUBLE_QUOTES = (("``", "“"), ("''", "”"))  # Opening, and closing.


def is_unknown(token: str) -> bool:
    return len(token) == len(UNKNOWN) and token.upper() == UNKNOWN


def _plainest(token: str) -> str:
    """One spelling for what corpora write in several ways: brackets, quotes and accents."""
    token = BRACKET_NAMES.get(token.upper(), _QUOTES.get(token, token))
    return token if token.isalnum() and token.isascii() else _without_escapes(composed(token))


def _without_escapes(token: str) -> str:
    return token.translate(_PLAINER).replace("\\/", "/").replace("\\*", "*")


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
        common = {t for t, count in counts.items() if count >= min_count and not is_unknown(t)}
        common = common.union(also) - {UNKNOWN}
        return cls([*sorted(common, key=lambda token: (-counts[token], token)), UNKNOWN])

    def __len__(self) -> int:
        return len(self.tokens)

    def _respelt(self, tokens: list[str], place: int) -> int:
        """The number of a token that the grammar spells otherwise, or has not seen."""
        token = composed(tokens[place].lower() if self._lower else tokens[place])
        if token in self._by_composed:
            return self._by_composed[token]
        if (plain := _plainest(token)) == '"':
            closes = tokens[:place].count(token) % 2 if token == '"' else token in _DOUBLE_QUOTES[1]
            for quote in filter(self.numbers.__contains__, _DOUBLE_QUOTES[closes]):
                return self.numbers[quote]
        return self._by_plainest.get(plain, self.unknown)

    def encode(self, tokens: Iterable[str]) -> list[int]:
        listed, numbers = list(tokens), self.numbers
        return [
            numbers[token] if token in numbers else self._respelt(listed, place)
            for place, token in enumerate(listed)
        ]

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
