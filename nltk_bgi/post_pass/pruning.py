"""Pruning by minimum description length (Rissanen 1978).

A rule stays if the bits that it saves on the data outweigh those that it adds to l(G). A dropped
rule's count takes its detour through back-off (see ``fitting.backoff``), much as in Stolcke's
(1998) entropy-based pruning of n-grams.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from nltk_bgi._types import Array
from nltk_bgi.fitting.backoff import Detours
from nltk_bgi.grammar.rules.description_length import rule_bits
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.yields import shortest_yields

MISSING_BITS = 6.0  # A guess at what one use of a rule costs to replace, if it has no detour.

_ROUNDS = 4  # What a rule saves depends on which others are dropped, so the choice is repeated.
# Each use saves at least this, so a much-used rule stays, and back-off does not become a category.
_LEAST_DETOUR_BITS = 1.0
_TINY = 1e-300


class CountedRules(NamedTuple):
    table: Table
    counts: Array  # [rule]
    pseudo_counts: Array  # [rule]


def _n_log2_n(counts: Array) -> Array:
    return xlogy(counts, counts) / np.log(2)


class Pruner:
    def __init__(self, counted: CountedRules) -> None:
        self._rules = rules = counted.table.rules
        self._counts, self._pseudo_counts = counted.counts, counted.pseudo_counts
        self._detours = detours = Detours(counted.table)
        self._direct_counts = self._counts[detours.direct]

        # A rule's bits in l(G) depend on how many rules its symbol will have, which is guessed.
        likely_to_stay = self._counts > 1
        first_of_each_symbol = np.unique(rules.lhs, return_index=True)[1]
        likely_to_stay[first_of_each_symbol] = True
        self._rule_bits = rule_bits(rules, np.bincount(rules.lhs[likely_to_stay]))

        # Every sentence keeps a parse: the start backs off, and back-off's rules with a
        # pseudo-count derive any string. The other rules to and from back-off may go.
        self._enters_backoff = detours.to_backoff & ~detours.of_backoff
        self._optional_onward = detours.of_backoff & (self._pseudo_counts == 0)
        self._optional = (self._enters_backoff & (rules.lhs > 0)) | self._optional_onward

    def prune(self, weight: float, discount: float = 0.0) -> Rules:
        """``weight`` scales l(G). A rule that stays gives up about ``discount`` to back-off."""
        direct = self._direct_counts
        dropped = self._dropped(weight)
        discounts = direct * discount / (direct + discount + _TINY)
        counts = self._diverted(np.where(dropped, direct, discounts))
        counts[self._detours.direct[dropped]] = 0
        counts *= ~self._needless_backoff(counts, weight)
        return self._with_counts(counts)

    def _diverted(self, amounts: Array) -> Array:
        return np.maximum(self._detours.divert(self._counts, amounts), 0) + self._pseudo_counts

    def _with_counts(self, counts: Array) -> Rules:
        return self._rules.take(counts > 0).normalized(counts[counts > 0])

    def _dropped(self, weight: float) -> Array:
        """[detour]: whether its direct rule saves under ``weight`` times the rule's bits."""
        direct = self._direct_counts
        cost = weight * self._rule_bits[self._detours.direct]
        dropped = direct < 2 * weight  # A first guess.
        for _ in range(_ROUNDS):
            dropped = np.maximum(self._bits_saved(dropped), direct * _LEAST_DETOUR_BITS) < cost
        return dropped

    def _bits_saved(self, dropped: Array) -> Array:
        """[detour]: what its direct rule saves on the data, if the others are as in ``dropped``."""
        detours, direct, rules = self._detours, self._direct_counts, self._rules
        counts = self._diverted(direct * dropped)
        # Without the rule, its uses are pooled with the others of `A -> BACKOFF`...
        others = np.maximum(counts[detours.entry] - direct * dropped, 0)
        pooling_gain = _n_log2_n(direct) + _n_log2_n(others) - _n_log2_n(direct + others)
        # ...and each then pays for `BACKOFF -> b`.
        not_yet_diverted = direct * ~dropped
        backoff_total = rules.totals(counts)[rules.lhs[detours.onward]] + not_yet_diverted
        onward_prob = (counts[detours.onward] + not_yet_diverted) / backoff_total
        return pooling_gain - xlogy(direct, np.maximum(onward_prob, _TINY)) / np.log(2)

    def _needless_backoff(self, counts: Array, weight: float) -> Array:
        """[rule]: those to and from back-off that do not pay, or that alone reach their child."""
        rules = self._rules
        child = np.maximum(rules.first, 0)
        unary_counts = counts * ~self._optional_onward * (rules.lengths == 1)
        is_reached = np.bincount(child, unary_counts, rules.symbols) > 0
        alone_reaches = self._detours.of_backoff & (rules.first >= 0) & ~is_reached[child]
        too_rare = counts * MISSING_BITS < weight * self._rule_bits
        weak = self._optional & (too_rare | alone_reaches)
        # A symbol that would derive nothing keeps its way to back-off.
        kept = self._with_counts(counts * ~weak)
        derives = kept.totals(np.isfinite(shortest_yields(kept))) > 0
        return weak & ~(self._enters_backoff & ~derives[rules.lhs])
