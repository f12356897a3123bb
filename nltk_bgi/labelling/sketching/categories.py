"""A sketch's categories and rules: EM over the labels of fixed trees, with ever fewer rules.

A rule that is dropped takes the detour ``A -> BACKOFF BACKOFF``, where back-off is any label.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.special import entr

from nltk_bgi._types import Array
from nltk_bgi.kernels.fixed_trees import Forest, Labelled, label
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Workers
from nltk_bgi.labelling.sketching.consensus_forest import forest_of

_SHARDS = 4
_LEAST = 0.001
_PRIOR_COUNT = 6.0  # How many occurrences a word's prior is worth.
_PSEUDO = 0.3
_LEAST_COUNT = 0.5


@dataclass(frozen=True)
class Labels:
    """Expected counts. Children are the categories and then the classes."""

    rules: Array  # [left, right, parent]
    detours: Array  # [parent]
    backoff: Array  # [child]
    classes: Array  # [token, class]

    @classmethod
    def random(cls, categories: int, classes: Array, generator: np.random.Generator) -> "Labels":
        size = categories + classes.shape[1]
        left, right = np.exp(generator.standard_normal((2, size, categories)))
        return cls(left[:, None] * right, np.zeros(categories), np.zeros(size), classes)

    def chances(self) -> tuple[Array, Array, Array]:
        """Of the rules, the detours, and back-off's children, which the start is not among."""
        totals, below = self.rules.sum((0, 1)) + self.detours + _PSEUDO, self.backoff + _PSEUDO
        below[0] = 0
        return self.rules / totals, (self.detours + _PSEUDO) / totals, below / below.sum()

    def merged(self) -> tuple["Labels", float]:
        """With the two categories made one whose rules and places are most alike; the nats lost."""
        rules, size = self.rules, len(self.detours)
        views = rules.transpose(2, 0, 1), rules[:size], rules.transpose(1, 0, 2)[:size]
        profiles = np.hstack([view.reshape(size, -1) for view in views])
        profiles = profiles[:, profiles.max(0) > _LEAST_COUNT]
        own, totals = entr(profiles).sum(1) - entr(profiles.sum(1)), profiles.sum(1)

        def loss(pair: tuple[int, int]) -> float:
            both = [*pair]
            return entr(profiles[both].sum(0)).sum() - entr(totals[both].sum()) - own[both].sum()

        kept, gone = min(combinations(range(1, size), 2), key=loss)

        def along(counts: Array, *axes: int) -> Array:
            for axis in axes:
                counts, more = np.delete(counts, gone, axis), counts.take(gone, axis)
                np.moveaxis(counts, axis, 0)[kept] += more
            return counts

        counts = along(rules, 0, 1, 2), along(self.detours, 0), along(self.backoff, 0)
        return Labels(*counts, self.classes), loss((kept, gone))

    def pruned(self, most: int) -> "Labels":
        """With the rules that save most over their detours."""
        by_left, by_right = self.rules.sum((1, 2)), self.rules.sum((0, 2))
        shares = (by_left + by_right + 1e-9) / (2 * by_left.sum() + 1e-9)
        ratio = self.rules / (self.rules.sum((0, 1)) + 1e-9) / np.outer(shares, shares)[..., None]
        worth = self.rules * np.log(2 + 20 * ratio) * (self.rules > _LEAST_COUNT)
        kept = np.zeros(worth.size, bool)
        kept[np.argsort(-worth.ravel(), kind="stable")[:most]] = True
        gone = self.rules * ~(kept.reshape(worth.shape) & (worth > 0))
        backoff = self.backoff + gone.sum((1, 2)) + gone.sum((0, 2))
        detours = self.detours + gone.sum((0, 1))
        return replace(self, rules=self.rules - gone, detours=detours, backoff=backoff)


class Labeller:
    def __init__(self, trees: Sentences, forms: int, workers: Workers) -> None:
        """``trees`` has binary brackets, over tokens that are numbered under ``forms``."""
        parts = np.array_split(np.arange(trees.size), min(_SHARDS, trees.size))
        self._shards = [
            (forest_of(trees.take(part)), slice(trees.ptr[part[0]], trees.ptr[part[-1] + 1]))
            for part in parts
        ]
        self._forms, self._workers, count = trees.tokens, workers, len(trees.tokens)
        entries = np.ones(count, np.float32), (trees.tokens, np.arange(count))
        self._by_form = sparse.csr_array(entries, shape=(forms, count))
        self._alone = trees.ptr[:-1][trees.lengths == 1]

    def alone(self, labels: Labels) -> Array:
        """[class]: the sentences of one word."""
        return labels.classes[self._alone].sum(0)

    def tally(self, labels: Labels) -> Array:
        """[form, class]"""
        return self._by_form @ labels.classes

    def step(self, labels: Labels, prior: Array) -> Labels:
        """A token's classes come from its word's other uses and its ``prior`` [form, class]."""
        own, (rules, detours, backoff) = self.tally(labels), labels.chances()
        known, totals = (own + _PRIOR_COUNT * prior).astype(np.float32), own.sum(0) + 1
        around = np.outer(backoff, backoff)[..., None] * detours
        whole = rules + around

        def labelled(shard: tuple[Forest, slice]) -> Labelled:
            words = np.maximum(known[self._forms[shard[1]]] - labels.classes[shard[1]], 0) / totals
            return label(shard[0], whole, words, _LEAST)

        done = list(self._workers.map(labelled, self._shards))
        counts, classes = sum(one.counts for one in done), np.vstack([one.classes for one in done])
        classes[self._alone] = labels.classes[self._alone]
        taken = counts * around / np.maximum(whole, 1e-300)
        below = taken.sum((1, 2)) + taken.sum((0, 2))
        return Labels(
            np.maximum(counts - taken, 0) * (rules > 0), taken.sum((0, 1)), below, classes
        )
