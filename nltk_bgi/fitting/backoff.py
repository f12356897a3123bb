"""Back-off inside a PCFG: where a rule's count goes when the rule is discounted or dropped.

A symbol ``A`` may have a rule ``A -> BACKOFF``. Then a rule ``A -> b`` has a *detour*, by that rule
and ``BACKOFF -> b``. The two ways add up, as the orders do in interpolated absolute discounting
(Ney, Essen and Kneser 1994), and the grammar stays a plain PCFG.
"""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.rules.table import BACKOFF, Table
from nltk_bgi.ngrams.keys import find


class Detours:
    """Three arrays [detour] of rule numbers, and two masks [rule].

    :ivar direct: The rules ``A -> b`` that have a detour.
    :ivar entry: For each, ``A -> BACKOFF``.
    :ivar onward: For each, ``BACKOFF -> b``.
    :ivar to_backoff: Whether a rule's one child is a back-off symbol.
    :ivar of_backoff: Whether a rule's parent is one.
    """

    def __init__(self, table: Table) -> None:
        rules = table.rules
        is_backoff = np.array(table.kinds) == BACKOFF
        is_unary, child = rules.lengths == 1, rules.first
        self.of_backoff = is_backoff[rules.lhs]
        self.to_backoff = is_unary & (child >= 0) & is_backoff[np.maximum(child, 0)]

        # For each rule, its parent's rule to back-off and the symbol there; -1 if there is none.
        entry_of_symbol = np.full(rules.symbols, -1)
        entry_of_symbol[rules.lhs[self.to_backoff]] = np.flatnonzero(self.to_backoff)
        entry = entry_of_symbol[rules.lhs]
        backoff_symbol = np.where(is_unary & (entry >= 0), child[entry], -1)

        # Look (back-off symbol, child) up among the back-off symbols' unary rules.
        radix = rules.symbols + rules.terminals
        child_key = child + rules.terminals  # Terminals are negative.
        onward = np.flatnonzero(self.of_backoff & is_unary)
        keys = rules.lhs[onward] * radix + child_key[onward]
        order = np.argsort(keys)
        place = find(keys[order], backoff_symbol, child_key, radix)

        self.direct = np.flatnonzero((place >= 0) & ~self.to_backoff & ~self.of_backoff)
        self.entry = entry[self.direct]
        self.onward = onward[order][place[self.direct]]

    def divert(self, counts: Array, amounts: Array) -> Array:
        """The counts [rule] after ``amounts`` [detour] have moved from the direct rules."""
        counts = counts + np.bincount(self.entry, amounts, len(counts))
        counts += np.bincount(self.onward, amounts, len(counts))
        counts[self.direct] -= amounts
        return counts
