"""A sketch's categories and rules: EM over the labels of fixed trees, with ever fewer rules.

This is the inside-outside algorithm on fully bracketed text (Pereira and Schabes 1992). Categories
are merged by the likelihood that it loses, much as in Petrov et al. (2006). Category 0 is the
start. A rule that is pruned takes the *detour* ``A -> BACKOFF BACKOFF``, where ``BACKOFF``
rewrites to any label.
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

_SHARDS = 4  # Fixed, so that sums do not depend on the number of threads.
_BEAM = 0.001  # For speed, a node's labels under this share of its best inside score are skipped.
_PRIOR_COUNT = 6.0  # How many occurrences a word's prior is worth: it decides only for rare words.
_PSEUDOCOUNT = 0.3  # Keeps every detour and every child of back-off possible.
_LEAST_COUNT = 0.5  # A smaller expected count rounds to no use at all.


def _merge_along(counts: Array, axes: tuple[int, ...], kept: int, removed: int) -> Array:
    """With index ``removed`` added to ``kept``, which is lower, along each of the axes."""
    for axis in axes:
        removed_counts = counts.take(removed, axis)
        counts = np.delete(counts, removed, axis)
        np.moveaxis(counts, axis, 0)[kept] += removed_counts
    return counts


@dataclass(frozen=True)
class LabelCounts:
    """Expected counts. Children are the categories and then the word classes."""

    rules: Array  # [left, right, parent]
    detours: Array  # [parent]
    backoff: Array  # [child]
    classes: Array  # [token, class]

    @classmethod
    def random(
        cls, n_categories: int, classes: Array, generator: np.random.Generator
    ) -> "LabelCounts":
        n_children = n_categories + classes.shape[1]
        left, right = np.exp(generator.standard_normal((2, n_children, n_categories)))
        return cls(left[:, None] * right, np.zeros(n_categories), np.zeros(n_children), classes)

    @property
    def n_categories(self) -> int:
        return len(self.detours)

    def probabilities(self) -> tuple[Array, Array, Array]:
        """The M-step: of the rules, the detours and back-off's children, shaped as their counts."""
        totals = self.rules.sum((0, 1)) + self.detours + _PSEUDOCOUNT
        backoff = self.backoff + _PSEUDOCOUNT
        backoff[0] = 0  # The start is nobody's child.
        return self.rules / totals, (self.detours + _PSEUDOCOUNT) / totals, backoff / backoff.sum()

    def _profiles(self) -> Array:
        """[category, context]: its counts as a parent, as a left child and as a right child."""
        rules, n_categories = self.rules, self.n_categories
        as_parent = rules.transpose(2, 0, 1)
        as_left = rules[:n_categories]
        as_right = rules.transpose(1, 0, 2)[:n_categories]
        roles = [role.reshape(n_categories, -1) for role in (as_parent, as_left, as_right)]
        profiles = np.hstack(roles)
        return profiles[:, profiles.max(0) > _LEAST_COUNT]

    def merged(self) -> tuple["LabelCounts", float]:
        """With the two categories made one whose profiles are most alike, and the nats lost."""
        profiles = self._profiles()
        totals = profiles.sum(1)
        nats = entr(profiles).sum(1) - entr(totals)  # [category]: its total times its entropy.

        def loss(pair: tuple[int, int]) -> float:
            both = list(pair)
            merged_nats = entr(profiles[both].sum(0)).sum() - entr(totals[both].sum())
            return merged_nats - nats[both].sum()

        pair = min(combinations(range(1, self.n_categories), 2), key=loss)
        merged = LabelCounts(
            _merge_along(self.rules, (0, 1, 2), *pair),
            _merge_along(self.detours, (0,), *pair),
            _merge_along(self.backoff, (0,), *pair),
            self.classes,
        )
        return merged, loss(pair)

    def _savings(self) -> Array:
        """[left, right, parent]: roughly the nats that each rule saves over its detour."""
        as_left, as_right = self.rules.sum((1, 2)), self.rules.sum((0, 2))
        child_shares = (as_left + as_right + 1e-9) / (2 * as_left.sum() + 1e-9)
        rule_probs = self.rules / (self.rules.sum((0, 1)) + 1e-9)
        # How much likelier the rule makes its children than two independent draws would.
        ratio = rule_probs / np.outer(child_shares, child_shares)[..., None]
        # As if one phrase in 20 took the detour. The 2 makes any rule in use worth something.
        return self.rules * np.log(2 + 20 * ratio) * (self.rules > _LEAST_COUNT)

    def pruned(self, max_rules: int) -> "LabelCounts":
        """With only the rules that save most. The others' counts go to their detours."""
        savings = self._savings()
        is_best = np.zeros(savings.size, bool)
        is_best[np.argsort(-savings.ravel(), kind="stable")[:max_rules]] = True
        is_kept = is_best.reshape(savings.shape) & (savings > 0)
        dropped = self.rules * ~is_kept
        backoff = self.backoff + dropped.sum((1, 2)) + dropped.sum((0, 2))
        detours = self.detours + dropped.sum((0, 1))
        return replace(self, rules=self.rules - dropped, detours=detours, backoff=backoff)


