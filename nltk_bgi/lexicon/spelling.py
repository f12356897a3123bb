"""What a word's spelling says of its class. The features suit any script."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Self

import numpy as np
from scipy import sparse
from scipy.special import softmax

from nltk_bgi._types import Array

# Longer affixes and shapes belong to too few words to learn from. Saved models hold these features
# by name, so the limits are part of the file format.
_LONGEST_SUFFIX, _LONGEST_PREFIX, _LONGEST_SHAPE = 4, 3, 4
_LONG_WORD = 6  # All lengths from this one on are one feature.
CASE_VARIANT_SHARE = 0.5  # `Bill` may or may not be `bill`, so that counts as much as spelling.
WEIGHT_UNIT = 1 / 16  # Weights are saved as whole multiples of this, which compress well.


@lru_cache(1 << 14)
def _kind(character: str) -> str:
    """A capital, a small letter, a digit and so on; for a letter without case, its script.

    An accent has none."""
    category = unicodedata.category(character)
    if category[0] == "M":
        return ""
    if category == "Lo":
        return unicodedata.name(character, category).split()[0]
    return character if category[0] in "PS" else category


def features_of(word: str) -> list[str]:
    """The intercept, and the word's shape, length, suffixes and prefixes.

    >>> features_of("Oddly")
    ['', 'shape Lu Ll', 'length 5', '-y', '-ly', '-dly', '-ddly', 'o-', 'od-', 'odd-']
    """
    shape = [kind for kind, _ in groupby(filter(None, map(_kind, word)))]
    lower = word.lower()
    affix_lengths = range(1, len(lower))  # Never the whole word.
    return [
        "",
        " ".join(["shape", *shape[:_LONGEST_SHAPE]]),
        f"length {min(len(word), _LONG_WORD)}",
        *(f"-{lower[-length:]}" for length in affix_lengths[:_LONGEST_SUFFIX]),
        *(f"{lower[:length]}-" for length in affix_lengths[:_LONGEST_PREFIX]),
    ]


def case_variants(word: str) -> list[str]:
    """The word in other cases of letters, the likeliest first."""
    return [other for other in (word.lower(), word.capitalize(), word.upper()) if other != word]


def feature_matrix(features: Sequence[Sequence[str]], columns: dict[str, int]) -> sparse.csr_array:
    """[word, column]: one for each of a word's ``features`` that has a column."""
    rows = [[columns[name] for name in names if name in columns] for names in features]
    indices = np.array([column for row in rows for column in row], np.int64)
    ptr, ones = np.cumsum([0, *map(len, rows)]), np.ones(len(indices), np.float32)
    return sparse.csr_array((ones, indices, ptr), shape=(len(rows), len(columns)))


@dataclass(frozen=True, eq=False)
class ClassRegression:
    """A log-linear model of a token's class."""

    features: list[str]
    classes: list[str]  # The names of symbols.
    weights: Array  # [feature, class], in units of `WEIGHT_UNIT`.
    shares: Array  # [class]: its probability for a token of which nothing is known.

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {feature: number for number, feature in enumerate(self.features)}

    def of_classes(self, names: Collection[str]) -> Self | None:
        """For those of its classes that are among the names, if any is."""
        kept = [number for number, name in enumerate(self.classes) if name in names]
        if not kept:
            return None
        classes, shares = [self.classes[number] for number in kept], self.shares[kept]
        return type(self)(self.features, classes, self.weights[:, kept], shares / shares.sum())

    def has_feature(self, name: str) -> bool:
        return name in self._numbers

    def probabilities(self, features: Sequence[str]) -> Array:
        """[class]"""
        rows = [self._numbers[name] for name in features if name in self._numbers]
        return softmax(self.weights[rows].sum(0) * WEIGHT_UNIT)


class Spelling(ClassRegression):
    """That of a new word, from its spelling."""

    def class_probabilities(self, word: str) -> Array:
        """[class]: P(class | the word's spelling)."""
        return self.probabilities(features_of(word))
