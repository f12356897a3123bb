"""The word classes as rules, in far fewer than one for each class and word.

Words with like classes form a *group*, by k-means under cross-entropy. Classes share a group as a
helper: ``class -> group`` is a *link*, and then ``group -> word``. So a word needs one rule, under
its group, and has a *direct* rule ``class -> word`` only where the group underrates it by more
than that rule costs. Links that are too rare go through one more helper, which gives any group.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.grammar.rules.names import distinct
from nltk_bgi.grammar.rules.table import CLASS, HELPER, Table
from nltk_bgi.post_pass.pruning import MISSING_BITS

ANY_GROUP = "ANYWORD"

_ROUNDS = 3  # Of k-means, and of choosing links and direct rules in turn. More cost time.
_RULE_BITS = 16.0  # Roughly what one rule adds to l(G).
# No word counts for more uses than this in its group's profile. Groups are there for rare words,
# since common ones can pay for direct rules.
_MOST_INFLUENCE = 3.0
_CENTROID_PSEUDO = 0.01  # So that no class is impossible for a group.
_LEAST_MASS = 0.02  # A smaller one is not worth weighing for a direct rule.


class ClassRules(NamedTuple):
    """The rules' weights. Each word but ``<UNK>`` is in one group."""

    direct: sparse.coo_array  # [terminal, class]
    links: Array  # [group, class]
    group: Array  # [terminal]: the number of its group.
    in_group: Array  # [terminal]: for `group -> word`.
    to_any: Array  # [class]: for `class -> ANYWORD`.
    from_any: Array  # [group]: for `ANYWORD -> group`.


def _sums_by_group(group: Array, weights: Array, masses: Array) -> Array:
    """[group, class]: weighted sums of the rows of ``masses`` [terminal, class]."""
    members = sparse.csr_array((weights, (group, np.arange(len(group)))))
    return np.asarray(members @ masses, float)


def _pays(uses: Array, cost: float) -> Array:
    return uses * MISSING_BITS > cost


def _kept_links(links: Array, cost: float) -> Array:
    """[group, class]: those that pay, and the strongest of each group and of each class."""
    kept = _pays(links, cost)
    kept[np.arange(links.shape[0]), links.argmax(1)] = True
    kept[links.argmax(0), np.arange(links.shape[1])] = True
    return kept


def _direct_weights(mass: Array, through_group: Array, cost: float) -> Array:
    """What each pair of word and class lacks through its group; 0 if a rule would not pay."""
    shortfall = np.maximum(mass - through_group, 0)
    ratio = np.minimum(mass / np.maximum(through_group, 1e-12), 2**MISSING_BITS)
    bits_saved = mass * np.log2(ratio) - shortfall / np.log(2)  # A Poisson log-likelihood ratio.
    return shortfall * (bits_saved > cost)


