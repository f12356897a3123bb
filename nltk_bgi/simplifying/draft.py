"""A grammar with expected counts, on which simplifying moves are appraised and made."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from nltk_bgi.grammar.rules.description_length import choice_bits, gamma_bits, naming_bits

Side = tuple[int, ...]  # A right-hand side; terminal `t` is `~t`.
Key = tuple[int, Side]
Change = dict[Key, float]  # Rules' new counts. Zero deletes a rule.

# The scaffold, which no move alters: ROOT -> start | FALLBACK, and FALLBACK derives any string.
ROOT, FALLBACK, ANY_WORD = SCAFFOLD = range(3)


def count_bits(count: float) -> float:
    return count * math.log2(count) if count > 1e-12 else 0.0


@cache
def _choice_bits(rules: int) -> float:
    return choice_bits(rules, uniform=False) if rules else 0.0


class Draft:
    """``uses[child]`` holds just the rules that mention it; ``total[lhs]`` sums its counts."""

    def __init__(self, terminals: int, weight: float, counts: Iterable[tuple[Key, float]]) -> None:
        self.terminals, self.weight = terminals, weight
        self.rules: dict[int, dict[Side, float]] = {}
        self.uses: dict[int, dict[Key, None]] = defaultdict(dict)
        self.total: dict[int, float] = {}
        self.fresh = len(SCAFFOLD)  # A number that no symbol has.
        self._mentions = 0
        self.apply(dict(counts))

    def __iter__(self) -> Iterator[tuple[Key, float]]:
        for lhs, sides in self.rules.items():
            for rhs, count in sides.items():
                yield (lhs, rhs), count

    def copy(self) -> "Draft":
        other = Draft(self.terminals, self.weight, self)
        other.fresh = self.fresh
        return other

    def count(self, lhs: int, rhs: Side) -> float:
        return self.rules[lhs].get(rhs, 0.0) if lhs in self.rules else 0.0

    def is_free(self, symbol: int) -> bool:
        """Whether it is a nonterminal that moves may alter."""
        return symbol >= len(SCAFFOLD) and symbol in self.rules

    def free_symbols(self) -> list[int]:
        return [symbol for symbol in self.rules if symbol >= len(SCAFFOLD)]

    def is_class(self, symbol: int) -> bool:
        """Whether it chooses among single words."""
        sides = self.rules[symbol]
        return len(sides) > 1 and all(
            len(rhs) == 1 and (rhs[0] < 0 or rhs[0] == ANY_WORD) for rhs in sides
        )

    def add(self, change: Change, lhs: int, rhs: Side, count: float) -> None:
        """Add to a rule's count in a change. ``A -> A`` says nothing, and is left out."""
        if rhs != (lhs,):
            before = change.get((lhs, rhs))
            change[lhs, rhs] = count + (self.count(lhs, rhs) if before is None else before)

    def savings(self, change: Change) -> tuple[float, float]:
        """The bits that a change saves on the counted derivations, and on the weighted l(G)."""
        data, size, mentions, symbols = 0.0, 0.0, self._mentions, len(self.rules)
        totals: dict[int, float] = defaultdict(float)
        added: dict[int, int] = defaultdict(int)
        for (lhs, rhs), new in change.items():
            old = self.count(lhs, rhs)
            data += count_bits(new) - count_bits(old)
            totals[lhs] += new - old
            if step := (new > 0) - (old > 0):
                added[lhs] += step
                mentions += step * len(rhs)
                size -= step * gamma_bits(len(rhs))
        for lhs, step_total in totals.items():
            total, rules = self.total.get(lhs, 0.0), len(self.rules.get(lhs, ()))
            data -= count_bits(total + step_total) - count_bits(total)
            size -= _choice_bits(rules + added[lhs]) - _choice_bits(rules)
            symbols += (rules + added[lhs] > 0) - (rules > 0)
        size += naming_bits(len(self.rules), self.terminals, self._mentions)
        size -= naming_bits(symbols, self.terminals, mentions)
        return data, self.weight * size

    def apply(self, change: Change) -> Change:
        """Make a change, and return the one that undoes it."""
        undo = {key: self.count(*key) for key in change}
        for key, count in change.items():
            lhs, rhs = key
            sides = self.rules.setdefault(lhs, {})
            if count > 0:
                sides[rhs] = count
            if count > 0 and not undo[key]:
                self._mentions += len(rhs)
                for child in rhs:
                    self.uses[child][key] = None
            elif undo[key] and not count:
                del sides[rhs]
                self._mentions -= len(rhs)
                for child in rhs:
                    self.uses[child].pop(key, None)
        for lhs in dict.fromkeys(lhs for lhs, _ in change):
            self.total[lhs], self.fresh = sum(self.rules[lhs].values()), max(self.fresh, lhs + 1)
            if not self.rules[lhs]:
                del self.rules[lhs], self.total[lhs]
        return undo

    def closes_cycle(self, lhs: int, rhs: Side) -> bool:
        """Whether a rule is unary and further unary rules lead back, which NLTK cannot parse."""
        pending, seen = list(rhs) if len(rhs) == 1 else [], set()
        while pending:
            if (symbol := pending.pop()) == lhs:
                return True
            if symbol not in seen:
                seen.add(symbol)
                pending += [side[0] for side in self.rules.get(symbol, ()) if len(side) == 1]
        return False

    def derives_something(self, symbol: int) -> bool:
        reached, pending = {symbol}, [symbol]
        while pending:
            sides = self.rules.get(pending.pop(), ())
            new = {child for rhs in sides for child in rhs if child >= 0} - reached
            reached |= new
            pending += new
        while symbol in reached:
            ending = {
                lhs for lhs in reached if any(map(reached.isdisjoint, self.rules.get(lhs, ())))
            }
            if not ending:
                return False
            reached -= ending
        return True
