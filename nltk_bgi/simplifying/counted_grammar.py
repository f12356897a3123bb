"""A grammar with expected counts, on which simplifying moves are appraised and made.

Three symbols are a scaffold that no move alters, so that every sentence keeps a parse:

    ROOT -> the start symbol | FALLBACK
    FALLBACK -> ANY_WORD | ANY_WORD FALLBACK
    ANY_WORD -> each terminal
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from nltk_bgi.grammar.rules.description_length import choice_bits, gamma_bits, naming_bits
from nltk_bgi.grammar.rules.table import Rhs

RuleKey = tuple[int, Rhs]
Change = dict[RuleKey, float]  # Rules' new counts. Zero deletes a rule.

ROOT, FALLBACK, ANY_WORD = SCAFFOLD = range(3)

_NEGLIGIBLE_COUNT = 1e-12  # What rounding leaves of a count that has all been taken away.


def _n_log_n(count: float) -> float:
    return count * math.log2(count) if count > _NEGLIGIBLE_COUNT else 0.0


@cache
def _choice_bits(n_rules: int) -> float:
    return choice_bits(n_rules, uniform=False) if n_rules else 0.0


class CountedGrammar:
    """``rules[lhs][rhs]`` is a rule's expected count, which is above zero.

    Invariants: ``rules_using[child]`` is an ordered set of just the rules that mention the child;
    ``total[lhs]`` sums a symbol's counts; and no symbol's number is as high as ``next_symbol``.
    """

    def __init__(
        self, terminals: int, size_weight: float, counts: Iterable[tuple[RuleKey, float]]
    ) -> None:
        self.terminals, self.size_weight = terminals, size_weight
        self.rules: dict[int, dict[Rhs, float]] = {}
        self.rules_using: dict[int, dict[RuleKey, None]] = defaultdict(dict)
        self.total: dict[int, float] = {}
        self.next_symbol = len(SCAFFOLD)
        self._mentions = 0  # The lengths of all the right-hand sides.
        self.apply(dict(counts))

    def __iter__(self) -> Iterator[tuple[RuleKey, float]]:
        for lhs, counts in self.rules.items():
            for rhs, count in counts.items():
                yield (lhs, rhs), count

    def with_counts(self, counts: Iterable[tuple[RuleKey, float]]) -> "CountedGrammar":
        """Another over the same symbols."""
        other = CountedGrammar(self.terminals, self.size_weight, counts)
        other.next_symbol = self.next_symbol
        return other

    def copy(self) -> "CountedGrammar":
        return self.with_counts(self)

    def count(self, lhs: int, rhs: Rhs) -> float:
        return self.rules[lhs].get(rhs, 0.0) if lhs in self.rules else 0.0

    def is_free(self, symbol: int) -> bool:
        """Whether it is a nonterminal that moves may alter."""
        return symbol >= len(SCAFFOLD) and symbol in self.rules

    def free_symbols(self) -> list[int]:
        return [symbol for symbol in self.rules if symbol >= len(SCAFFOLD)]

    def is_class(self, symbol: int) -> bool:
        """Whether it chooses among single words."""
        expansions = self.rules[symbol]
        return len(expansions) > 1 and all(
            len(rhs) == 1 and (rhs[0] < 0 or rhs[0] == ANY_WORD) for rhs in expansions
        )

    def add_to(self, change: Change, lhs: int, rhs: Rhs, count: float) -> None:
        """Add to a rule's count in a change. ``A -> A`` says nothing, and is left out."""
        if rhs != (lhs,):
            before = change.get((lhs, rhs))
            change[lhs, rhs] = count + (self.count(lhs, rhs) if before is None else before)

    def savings(self, change: Change) -> tuple[float, float]:
        """The bits that a change saves on the counted derivations, and on the weighted l(G).

        With relative frequencies as probabilities, the derivations' log likelihood is the sum of
        n log n over the rules' counts, less that over the symbols' totals.
        """
        data_bits = grammar_bits = 0.0
        mentions, n_symbols = self._mentions, len(self.rules)
        added_count: dict[int, float] = defaultdict(float)
        added_rules: dict[int, int] = defaultdict(int)
        for (lhs, rhs), new_count in change.items():
            old_count = self.count(lhs, rhs)
            data_bits += _n_log_n(new_count) - _n_log_n(old_count)
            added_count[lhs] += new_count - old_count
            sign = (new_count > 0) - (old_count > 0)  # 1 for a new rule, -1 for a deleted one.
            if sign:
                added_rules[lhs] += sign
                mentions += sign * len(rhs)
                grammar_bits -= sign * gamma_bits(len(rhs))
        for lhs, added in added_count.items():
            old_total, n_old = self.total.get(lhs, 0.0), len(self.rules.get(lhs, ()))
            n_new = n_old + added_rules[lhs]
            data_bits -= _n_log_n(old_total + added) - _n_log_n(old_total)
            grammar_bits -= _choice_bits(n_new) - _choice_bits(n_old)
            n_symbols += (n_new > 0) - (n_old > 0)
        grammar_bits += naming_bits(len(self.rules), self.terminals, self._mentions)
        grammar_bits -= naming_bits(n_symbols, self.terminals, mentions)
        return data_bits, self.size_weight * grammar_bits

    def apply(self, change: Change) -> Change:
        """Make a change, and return the one that undoes it."""
        undo = {key: self.count(*key) for key in change}
        for key, count in change.items():
            (lhs, rhs), existed = key, undo[key] > 0
            counts = self.rules.setdefault(lhs, {})
            if count > 0:
                counts[rhs] = count
            if count > 0 and not existed:
                self._mentions += len(rhs)
                for child in rhs:
                    self.rules_using[child][key] = None
            elif existed and not count:
                del counts[rhs]
                self._mentions -= len(rhs)
                for child in rhs:
                    self.rules_using[child].pop(key, None)
        for lhs in dict.fromkeys(lhs for lhs, _ in change):
            self.total[lhs] = sum(self.rules[lhs].values())
            self.next_symbol = max(self.next_symbol, lhs + 1)
            if not self.rules[lhs]:
                del self.rules[lhs], self.total[lhs]
        return undo

    def closes_cycle(self, lhs: int, rhs: Rhs) -> bool:
        """Whether a rule is unary and further unary rules lead back, which NLTK cannot parse."""
        if len(rhs) > 1:
            return False
        pending, seen = list(rhs), set()
        while pending:
            symbol = pending.pop()
            if symbol == lhs:
                return True
            if symbol not in seen:
                seen.add(symbol)
                pending += [below[0] for below in self.rules.get(symbol, ()) if len(below) == 1]
        return False

    def _reachable_from(self, symbol: int) -> set[int]:
        reached, pending = {symbol}, [symbol]
        while pending:
            expansions = self.rules.get(pending.pop(), ())
            children = {child for rhs in expansions for child in rhs if child >= 0}
            pending += children - reached
            reached |= children
        return reached

    def is_productive(self, symbol: int) -> bool:
        """Whether it derives any string of terminals."""
        unproven = self._reachable_from(symbol)
        while symbol in unproven:
            proven = {
                lhs
                for lhs in unproven
                if any(unproven.isdisjoint(rhs) for rhs in self.rules.get(lhs, ()))
            }
            if not proven:
                return False
            unproven -= proven
        return True