class Grouping:
    def __init__(self, masses: Array, unknown: int) -> None:
        """``masses`` [terminal, class] are expected counts. ``unknown`` is the row of ``<UNK>``."""
        self._unknown, self._unknown_masses = unknown, masses[unknown].astype(float)
        self._masses = masses.copy()
        self._masses[unknown] = 0
        self._word_totals = self._masses.sum(1, dtype=float)
        influence = _MOST_INFLUENCE / np.maximum(self._word_totals, _MOST_INFLUENCE)
        self._influence = influence.astype(np.float32)  # [terminal]: of each of its uses.
        group = masses.argmax(1)
        for _ in range(_ROUNDS):
            centroids = _sums_by_group(group, self._influence, self._masses) + _CENTROID_PSEUDO
            log_centroids = np.log(centroids / centroids.sum(1, keepdims=True), dtype=np.float32)
            group = (self._masses @ log_centroids.T).argmax(1)
        group[unknown] = group[unknown - 1]  # It has no mass, so it must not be a group alone.
        self._group = np.unique(group, return_inverse=True)[1]

    def rules(self, weight: float) -> ClassRules:
        """``weight`` scales l(G), and so what a rule must save."""
        group, masses, cost = self._group, self._masses, weight * _RULE_BITS
        # The candidates for direct rules, as three arrays [pair].
        words, classes = np.nonzero(masses > _LEAST_MASS)
        mass = masses[words, classes].astype(float)
        group_totals = _sums_by_group(group, np.ones(len(group)), masses)
        links = _sums_by_group(group, self._influence, masses)
        in_group = self._word_totals * self._influence
        for _ in range(_ROUNDS):
            kept = _kept_links(links, cost)
            class_given_group = links * kept / (links * kept).sum(1, keepdims=True)
            through_group = in_group[words] * class_given_group[group[words], classes]
            direct = _direct_weights(mass, through_group, cost)
            # The groups carry what the direct rules leave.
            in_group = np.maximum(self._word_totals - np.bincount(words, direct, len(group)), 1e-3)
            cells = group[words] * links.shape[1] + classes
            direct_totals = np.bincount(cells, direct, links.size).reshape(links.shape)
            links = np.maximum(group_totals - direct_totals, 1e-6)
        in_group[self._unknown] = 0
        has_rule = direct > 0
        return ClassRules(
            self._with_unknown(words[has_rule], classes[has_rule], direct[has_rule], cost),
            links * kept,
            group,
            in_group,
            *_through_any_group(links * ~kept, cost),
        )

    def _with_unknown(
        self, words: Array, classes: Array, weights: Array, cost: float
    ) -> sparse.coo_array:
        """[terminal, class]: these direct rules, and at least one for ``<UNK>``."""
        masses = self._unknown_masses
        open_classes = np.flatnonzero(_pays(masses, cost) | (masses == masses.max()))
        rows = np.r_[words, [self._unknown] * len(open_classes)]
        columns = np.r_[classes, open_classes]
        weights = np.r_[weights, masses[open_classes]]
        return sparse.coo_array((weights, (rows, columns)), self._masses.shape)


def _through_any_group(dropped_links: Array, cost: float) -> tuple[Array, Array]:
    """``to_any`` and ``from_any``. Neither is of use without the other."""
    by_class, by_group = dropped_links.sum(0), dropped_links.sum(1)
    to_any, from_any = by_class * _pays(by_class, cost), by_group * _pays(by_group, cost)
    return to_any * from_any.any(), from_any * to_any.any()


def class_names(count: int) -> list[str]:
    return [f"C_{number + 1}" for number in range(count)]


def with_classes(table: Table, weights: ClassRules) -> Table:
    """The table with the classes, the groups and ``ANYWORD`` as its last symbols."""
    n_groups, n_classes = weights.links.shape
    class_symbol = table.rules.symbols + np.arange(n_classes)
    group_symbol = table.rules.symbols + n_classes + np.arange(n_groups)
    any_group = table.rules.symbols + n_classes + n_groups
    direct = weights.direct
    groups, classes = np.nonzero(weights.links)
    words = np.flatnonzero(weights.in_group)
    to_any, from_any = np.flatnonzero(weights.to_any), np.flatnonzero(weights.from_any)
    rules = table.rules
    for lhs, child, weight in (
        (class_symbol[direct.col], ~direct.row, direct.data),
        (class_symbol[classes], group_symbol[groups], weights.links[groups, classes]),
        (group_symbol[weights.group[words]], ~words, weights.in_group[words]),
        (class_symbol[to_any], np.full(len(to_any), any_group), weights.to_any[to_any]),
        (np.full(len(from_any), any_group), group_symbol[from_any], weights.from_any[from_any]),
    ):
        rules = rules.extended(lhs.astype(np.int64), child[:, None].astype(np.int64), weight)
    group_names = [f"W_{number + 1}" for number in range(n_groups)]
    new_names = distinct([*class_names(n_classes), *group_names, ANY_GROUP], table.names)
    names = [*table.names, *new_names]
    kinds = [*table.kinds, *[CLASS] * n_classes, *[HELPER] * (n_groups + 1)]
    rules = replace(rules, symbols=len(names))
    return Table(rules.normalized(rules.prob), names, kinds, table.tokens)
