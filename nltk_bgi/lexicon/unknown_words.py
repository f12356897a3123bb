"""How the parser weighs an unknown word's classes: by its spelling and its case variants."""

from collections.abc import Sequence

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import Vocabulary, is_unknown
from nltk_bgi.kernels.chart.hints import Hints
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.lexicon.spelling import CASE_VARIANT_SHARE, Spelling, case_variants
from nltk_bgi.lexicon.word_symbols import Lexical

_LEAST_FACTOR = 1e-4  # So that no spelling rules out a parse.


class Guesser:
    """A grammar's guesses at the classes of words that it does not know."""

    def __init__(
        self, rules: Rules, names: list[str], spelling: Spelling, vocabulary: Vocabulary
    ) -> None:
        self._spelling, self._vocabulary, self._symbols = spelling, vocabulary, len(names)
        numbers = {name: number for number, name in enumerate(names)}
        self._classes = np.array([numbers[name] for name in spelling.classes])
        self._lexical = Lexical(rules)
        # [class]: in proportion to P(class), as the shares are to P(class) P(<UNK> | class).
        unknown_probs = self._lexical.symbols_of(vocabulary.unknown)[self._classes]
        self._class_weights = np.divide(
            spelling.shares, unknown_probs, np.zeros(len(unknown_probs)), where=unknown_probs > 0
        )

    def class_probabilities(self, word: str) -> Array:
        """[class]: by the word's spelling, and by its first case variant that is known."""
        probs, numbers = self._spelling.class_probabilities(word), self._vocabulary.numbers
        variant = next((other for other in case_variants(word) if other in numbers), None)
        if variant is not None:
            joint = self._lexical.symbols_of(numbers[variant])[self._classes] * self._class_weights
            if joint.any():
                probs += CASE_VARIANT_SHARE * (joint / joint.sum() - probs)
        return probs

    def _factors(self, word: str) -> Array:
        """[symbol]: in proportion to P(spelling | symbol). The last is for binarised rules."""
        factors, prior = np.ones(self._symbols + 1), self._spelling.shares + _LEAST_FACTOR
        factors[self._classes] = self.class_probabilities(word) / prior
        return np.maximum(factors / factors.max(), _LEAST_FACTOR)

    def hints(self, tokens: Sequence[str]) -> Hints:
        """The factors at each unknown word. A written ``<UNK>`` has no spelling."""
        numbers = self._vocabulary.encode(tokens)
        return {
            place: self._factors(token)
            for place, token in enumerate(tokens)
            if numbers[place] == self._vocabulary.unknown and not is_unknown(token)
        }
