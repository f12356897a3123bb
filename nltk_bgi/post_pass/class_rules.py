"""The classes as rules, in far fewer than one for each class and word.

Words with like classes form a group, which those classes share as a helper. So a word needs one
rule, under its group, and has others only under the classes where that misjudges it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.grammar.names import distinct
from nltk_bgi.grammar.table import CLASS, HELPER, Table

ANY_GROUP = "ANYWORD"

_ROUNDS = 3
_RULE_BITS = 16.0
_MISSING_BITS = 6.0  # A guess at what a use costs to replace, if its class lacks the word.
_RARE = 3.0  # No word has a larger say in its group than one seen so often.
_LEAST_MASS = 0.02


class ClassRules(NamedTuple):
    """Weights. Each word but ``<UNK>`` is in one group."""

    own: sparse.coo_array  # [terminal, class]
    links: Array  # [group, class]
    group: Array  # [terminal]
    within: Array  # [terminal]: under its group.
    up: Array  # [class]: of the helper that stands for any group, which takes the dropped links.
    down: Array  # [group]: under that helper.


def _sums_by(group: Array, weights: Array, masses: Array) -> Array:
    """[group, class]"""
    members = sparse.csr_array((weights, (group, np.arange(len(group)))))
    return np.asarray(members @ masses, float)


class Grouping:
    def __init__(self, masses: Array, unknown: int) -> None:
        """``masses`` is [terminal, class]."""
        self._unknown, self._new, self._masses = (
            unknown,
            masses[unknown].astype(float),
            masses.copy(),
        )
        self._masses[unknown] = 0
        self._totals = self._masses.sum(1, dtype=float)
        self._say = (_RARE / np.maximum(self._totals, _RARE)).astype(np.float32)
        group = masses.argmax(1)
        for _ in range(_ROUNDS):
            centres = _sums_by(group, self._say, self._masses) + 0.01
            logs = np.log(centres / centres.sum(1, keepdims=True), dtype=np.float32)
            group = (self._masses @ logs.T).argmax(1)
        group[unknown] = group[unknown - 1]
        self._group = np.unique(group, return_inverse=True)[1]

    def rules(self, weight: float) -> ClassRules:
        """``weight`` scales what a rule must save. Each class and each group keeps one link."""
        group, masses, cost = self._group, self._masses, weight * _RULE_BITS
        word, own = np.nonzero(masses > _LEAST_MASS)
        mass, whole = masses[word, own].astype(float), _sums_by(group, np.ones(len(group)), masses)
        links, within = _sums_by(group, self._say, masses), self._totals * self._say
        for _ in range(_ROUNDS):
            kept = links * _MISSING_BITS > cost
            kept[np.arange(len(links)), links.argmax(1)] = True
            kept[links.argmax(0), np.arange(links.shape[1])] = True
            shares = links * kept / (links * kept).sum(1, keepdims=True)
            guess = within[word] * shares[group[word], own]
            excess = np.maximum(mass - guess, 0)
            ratio = np.minimum(mass / np.maximum(guess, 1e-12), 2**_MISSING_BITS)
            excess *= mass * np.log2(ratio) - excess / np.log(2) > cost
            within = np.maximum(self._totals - np.bincount(word, excess, len(group)), 1e-3)
            taken = np.bincount(group[word] * links.shape[1] + own, excess, links.size)
            links = np.maximum(whole - taken.reshape(links.shape), 1e-6)
        within[self._unknown] = 0
        new = np.flatnonzero((self._new * _MISSING_BITS > cost) | (self._new == self._new.max()))
        places = np.r_[word[excess > 0], [self._unknown] * len(new)], np.r_[own[excess > 0], new]
        direct = sparse.coo_array((np.r_[excess[excess > 0], self._new[new]], places), masses.shape)
        lost = links * ~kept
        up, down = (own * (own * _MISSING_BITS > cost) for own in (lost.sum(0), lost.sum(1)))
        return ClassRules(direct, links * kept, group, within, up * down.any(), down * up.any())


def class_names(count: int) -> list[str]:
    return [f"C_{number + 1}" for number in range(count)]


def with_classes(table: Table, weights: ClassRules) -> Table:
    """The table with the classes, and then the groups, as its last symbols."""
    (groups, classes), own, first = weights.links.shape, weights.own, table.rules.symbols
    group, linked = np.nonzero(weights.links)
    words, up, down = map(np.flatnonzero, (weights.within, weights.up, weights.down))
    anything = classes + groups
    rules = table.rules
    for lhs, rhs, prob in (
        (own.col, ~own.row, own.data),
        (linked, first + classes + group, weights.links[group, linked]),
        (classes + weights.group[words], ~words, weights.within[words]),
        (up, np.full(len(up), first + anything), weights.up[up]),
        (np.full(len(down), anything), first + classes + down, weights.down[down]),
    ):
        rules = rules.extended(first + lhs.astype(np.int64), rhs[:, None].astype(np.int64), prob)
    added = [*class_names(classes), *(f"W_{number + 1}" for number in range(groups)), ANY_GROUP]
    names = [*table.names, *distinct(added, table.names)]
    kinds = [*table.kinds, *[CLASS] * classes, *[HELPER] * (groups + 1)]
    rules = replace(rules, symbols=len(names))
    return Table(rules.normalized(rules.prob), names, kinds, table.tokens)
