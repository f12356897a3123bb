"""The simplifying moves. Each gives its change to a grammar, empty if it no longer applies.

Merging and chunking are the operators of Stolcke and Omohundro (1994).
"""

import math
from dataclasses import dataclass
from itertools import product

from nltk_bgi.grammar.rules.table import Rhs
from nltk_bgi.simplifying.counted_grammar import ANY_WORD, ROOT, Change, CountedGrammar

# A rule with a gap: (lhs, the children before, the children after). A *filler* completes it.
Frame = tuple[int, Rhs, Rhs]

_LONGEST_RULE = 8  # That inlining may make. A longer one is hard to read.
_MOST_COPIES = 64  # Of one rule, by inlining. More are slow to appraise, and unlikely to pay.


@dataclass(frozen=True)
class Merge:
    """The second symbol of each pair is replaced by the first, which takes its rules."""

    pairs: tuple[tuple[int, int], ...]

    def change(self, grammar: CountedGrammar) -> Change:
        if not all(grammar.is_free(symbol) for pair in self.pairs for symbol in pair):
            return {}
        renamed = {merged: kept for kept, merged in self.pairs}
        change = {key: 0.0 for merged in renamed for key in grammar.rules_using[merged]}
        change |= {(merged, rhs): 0.0 for merged in renamed for rhs in grammar.rules[merged]}
        for lhs, rhs in list(change):
            new_rhs = tuple(renamed.get(child, child) for child in rhs)
            grammar.add_to(change, renamed.get(lhs, lhs), new_rhs, grammar.rules[lhs][rhs])
        return change


@dataclass(frozen=True)
class Inline:
    """A symbol's rules take its place wherever it is used. Word classes stay, for the reader."""

    symbol: int

    def change(self, grammar: CountedGrammar) -> Change:
        symbol, uses = self.symbol, grammar.rules_using[self.symbol]
        if not grammar.is_free(symbol) or grammar.is_class(symbol):
            return {}
        is_recursive, is_start = any(lhs == symbol for lhs, _ in uses), (ROOT, (symbol,)) in uses
        if is_recursive or is_start:
            return {}
        total = grammar.total[symbol]
        expansions = [(rhs, count / total) for rhs, count in grammar.rules[symbol].items()]
        change = dict.fromkeys([*uses, *((symbol, rhs) for rhs, _ in expansions)], 0.0)
        for lhs, rhs in uses:
            if len(expansions) ** rhs.count(symbol) > _MOST_COPIES:
                return {}
            # For each child, what may stand in its place, and with what probability.
            options = [expansions if child == symbol else [((child,), 1.0)] for child in rhs]
            for chosen in product(*options):
                new_rhs = tuple(child for children, _ in chosen for child in children)
                if len(new_rhs) > max(_LONGEST_RULE, len(rhs)):
                    return {}
                count = grammar.rules[lhs][rhs] * math.prod(prob for _, prob in chosen)
                grammar.add_to(change, lhs, new_rhs, count)
        return change


@dataclass(frozen=True)
class Factor:
    """Fillers that some frames share become the rules of one symbol: ``into``, or a new one.

    So ``A -> x B | y B`` becomes ``A -> C B`` and ``C -> x | y``.
    """

    frames: tuple[Frame, ...]
    fillers: tuple[Rhs, ...]
    into: int | None = None

    def change(self, grammar: CountedGrammar) -> Change:
        if self.into is not None and not grammar.is_free(self.into):
            return {}
        into = grammar.next_symbol if self.into is None else self.into
        filled = [
            (lhs, before, filler, after)
            for lhs, before, after in self.frames
            for filler in self.fillers
            if grammar.count(lhs, before + filler + after)
        ]
        change = {(lhs, before + filler + after): 0.0 for lhs, before, filler, after in filled}
        if len(change) < len(self.frames) * len(self.fillers):  # A rule is gone, or in two frames.
            return {}
        for lhs, before, filler, after in filled:
            count = grammar.rules[lhs][before + filler + after]
            grammar.add_to(change, lhs, (*before, into, *after), count)
            grammar.add_to(change, into, filler, count)
        return change


@dataclass(frozen=True)
class Chunk:
    """Two neighbours that recur become a symbol, as in the first pass's concatenation."""

    pair: Rhs

    def _chunked(self, rhs: Rhs, symbol: int) -> Rhs:
        children: list[int] = []
        for child in rhs:
            if children and (children[-1], child) == self.pair:
                children[-1] = symbol
            else:
                children.append(child)
        return tuple(children)

    def change(self, grammar: CountedGrammar) -> Change:
        change: Change = {}
        symbol = grammar.next_symbol
        uses_of_rarer = min((grammar.rules_using[child] for child in self.pair), key=len)
        for lhs, rhs in uses_of_rarer:
            new_rhs = self._chunked(rhs, symbol)
            n_chunks = len(rhs) - len(new_rhs)
            if n_chunks and grammar.is_free(lhs):
                count = grammar.rules[lhs][rhs]
                change[lhs, rhs] = 0.0
                grammar.add_to(change, lhs, new_rhs, count)
                grammar.add_to(change, symbol, self.pair, count * n_chunks)
        return change


@dataclass(frozen=True)
class Delete:
    """A rule goes, with the symbols that only it used. Its uses must find other derivations."""

    lhs: int
    rhs: Rhs

    def change(self, grammar: CountedGrammar) -> Change:
        if not grammar.count(self.lhs, self.rhs) or len(grammar.rules[self.lhs]) == 1:
            return {}
        change, pending = {(self.lhs, self.rhs): 0.0}, list(self.rhs)
        while pending:
            child = pending.pop()
            # A symbol's uses in its own rules do not keep it.
            is_unused = all(key in change or key[0] == child for key in grammar.rules_using[child])
            if is_unused and child > ANY_WORD:  # Neither a terminal nor of the scaffold.
                for rhs in grammar.rules[child]:
                    if (child, rhs) not in change:
                        change[child, rhs] = 0.0
                        pending += rhs
        return change


Rewrite = Merge | Inline | Factor | Chunk | Delete
