"""Pruning by description length. A dropped rule's count takes the detour through back-off."""

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from nltk_bgi._types import Array
from nltk_bgi.fitting.backoff import Routes
from nltk_bgi.grammar.description_length import rule_bits
from nltk_bgi.grammar.table import Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.yields import shortest_yields

_ROUNDS = 4
_LEAST_DETOUR_BITS = 1.0
_MISSING_BITS = 6.0  # A guess at what one use of a back-off rule costs to replace.


class Counted(NamedTuple):
    table: Table
    counts: Array
    pseudo: Array


def _count_bits(count: Array) -> Array:
    return xlogy(count, count) / np.log(2)


class Pruner:
    def __init__(self, counted: Counted) -> None:
        self._table, self._counts, self._pseudo = counted
        self._routes = routes = Routes(self._table)
        rules = self._table.rules
        self._own = self._counts[routes.rules]
        likely = self._counts > 1
        likely[np.unique(rules.lhs, return_index=True)[1]] = True
        self._cost = rule_bits(rules, np.bincount(rules.lhs[likely]))
        # Every sentence keeps a parse: the start backs off, and back-off derives any string.
        self._optional = (routes.to_backoff & (rules.lhs > 0) & ~routes.of_backoff) | (
            routes.of_backoff & (self._pseudo == 0)
        )

    def _diverted(self, amounts: Array) -> Array:
        return np.maximum(self._routes.divert(self._counts, amounts), 0) + self._pseudo

    def _dropped(self, weight: float) -> Array:
        """Of the rules with a detour, those that save under ``weight`` times their own bits."""
        routes, own, rules = self._routes, self._own, self._table.rules
        dropped = own < 2 * weight
        for _ in range(_ROUNDS):
            counts = self._diverted(own * dropped)
            others = np.maximum(counts[routes.entry] - own * dropped, 0)
            added = own * ~dropped
            onward = (counts[routes.onward] + added) / (
                rules.totals(counts)[rules.lhs[routes.onward]] + added
            )
            saved = _count_bits(own) + _count_bits(others) - _count_bits(own + others)
            saved -= xlogy(own, np.maximum(onward, 1e-300)) / np.log(2)
            # A much-used rule stays, or back-off would turn into a category of the grammar.
            dropped = (
                np.maximum(saved, own * _LEAST_DETOUR_BITS) < weight * self._cost[routes.rules]
            )
        return dropped

    def prune(self, weight: float, discount: float = 0.0) -> Rules:
        """``weight`` scales l(G). A rule that stays gives up about ``discount`` to back-off."""
        routes, own, rules = self._routes, self._own, self._table.rules
        dropped = self._dropped(weight)
        counts = self._diverted(np.where(dropped, own, own * discount / (own + discount + 1e-300)))
        counts[routes.rules[dropped]] = 0
        direct = counts * ~(routes.of_backoff & self._optional)
        in_use = (
            np.bincount(np.maximum(rules.first, 0), direct * (rules.lengths == 1), rules.symbols)
            > 0
        )
        unused = routes.of_backoff & (rules.first >= 0) & ~in_use[np.maximum(rules.first, 0)]
        weak = self._optional & ((counts * _MISSING_BITS < weight * self._cost) | unused)
        # A symbol that would derive nothing keeps its way to back-off.
        strong = counts * ~weak
        kept = rules.take(strong > 0)
        kept = kept.normalized(strong[strong > 0])
        derives = kept.totals(np.isfinite(shortest_yields(kept))) > 0
        counts *= ~weak | (routes.to_backoff & ~routes.of_backoff & ~derives[rules.lhs])
        return rules.take(counts > 0).normalized(counts[counts > 0])
