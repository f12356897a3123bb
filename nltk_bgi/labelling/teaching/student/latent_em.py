"""EM over the latent symbols of each label, on fixed trees (Matsuzaki, Miyao and Tsujii 2005;
Petrov et al. 2006). A symbol's two children are independent given that symbol."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.kernels.fixed_trees import BlockedForest
from nltk_bgi.kernels.rules import offsets, ranges
from nltk_bgi.labelling.teaching.student.binarisation import BinaryTrees, Category
from nltk_bgi.labelling.teaching.student.lexical_prior import LexicalPrior

RULE_PRIOR_COUNT = 5.0  # How many uses of a symbol the mean of its category is worth.

_PHRASE_SYMBOLS, _TAG_SYMBOLS, _MOST_IN_A_CATEGORY = 400, 200, 48  # Caps on the time of parsing.
# A category has rate * count ** growth symbols, so that each symbol has examples enough.
_GROWTH, _HIGHEST_RATE = 0.6, 0.15
_LEAST_POSTERIOR = 0.001  # The E-step skips a symbol that is less likely.
_PRIOR_EVERY = 5  # Epochs. The lexical prior changes slowly, and is dear to compute.
_INITIAL_SHARPNESS = 3.0  # Breaks the symmetry: each class of the base starts on few symbols.


class Student(NamedTuple):
    """Expected counts. Symbols go by category, so those of phrases come first."""

    categories: list[Category]
    sizes: Array  # [category]: how many symbols it has.
    rules: Array  # [side, child, parent]
    roots: Array  # [parent]
    words: Array  # [type, tag symbol]

    @property
    def category(self) -> Array:
        """[symbol]"""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def rules_by_category(self) -> Array:
        """[side, child, category of the parent]"""
        firsts = offsets(self.sizes)
        return np.add.reduceat(self.rules, firsts[firsts < len(self.roots)], 2)

    def save(self, checkpoint: Checkpoint, key: str) -> None:
        arrays = {name: getattr(self, name) for name in self._fields[1:]}
        checkpoint.save(key, {name: array.shape for name, array in arrays.items()}, arrays)

    @classmethod
    def load(cls, checkpoint: Checkpoint, key: str, categories: list[Category]) -> "Student | None":
        if (saved := checkpoint.load(key)) is None:
            return None
        shapes, arrays = saved
        return cls(categories, *(arrays[name].reshape(shapes[name]) for name in cls._fields[1:]))


def _category_sizes(counts: Array, total: int) -> Array:
    shares = counts**_GROWTH
    rate = min(_HIGHEST_RATE, total / shares.sum())
    return np.rint(shares * rate).clip(1, _MOST_IN_A_CATEGORY).astype(int)


class LatentEM:
    """An *entry* is a token with one of the symbols of its tag."""

    def __init__(self, trees: BinaryTrees, types: Array, prior: LexicalPrior) -> None:
        """``types`` is [token]."""
        counts, n_parents = np.bincount(trees.node_categories), trees.n_parent_categories
        phrase_sizes = _category_sizes(counts[:n_parents], _PHRASE_SYMBOLS)
        tag_sizes = _category_sizes(counts[n_parents:], _TAG_SYMBOLS)
        self._sizes = sizes = np.r_[phrase_sizes, tag_sizes]
        self._categories, self._prior = trees.categories, prior
        self._forest = BlockedForest(trees.forest, trees.node_categories, sizes, n_parents)
        self._n_phrase_symbols = int(phrase_sizes.sum())
        self._lexicon_shape = prior.groupings[0].shape[0], int(tag_sizes.sum())

        tags = trees.node_categories[-len(types) :]
        self._entry_ptr = offsets(sizes[tags])  # [token]
        self._entry_symbol = ranges(offsets(sizes)[tags] - self._n_phrase_symbols, sizes[tags])
        entry_type = np.repeat(types, sizes[tags])
        self._entry_cell = entry_type * self._lexicon_shape[1] + self._entry_symbol

    def _normalised_by_token(self, weights: Array) -> Array:
        totals = np.add.reduceat(weights, self._entry_ptr[:-1])
        return weights / np.repeat(totals, np.diff(self._entry_ptr))

    def _at_entries(self, lexicon: Array) -> Array:
        return lexicon.ravel()[self._entry_cell]

    def _word_counts(self, posteriors: Array) -> Array:
        """[type, tag symbol], from [entry]."""
        n_types, n_symbols = self._lexicon_shape
        counts = np.bincount(self._entry_cell, posteriors, n_types * n_symbols)
        return counts.astype(np.float32).reshape(self._lexicon_shape)

    def _random_start(self, generator: np.random.Generator) -> tuple[Student, Array]:
        shape = 2, int(self._sizes.sum()), self._n_phrase_symbols
        rules, roots = np.exp(generator.standard_normal(shape, np.float32)), np.ones(shape[2])
        classes = self._prior.groupings[0]
        noise = classes @ generator.standard_normal((classes.shape[1], self._lexicon_shape[1]))
        posteriors = self._normalised_by_token(np.exp(_INITIAL_SHARPNESS * self._at_entries(noise)))
        words = self._word_counts(posteriors)
        return Student(self._categories, self._sizes, rules, roots, words), posteriors

    def _m_step(self, student: Student, posteriors: Array, prior: Array) -> tuple[Array, Array]:
        """Weights for the rules and the entries.

        An entry's are leave-one-out: from its word's other uses and its prior, never from itself.
        """
        by_category = student.rules_by_category()
        category_means = by_category / (by_category.sum(1)[:, None] + 1e-9)
        parent_categories = student.category[: self._n_phrase_symbols]
        rules = student.rules + RULE_PRIOR_COUNT * category_means[..., parent_categories]
        other_uses = np.maximum(self._at_entries(student.words) - posteriors, 0)
        return rules, (other_uses + prior) / (student.words.sum(0) + 0.1)[self._entry_symbol]

    def _e_step(self, student: Student, rules: Array, entries: Array) -> tuple[Student, Array]:
        """The expected counts, and the entries' posteriors. Small terms keep weights above 0."""
        rules = (rules + 1e-7) / (rules.sum(1, keepdims=True) + 1e-3)
        emissions = self._normalised_by_token(entries)
        expected = self._forest.refine(rules, student.roots + 1e-3, emissions, _LEAST_POSTERIOR)
        words = self._word_counts(expected.words)
        counts = student._replace(rules=expected.counts, roots=expected.roots, words=words)
        return counts, expected.words

    def fit(
        self, generator: np.random.Generator, epochs: int, after_epoch: Callable[[], Any]
    ) -> Student:
        student, posteriors = self._random_start(generator)
        rules, entries = student.rules, posteriors
        for epoch in range(epochs):
            if epoch % _PRIOR_EVERY == 0:
                prior = self._at_entries(self._prior.pseudo_counts(student.words))
            if epoch:
                rules, entries = self._m_step(student, posteriors, prior)
            student, posteriors = self._e_step(student, rules, entries)
            after_epoch()
        return student