class LabelEM:
    def __init__(self, trees: Sentences, n_forms: int, workers: Workers) -> None:
        """``trees`` has binary brackets, over tokens that are numbered under ``n_forms``."""
        parts = np.array_split(np.arange(trees.size), min(_SHARDS, trees.size))
        self._shards = [  # Each has its trees, and the range of their tokens.
            (forest_of(trees.take(part)), slice(trees.ptr[part[0]], trees.ptr[part[-1] + 1]))
            for part in parts
        ]
        self._forms, self._workers = trees.tokens, workers
        n_tokens = len(trees.tokens)
        entries = np.ones(n_tokens, np.float32), (trees.tokens, np.arange(n_tokens))
        self._tokens_by_form = sparse.csr_array(entries, shape=(n_forms, n_tokens))
        self._lone_tokens = trees.ptr[:-1][trees.lengths == 1]  # Each is a whole sentence.

    def one_word_sentences(self, counts: LabelCounts) -> Array:
        """[class]: how many sentences are one word of it."""
        return counts.classes[self._lone_tokens].sum(0)

    def class_counts(self, counts: LabelCounts) -> Array:
        """[form, class]"""
        return self._tokens_by_form @ counts.classes

    def step(self, counts: LabelCounts, prior: Array) -> LabelCounts:
        """A token's classes come from its word's other uses and its ``prior`` [form, class]."""
        class_counts = self.class_counts(counts)
        smoothed = (class_counts + _PRIOR_COUNT * prior).astype(np.float32)
        class_totals = class_counts.sum(0) + 1
        by_rule, detours, backoff = counts.probabilities()
        by_detour = np.outer(backoff, backoff)[..., None] * detours  # [left, right, parent]
        by_either = by_rule + by_detour

        def e_step(shard: tuple[Forest, slice]) -> Labelled:
            forest, tokens = shard
            leave_one_out = np.maximum(smoothed[self._forms[tokens]] - counts.classes[tokens], 0)
            return label(forest, by_either, leave_one_out / class_totals, _BEAM)

        shards = list(self._workers.map(e_step, self._shards))
        expected = sum(shard.counts for shard in shards)
        classes = np.vstack([shard.classes for shard in shards])
        classes[self._lone_tokens] = counts.classes[self._lone_tokens]  # No rule bears on them.
        detoured = expected * by_detour / np.maximum(by_either, 1e-300)
        return LabelCounts(
            rules=np.maximum(expected - detoured, 0) * (by_rule > 0),
            detours=detoured.sum((0, 1)),
            backoff=detoured.sum((1, 2)) + detoured.sum((0, 2)),
            classes=classes,
        )

    def run(self, counts: LabelCounts, prior: Array, n_steps: int) -> LabelCounts:
        for _ in range(n_steps):
            counts = self.step(counts, prior)
        return counts
