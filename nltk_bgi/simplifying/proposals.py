"""Which simplifying moves are worth appraising: the triggers of ``simplify``.

Two distributions over right-hand sides are alike by their *overlap*, the Bhattacharyya coefficient:
the sum of sqrt(p q), which runs from 0 to 1.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np
from scipy import sparse

from nltk_bgi.grammar.rules.table import Rhs
from nltk_bgi.simplifying.counted_grammar import CountedGrammar
from nltk_bgi.simplifying.rewrites import Chunk, Factor, Frame, Inline, Merge, Rewrite

Counts = dict[Rhs, float]  # Of a symbol's rules, or of a frame's fillers.

# These three bound the moves to appraise. Looser bounds would miss fewer, and take longer.
_NEAREST = 4  # Of the distributions that overlap one, those that are tried with it.
_LEAST_OVERLAP = 0.3
_COMMONEST = 12  # Of a symbol's rules, those that are compared with each other.

_LEAST_RATIO = 0.6  # Fillers in less even proportions lose likelihood by sharing probabilities.
_BLOCK = 512  # The rows whose overlaps are in memory at once.


def _overlap(first: Counts, second: Counts) -> float:
    shared = sum((count * second[rhs]) ** 0.5 for rhs, count in first.items() if rhs in second)
    if not shared:
        return 0.0
    return float(shared / (sum(first.values()) * sum(second.values())) ** 0.5)


def _root_probabilities(rows: list[Counts], columns: dict[Rhs, int]) -> sparse.csr_array:
    """[row, column]: square roots, so that the product of two rows is their overlap."""
    row_of = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    column_of = [columns[rhs] for row in rows for rhs in row]
    counts = np.array([count for row in rows for count in row.values()])
    roots = np.sqrt(counts / np.bincount(row_of, counts)[row_of])
    return sparse.csr_array((roots, (row_of, column_of)), shape=(len(rows), len(columns)))


def _nearest(rows: list[Counts], candidates: list[Counts]) -> list[list[int]]:
    """For each row, the candidates that overlap it most. It may be among them itself."""
    if not rows or not candidates:
        return [[] for _ in rows]
    distinct = dict.fromkeys(rhs for row in rows + candidates for rhs in row)
    columns = {rhs: column for column, rhs in enumerate(distinct)}
    row_roots = _root_probabilities(rows, columns)
    candidate_roots = _root_probabilities(candidates, columns).T.tocsr()
    nearest = []
    for first_row in range(0, len(rows), _BLOCK):
        overlaps = row_roots[first_row : first_row + _BLOCK] @ candidate_roots
        overlaps.data[overlaps.data < _LEAST_OVERLAP] = 0
        overlaps.eliminate_zeros()
        for start, end in pairwise(overlaps.indptr):
            best = np.argsort(-overlaps.data[start:end], kind="stable")[: _NEAREST + 1]
            nearest.append(overlaps.indices[start:end][best].tolist())
    return nearest


def _unifying_merge(first: Rhs, second: Rhs) -> Merge | None:
    """The merge that would make two right-hand sides one, if disjoint pairs of nonterminals do."""
    pairs = {(min(a, b), max(a, b)) for a, b in zip(first, second, strict=True) if a != b}
    symbols = {symbol for pair in pairs for symbol in pair}
    if not pairs or min(symbols) < 0 or len(symbols) < 2 * len(pairs):
        return None
    return Merge(tuple(sorted(pairs)))


def _is_plausible(merge: Merge, grammar: CountedGrammar) -> bool:
    """A merge of several pairs at once needs the symbols of each to be alike."""
    return len(merge.pairs) == 1 or all(
        _overlap(grammar.rules[kept], grammar.rules[merged]) > _LEAST_OVERLAP
        for kept, merged in merge.pairs
    )


def _merges(grammar: CountedGrammar) -> Iterator[Merge | None]:
    """Symbols with like rules, a symbol and its only child, and those that stand in like rules."""
    symbols = grammar.free_symbols()
    rules = [grammar.rules[symbol] for symbol in symbols]
    for symbol, counts, nearest in zip(symbols, rules, _nearest(rules, rules), strict=True):
        commonest = sorted(counts, key=counts.__getitem__, reverse=True)[:_COMMONEST]
        yield from (_unifying_merge((symbol,), (symbols[other],)) for other in nearest)
        yield from (_unifying_merge((symbol,), rhs) for rhs in commonest if len(rhs) == 1)
        for first, second in combinations(commonest, 2):
            merge = _unifying_merge(first, second) if len(first) == len(second) else None
            if merge and _is_plausible(merge, grammar):
                yield merge


def _fillers_by_frame(grammar: CountedGrammar) -> dict[Frame, Counts]:
    """The frames with several fillers. The gap is at either end of a rule, or is one child."""
    fillers: dict[Frame, Counts] = defaultdict(dict)
    for lhs in grammar.free_symbols():
        for rhs, count in grammar.rules[lhs].items():
            for start, end in combinations(range(len(rhs) + 1), 2):
                if start == 0 or end == len(rhs) or end == start + 1:
                    fillers[lhs, rhs[:start], rhs[end:]][rhs[start:end]] = count
    return {frame: counts for frame, counts in fillers.items() if len(counts) > 1}


def _shared_fillers(first: Counts, second: Counts) -> Iterator[tuple[Rhs, ...]]:
    """All that the two share; then those that they hold in about the ratio of the commonest."""
    ratios = {rhs: count / second[rhs] for rhs, count in first.items() if rhs in second}
    if len(ratios) < 2:
        return
    yield tuple(sorted(ratios))
    commonest = max(ratios, key=lambda rhs: min(first[rhs], second[rhs]))
    in_proportion = [
        rhs
        for rhs, ratio in ratios.items()
        if _LEAST_RATIO < ratio / ratios[commonest] < 1 / _LEAST_RATIO
    ]
    if len(in_proportion) > 1:
        yield tuple(sorted(in_proportion))


def _factorings(grammar: CountedGrammar) -> Iterator[Factor]:
    """A frame's fillers into a symbol with like rules, or with a like frame's into a new one."""
    fillers_of, symbols = _fillers_by_frame(grammar), grammar.free_symbols()
    frames, filler_counts = list(fillers_of), list(fillers_of.values())
    nearest_symbols = _nearest(filler_counts, [grammar.rules[symbol] for symbol in symbols])
    nearest_frames = _nearest(filler_counts, filler_counts)
    for number, frame in enumerate(frames):
        for symbol in (symbols[index] for index in nearest_symbols[number]):
            if frame != (symbol, (), ()):  # Whose fillers are that symbol's rules already.
                for fillers in _shared_fillers(fillers_of[frame], grammar.rules[symbol]):
                    yield Factor((frame,), fillers, into=symbol)
        for other in (frames[index] for index in nearest_frames[number]):
            if other != frame:
                for fillers in _shared_fillers(fillers_of[frame], fillers_of[other]):
                    yield Factor((min(frame, other), max(frame, other)), fillers)


def propose(grammar: CountedGrammar) -> list[Rewrite]:
    """The distinct merges, inlinings and factorings to appraise."""
    merges, inlinings = filter(None, _merges(grammar)), map(Inline, grammar.free_symbols())
    return list(dict.fromkeys([*merges, *inlinings, *_factorings(grammar)]))


def recurring_pairs(grammar: CountedGrammar) -> list[Chunk]:
    expansions = (rhs for lhs in grammar.free_symbols() for rhs in grammar.rules[lhs])
    pairs = Counter(pair for rhs in expansions for pair in pairwise(rhs))
    return [Chunk(pair) for pair, count in pairs.most_common() if count > 1]


def unnamed_classes(grammar: CountedGrammar) -> Iterator[Factor]:
    """Words that stand in just the same frames, and so are a class that has no symbol yet."""
    frames_of: dict[int, list[Frame]] = defaultdict(list)
    for lhs in grammar.free_symbols():
        for rhs in grammar.rules[lhs]:
            for place, child in enumerate(rhs):
                if child < 0:
                    frames_of[child].append((lhs, rhs[:place], rhs[place + 1 :]))
    words_in: dict[tuple[Frame, ...], list[Rhs]] = defaultdict(list)
    for word, frames in frames_of.items():
        words_in[tuple(sorted(frames))].append((word,))
    for shared_frames, words in words_in.items():
        if len(words) > 1 and not any(grammar.is_class(lhs) for lhs, _, _ in shared_frames):
            yield Factor(shared_frames, tuple(words))
