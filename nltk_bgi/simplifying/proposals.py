"""Which simplifying moves are worth appraising: the triggers of ``simplify``."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from scipy import sparse

from nltk_bgi.simplifying.draft import Draft, Side
from nltk_bgi.simplifying.rewrites import Chunk, Factor, Frame, Inline, Merge, Rewrite

_NEAREST = 4
_LEAST_OVERLAP = 0.3
_COMMONEST = 12  # Of a symbol's rules, those that are compared with each other.
_BLOCK = 512


def _nearest(rows: list[Mapping[Any, float]], among: list[Mapping[Any, float]]) -> list[list[int]]:
    """For each distribution, the others that overlap it most, by Bhattacharyya's coefficient."""
    columns: dict[Hashable, int] = {}
    for row in rows + among:
        for key in row:
            columns.setdefault(key, len(columns))

    def roots(part: list[Mapping[Any, float]]) -> sparse.csr_array:
        sizes = np.array([len(row) for row in part], int)
        owner = np.repeat(np.arange(len(part)), sizes)
        counts = np.array([count for row in part for count in row.values()])
        shares = np.sqrt(counts / np.bincount(owner, counts)[owner])
        places = [columns[key] for row in part for key in row]
        return sparse.csr_array((shares, (owner, places)), shape=(len(part), len(columns)))

    if not rows or not among:
        return [[] for _ in rows]
    first, second, found = roots(rows), roots(among).T.tocsr(), []
    for top in range(0, len(rows), _BLOCK):
        overlap = first[top : top + _BLOCK] @ second
        overlap.data[overlap.data < _LEAST_OVERLAP] = 0
        overlap.eliminate_zeros()
        for begin, end in pairwise(overlap.indptr):
            best = np.argsort(-overlap.data[begin:end], kind="stable")[: _NEAREST + 1]
            found.append(overlap.indices[begin:end][best].tolist())
    return found


def frames_of(draft: Draft) -> dict[Frame, dict[Side, float]]:
    """What each frame holds: a rule's beginning, its end, the whole, or any one child."""
    frames: dict[Frame, dict[Side, float]] = defaultdict(dict)
    for lhs in draft.free_symbols():
        for rhs, count in draft.rules[lhs].items():
            for start, end in combinations(range(len(rhs) + 1), 2):
                if start == 0 or end == len(rhs) or end == start + 1:
                    frames[lhs, rhs[:start], rhs[end:]][rhs[start:end]] = count
    return {frame: fillers for frame, fillers in frames.items() if len(fillers) > 1}


def _merge_of(first: Side, second: Side) -> Merge | None:
    """The merges that would make two right-hand sides one."""
    pairs = {(min(pair), max(pair)) for pair in zip(first, second, strict=True)}
    pairs = {(kept, gone) for kept, gone in pairs if kept != gone}
    symbols = {symbol for pair in pairs for symbol in pair}
    if not pairs or min(symbols) < 0 or len(symbols) < 2 * len(pairs):
        return None
    return Merge(tuple(sorted(pairs)))


def _merges(draft: Draft) -> Iterator[Merge | None]:
    """Symbols with like rules, a symbol and its only child, and those that stand in like rules."""
    symbols = draft.free_symbols()
    rules: list[Mapping[Any, float]] = [draft.rules[symbol] for symbol in symbols]
    for symbol, near in zip(symbols, _nearest(rules, rules), strict=True):
        own = draft.rules[symbol]
        common = sorted(own, key=own.__getitem__, reverse=True)[:_COMMONEST]
        yield from (_merge_of((symbol,), (symbols[other],)) for other in near)
        yield from (_merge_of((symbol,), rhs) for rhs in common if len(rhs) == 1)
        for first, second in combinations(common, 2):
            if len(first) == len(second) and (merge := _merge_of(first, second)):
                sides = [(draft.rules[kept], draft.rules[gone]) for kept, gone in merge.pairs]
                if len(sides) == 1 or all(_overlap(*pair) > _LEAST_OVERLAP for pair in sides):
                    yield merge


def _overlap(first: dict[Side, float], second: dict[Side, float]) -> float:
    shared = sum((count * second[rhs]) ** 0.5 for rhs, count in first.items() if rhs in second)
    return float(shared and shared / (sum(first.values()) * sum(second.values())) ** 0.5)


def _common_fillers(
    first: dict[Side, float], second: dict[Side, float]
) -> Iterator[tuple[Side, ...]]:
    """All that two frames share; and the most of it that they hold in about the same ratio."""
    ratios = {side: count / second[side] for side, count in first.items() if side in second}
    if len(ratios) > 1:
        yield tuple(sorted(ratios))
        usual = ratios[max(ratios, key=lambda side: min(first[side], second[side]))]
        alike = [side for side, ratio in ratios.items() if 0.6 < ratio / usual < 1 / 0.6]
        if len(alike) > 1:
            yield tuple(sorted(alike))


def _factorings(draft: Draft) -> Iterator[Factor]:
    frames, symbols = frames_of(draft), draft.free_symbols()
    listed = list(frames)
    held: list[Mapping[Any, float]] = list(frames.values())
    rules: list[Mapping[Any, float]] = [draft.rules[symbol] for symbol in symbols]
    for frame, owners, others in zip(
        listed, _nearest(held, rules), _nearest(held, held), strict=True
    ):
        for symbol in (symbols[owner] for owner in owners):
            if frame != (symbol, (), ()):
                for fillers in _common_fillers(frames[frame], draft.rules[symbol]):
                    yield Factor((frame,), fillers, symbol)
        for other in (listed[index] for index in others):
            if other != frame:
                for fillers in _common_fillers(frames[frame], frames[other]):
                    yield Factor((min(frame, other), max(frame, other)), fillers)


def propose(draft: Draft) -> list[Rewrite]:
    merges = filter(None, _merges(draft))
    return list(dict.fromkeys([*merges, *map(Inline, draft.free_symbols()), *_factorings(draft)]))


def recurring_pairs(draft: Draft) -> list[Chunk]:
    sides = (rhs for lhs in draft.free_symbols() for rhs in draft.rules[lhs])
    pairs = Counter(pair for rhs in sides for pair in pairwise(rhs))
    return [Chunk(pair) for pair, count in pairs.most_common() if count > 1]


def loose_classes(draft: Draft) -> Iterator[Factor]:
    """Words that stand in just the same frames, and so are a class that has no symbol yet."""
    places: dict[int, list[Frame]] = defaultdict(list)
    for lhs in draft.free_symbols():
        for rhs in draft.rules[lhs]:
            for place, child in enumerate(rhs):
                if child < 0:
                    places[child].append((lhs, rhs[:place], rhs[place + 1 :]))
    members: dict[tuple[Frame, ...], list[Side]] = defaultdict(list)
    for word, frames in places.items():
        members[tuple(sorted(frames))].append((word,))
    for shared, words in members.items():
        if len(words) > 1 and not any(draft.is_class(lhs) for lhs, _, _ in shared):
            yield Factor(shared, tuple(words))
