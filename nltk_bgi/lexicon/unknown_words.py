"""How the parser weighs an unknown word's classes: by its spelling and its other letter cases."""

from collections.abc import Sequence

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import Vocabulary, is_unknown
from nltk_bgi.kernels.chart.hints import Hints
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.lexicon.spelling import TWIN_SHARE, Spelling, twins_of
from nltk_bgi.lexicon.word_symbols import Lexical

_LEAST_FACTOR = 1e-4


class Guesser:
    def __init__(
        self, rules: Rules, names: list[str], spelling: Spelling, vocabulary: Vocabulary
    ) -> None:
        self._spelling, self._vocabulary, self._symbols = spelling, vocabulary, len(names)
        numbers = {name: number for number, name in enumerate(names)}
        self._classes = np.array([numbers[name] for name in spelling.classes])
        self._lexical = Lexical(rules)
        unknown = self._lexical.symbols_of(vocabulary.unknown)[self._classes]
        # In proportion to each class's use, for those that take unknown words.
        self._uses = np.divide(spelling.shares, unknown, np.zeros(len(unknown)), where=unknown > 0)

    def chances(self, word: str) -> Array:
        """For each of the spelling's classes."""
        chances, numbers = self._spelling.class_probabilities(word), self._vocabulary.numbers
        for twin in [numbers[twin] for twin in twins_of(word) if twin in numbers][:1]:
            own = self._lexical.symbols_of(twin)[self._classes] * self._uses
            chances += TWIN_SHARE * (own / own.sum() - chances) if own.any() else 0
        return chances

    def _factors(self, word: str) -> Array:
        """How much likelier each symbol, and last any link, makes this spelling."""
        factors = np.ones(self._symbols + 1)
        factors[self._classes] = self.chances(word) / (self._spelling.shares + _LEAST_FACTOR)
        return np.maximum(factors / factors.max(), _LEAST_FACTOR)

    def hints(self, tokens: Sequence[str]) -> Hints:
        numbers = self._vocabulary.encode(tokens)
        return {
            place: self._factors(token)
            for place, token in enumerate(tokens)
            if numbers[place] == self._vocabulary.unknown and not is_unknown(token)
        }
