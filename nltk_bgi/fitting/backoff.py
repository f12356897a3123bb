"""Back-off symbols: where a rule's count goes when the rule is discounted or dropped."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.table import BACKOFF, Table
from nltk_bgi.ngrams.keys import find


class Routes:
    """For a rule ``A -> b``, the detour ``A -> BACKOFF`` and ``BACKOFF -> b``, if it has one."""

    def __init__(self, table: Table) -> None:
        rules = table.rules
        self.is_backoff = np.array(table.kinds) == BACKOFF
        unary, child = rules.lengths == 1, rules.first
        self.of_backoff = self.is_backoff[rules.lhs]
        self.to_backoff = unary & (child >= 0) & self.is_backoff[np.maximum(child, 0)]
        fallback = np.full(rules.symbols, -1)
        fallback[rules.lhs[self.to_backoff]] = np.flatnonzero(self.to_backoff)
        radix, shifted = rules.symbols + rules.terminals, child + rules.terminals
        onward = np.flatnonzero(self.of_backoff & unary)
        keys = rules.lhs[onward] * radix + shifted[onward]
        onward, keys = onward[np.argsort(keys)], np.sort(keys)
        entry = fallback[rules.lhs]
        found = find(keys, np.where(unary & (entry >= 0), child[entry], -1), shifted, radix)
        self.rules = np.flatnonzero((found >= 0) & ~self.to_backoff & ~self.of_backoff)
        self.entry, self.onward = entry[self.rules], onward[found[self.rules]]

    def divert(self, counts: Array, amounts: Array) -> Array:
        """The counts after each of ``self.rules`` sends an amount along its detour."""
        counts = counts + np.bincount(self.entry, amounts, len(counts))
        counts += np.bincount(self.onward, amounts, len(counts))
        counts[self.rules] -= amounts
        return counts
