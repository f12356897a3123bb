"""The simplifying moves. Each gives its change to a draft, or none if it no longer applies."""

import math
from dataclasses import dataclass
from itertools import product

from nltk_bgi.simplifying.draft import ANY_WORD, ROOT, Change, Draft, Side

Frame = tuple[int, Side, Side]  # Rules of one symbol that differ only between these two parts.

LONGEST_RULE = 8
_MOST_COPIES = 64  # Of one rule, by inlining.


@dataclass(frozen=True)
class Merge:
    """Each pair of symbols becomes one (Stolcke and Omohundro 1994)."""

    pairs: tuple[tuple[int, int], ...]

    def change(self, draft: Draft) -> Change:
        into = {gone: kept for kept, gone in self.pairs}
        if not all(draft.is_free(symbol) for pair in self.pairs for symbol in pair):
            return {}
        change = {key: 0.0 for gone in into for key in draft.uses[gone]}
        change |= {(gone, rhs): 0.0 for gone in into for rhs in draft.rules[gone]}
        for lhs, rhs in list(change):
            side = tuple(into.get(child, child) for child in rhs)
            draft.add(change, into.get(lhs, lhs), side, draft.rules[lhs][rhs])
        return change


@dataclass(frozen=True)
class Inline:
    """A symbol's rules take its place wherever it is used. Word classes stay, for the reader."""

    symbol: int

    def change(self, draft: Draft) -> Change:
        symbol, users = self.symbol, draft.uses[self.symbol]
        if not draft.is_free(symbol) or draft.is_class(symbol):
            return {}
        shares = [(rhs, count / draft.total[symbol]) for rhs, count in draft.rules[symbol].items()]
        if any(lhs == symbol for lhs, _ in users) or (ROOT, (symbol,)) in users:
            return {}
        change = dict.fromkeys([*users, *((symbol, rhs) for rhs, _ in shares)], 0.0)
        for lhs, rhs in users:
            if len(shares) ** rhs.count(symbol) > _MOST_COPIES:
                return {}
            for parts in product(*(shares if c == symbol else [((c,), 1.0)] for c in rhs)):
                side = tuple(child for part, _ in parts for child in part)
                if len(side) > max(LONGEST_RULE, len(rhs)):
                    return {}
                count = draft.rules[lhs][rhs] * math.prod(share for _, share in parts)
                draft.add(change, lhs, side, count)
        return change


@dataclass(frozen=True)
class Factor:
    """What some frames hold becomes the rules of one symbol: ``into``, or a new one."""

    frames: tuple[Frame, ...]
    fillers: tuple[Side, ...]
    into: int | None = None

    def change(self, draft: Draft) -> Change:
        into = draft.fresh if self.into is None else self.into
        if self.into is not None and not draft.is_free(into):
            return {}
        held = [
            (lhs, before, filler, after)
            for lhs, before, after in self.frames
            for filler in self.fillers
            if draft.count(lhs, before + filler + after)
        ]
        change = {(lhs, before + filler + after): 0.0 for lhs, before, filler, after in held}
        if len(change) < len(self.frames) * len(self.fillers):  # Gone, or in two of the frames.
            return {}
        for lhs, before, filler, after in held:
            count = draft.rules[lhs][before + filler + after]
            draft.add(change, lhs, (*before, into, *after), count)
            draft.add(change, into, filler, count)
        return change


@dataclass(frozen=True)
class Chunk:
    """Two neighbours that recur become a symbol, as in the first pass's concatenation."""

    pair: Side

    def change(self, draft: Draft) -> Change:
        change: Change = {}
        for lhs, rhs in min(draft.uses[self.pair[0]], draft.uses[self.pair[1]], key=len):
            side: list[int] = []
            for child in rhs:
                if (*side[-1:], child) == self.pair:
                    side[-1] = draft.fresh
                else:
                    side.append(child)
            if len(side) < len(rhs) and draft.is_free(lhs):
                count, change[lhs, rhs] = draft.rules[lhs][rhs], 0.0
                draft.add(change, lhs, tuple(side), count)
                draft.add(change, draft.fresh, self.pair, count * (len(rhs) - len(side)))
        return change


@dataclass(frozen=True)
class Delete:
    """A rule goes, with the symbols that only it used. Its uses must find other derivations."""

    lhs: int
    rhs: Side

    def change(self, draft: Draft) -> Change:
        if not draft.count(self.lhs, self.rhs) or len(draft.rules[self.lhs]) == 1:
            return {}
        change, pending = {(self.lhs, self.rhs): 0.0}, list(self.rhs)
        while pending:
            child = pending.pop()
            unused = all(key in change or key[0] == child for key in draft.uses[child])
            if unused and child > ANY_WORD:
                for rhs in draft.rules[child]:
                    pending += [] if (child, rhs) in change else rhs
                    change[child, rhs] = 0.0
        return change


Rewrite = Merge | Inline | Factor | Chunk | Delete
