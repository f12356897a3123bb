"""The student: EM over latent symbols of each label, on fixed trees (Petrov et al. 2006)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.kernels.fixed_trees import BlockedForest
from nltk_bgi.kernels.rules import offsets, ranges
from nltk_bgi.labelling.teaching.binary_trees import Binarised, Category

RULE_COUNT = 5.0  # How many uses of a symbol the mean of its category is worth.
WORD_COUNT = 1.5  # How many occurrences a word's prior is worth.

_PHRASE_SYMBOLS, _TAG_SYMBOLS, _MOST_OF_ONE = 400, 200, 48
_GROWTH, _MOST_RATE = 0.6, 0.15  # A category has rate * count ** growth symbols.
_LEAST = 0.001
_PRIOR_EVERY = 5
_FIRST_SHARPNESS = 3.0


class Student(NamedTuple):
    """Expected counts. Symbols go by category, so those of phrases come first."""

    categories: list[Category]
    sizes: Array  # [category]
    rules: Array  # [side, child, parent]
    roots: Array  # [parent]
    words: Array  # [form, tag symbol]

    @property
    def category(self) -> Array:
        """[symbol]"""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def pooled(self) -> Array:
        """[side, child, category of the parent]"""
        firsts = offsets(self.sizes)
        return np.add.reduceat(self.rules, firsts[firsts < len(self.roots)], 2)


@dataclass(frozen=True)
class Likeness:
    """Words that share a class of the base, or an ending, lend each other their symbols."""

    traits: list[sparse.csr_array]  # Each is [form, trait].

    def prior(self, counts: Array) -> Array:
        """[form, symbol]. Rare words say most of what a trait means."""
        say = counts / np.sqrt(counts.sum(1, keepdims=True) + 1e-6)
        usual = say.sum(0) / say.sum()
        by_trait = (own @ normalize(own.T @ say + usual, "l1") for own in self.traits)
        return normalize(sum(by_trait) + 1e-3 * usual, "l1")


def _sizes(counts: Array, total: int) -> Array:
    shares = counts**_GROWTH
    return np.rint(shares * min(_MOST_RATE, total / shares.sum())).clip(1, _MOST_OF_ONE).astype(int)


class Course:
    def __init__(self, trees: Binarised, tokens: Array, likeness: Likeness) -> None:
        counts, parents = np.bincount(trees.blocks), trees.parents
        self._sizes = sizes = np.r_[
            _sizes(counts[:parents], _PHRASE_SYMBOLS), _sizes(counts[parents:], _TAG_SYMBOLS)
        ]
        self._categories, self._likeness = trees.categories, likeness
        self._forest = BlockedForest(trees.forest, trees.blocks, sizes, parents)
        self._parents, tags = int(sizes[:parents].sum()), trees.blocks[-len(tokens) :]
        self._shape = likeness.traits[0].shape[0], int(sizes[parents:].sum())
        self._symbol = ranges(offsets(sizes)[tags] - self._parents, sizes[tags])
        self._ptr, self._form = offsets(sizes[tags]), np.repeat(tokens, sizes[tags])
        self._cell = self._form * self._shape[1] + self._symbol

    def _shares(self, weights: Array) -> Array:
        return weights / np.repeat(np.add.reduceat(weights, self._ptr[:-1]), np.diff(self._ptr))

    def _tally(self, posteriors: Array) -> Array:
        flat = np.bincount(self._cell, posteriors, self._shape[0] * self._shape[1])
        return flat.astype(np.float32).reshape(self._shape)

    def fit(
        self, generator: np.random.Generator, passes: int, passed: Callable[[], Any]
    ) -> Student:
        """A token's symbols come from its word's other uses and its prior, never from itself."""
        shape = 2, int(self._sizes.sum()), self._parents
        rules, roots = np.exp(generator.standard_normal(shape, np.float32)), np.ones(shape[2])
        traits = self._likeness.traits[0]
        noise = traits @ generator.standard_normal((traits.shape[1], self._shape[1]))
        own = weights = self._shares(np.exp(_FIRST_SHARPNESS * noise.ravel()[self._cell]))
        student = Student(self._categories, self._sizes, rules, roots, self._tally(own))
        parent = student.category[: self._parents]
        for number in range(passes):
            if number % _PRIOR_EVERY == 0:
                prior = WORD_COUNT * self._likeness.prior(student.words).ravel()[self._cell]
            if number:
                pooled = student.pooled()
                rules = (
                    student.rules
                    + RULE_COUNT * (pooled / (pooled.sum(1)[:, None] + 1e-9))[..., parent]
                )
                others = np.maximum(student.words.ravel()[self._cell] - own, 0)
                weights = (others + prior) / (student.words.sum(0) + 0.1)[self._symbol]
            rules = (rules + 1e-7) / (rules.sum(1, keepdims=True) + 1e-3)
            done = self._forest.refine(rules, student.roots + 1e-3, self._shares(weights), _LEAST)
            own = done.words
            student = student._replace(rules=done.counts, roots=done.roots, words=self._tally(own))
            passed()
        return student
