"""What a word's spelling says of its class. The features suit any script."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
from scipy import sparse
from scipy.special import softmax

from nltk_bgi._types import Array

_LONGEST_ENDING, _LONGEST_BEGINNING, _LONG, _LONGEST_SHAPE = 4, 3, 6, 4
TWIN_SHARE = 0.5  # How far a word is taken for the same word in another case of letters.
UNIT = 1 / 16  # Weights are kept as whole multiples of this.


def _kind(character: str) -> str:
    """A capital, a small letter, a digit and so on; for a letter without case, its script."""
    category = unicodedata.category(character)
    if category == "Lo":
        return unicodedata.name(character, category).split()[0]
    return character if category[0] in "PS" else category


def features_of(word: str) -> list[str]:
    """
    >>> features_of("Oddly")
    ['', 'shape Lu Ll', 'length 5', '-y', '-ly', '-dly', '-ddly', 'o-', 'od-', 'odd-']
    """
    letters = (character for character in word if unicodedata.category(character)[0] != "M")
    shape, lower = [kind for kind, _ in groupby(map(_kind, letters))], word.lower()
    return [
        "",
        " ".join(["shape", *shape[:_LONGEST_SHAPE]]),
        f"length {min(len(word), _LONG)}",
        *(f"-{lower[-size:]}" for size in range(1, min(_LONGEST_ENDING + 1, len(lower)))),
        *(f"{lower[:size]}-" for size in range(1, min(_LONGEST_BEGINNING + 1, len(lower)))),
    ]


def twins_of(word: str) -> list[str]:
    """The word in other cases of letters, the likeliest first."""
    return [twin for twin in (word.lower(), word.capitalize(), word.upper()) if twin != word]


def feature_matrix(listed: Sequence[list[str]], numbers: dict[str, int]) -> sparse.csr_array:
    """[word, feature]"""
    rows = [[numbers[feature] for feature in own if feature in numbers] for own in listed]
    columns, ptr = [n for row in rows for n in row], np.cumsum([0, *map(len, rows)])
    entries = np.ones(len(columns), np.float32), np.array(columns, np.int64), ptr
    return sparse.csr_array(entries, shape=(len(rows), len(numbers)))


@dataclass(frozen=True, eq=False)
class Spelling:
    """A log-linear model of a new word's class."""

    features: list[str]
    classes: list[str]  # The names of symbols.
    weights: Array  # [feature, class], in units of `UNIT`.
    shares: Array  # [class]: its chance for a new word whose spelling is not known.

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {feature: number for number, feature in enumerate(self.features)}

    def of_classes(self, names: Collection[str]) -> "Spelling | None":
        """For those of its classes that are among the names, if any is."""
        kept = [number for number, name in enumerate(self.classes) if name in names]
        classes, shares = [self.classes[number] for number in kept], self.shares[kept]
        return (
            Spelling(self.features, classes, self.weights[:, kept], shares / shares.sum())
            if kept
            else None
        )

    def class_probabilities(self, word: str) -> Array:
        rows = [self._numbers[f] for f in features_of(word) if f in self._numbers]
        return softmax(self.weights[rows].sum(0) * UNIT)
