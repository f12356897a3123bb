"""The Viterbi parse of a sentence under the hypothesis grammar.

A sparse CKY chart finds the spans that each symbol can cover. S is only a sequence of such symbols,
so the best parse is then the cheapest way to cut the sentence into them. The grammar changes with
every move, which is why this is plain Python and no compiled kernel.
"""

import heapq
import math
from collections.abc import Sequence
from itertools import pairwise

from nltk_bgi.search.hypothesis import SMOOTHING, Hypothesis

Node = tuple[int, int, int]  # A start, an end and a symbol.
Cell = dict[int, int]  # For each symbol over a span, the bits of its best derivation.
Column = dict[int, Cell]  # The spans that have one end, by their starts.


def _relax(hypothesis: Hypothesis, cell: Cell, symbol: int, children_bits: int) -> bool:
    """Enter a derivation of the symbol if it is the best so far, and say whether it was."""
    bits = children_bits + len(hypothesis.expansions[symbol]) - 1  # A choice of two costs one bit.
    is_better = bits < cell.get(symbol, math.inf)
    if is_better:
        cell[symbol] = bits
    return is_better


def _apply_unary_rules(hypothesis: Hypothesis, cell: Cell) -> None:
    agenda = sorted(cell)  # Children have lower numbers than their parents.
    while agenda:
        child = heapq.heappop(agenda)
        for parent in hypothesis.unary_parents.get(child, ()):
            if _relax(hypothesis, cell, parent, cell[child]):
                heapq.heappush(agenda, parent)


def _next_column(hypothesis: Hypothesis, chart: list[Column], token: int) -> Column:
    """The spans that end with the next token, from the narrowest to the widest."""
    position = len(chart) - 1
    column = {position: {token: 0}}
    negated_starts = [-position]  # A heap, which so gives the latest start first.
    while negated_starts:
        split = -heapq.heappop(negated_starts)
        _apply_unary_rules(hypothesis, column[split])
        for right, right_bits in column[split].items():
            parents_by_left = hypothesis.binary_parents.get(right)
            if not parents_by_left:
                continue
            for start, left_cell in chart[split].items():
                for left in left_cell.keys() & parents_by_left.keys():
                    if start not in column:
                        column[start] = {}
                        heapq.heappush(negated_starts, -start)
                    for parent in parents_by_left[left]:
                        _relax(hypothesis, column[start], parent, left_cell[left] + right_bits)
    return column


def viterbi_parse(hypothesis: Hypothesis, tokens: Sequence[int]) -> tuple[list[int], int]:
    """The best parse's symbols under X, and the bits of the uniform choices below them."""
    # One more symbol costs `S -> S X` and -log2 p(A), of which only the numerator depends on A.
    step_bits = math.log2(hypothesis.smoothed_total) + hypothesis.continue_bits
    chart: list[Column] = [{}]
    # For each prefix, its least bits; and its last symbol's start, number and inner bits.
    best = [(0.0, 0, 0, 0)]
    for token in tokens:
        chart.append(_next_column(hypothesis, chart, token))
        candidates = []
        for start, cell in chart[-1].items():
            bits_before = best[start][0]
            for symbol, inner_bits in cell.items():
                log_count = math.log2(hypothesis.count[symbol] + SMOOTHING)
                bits = bits_before + inner_bits + step_bits - log_count
                candidates.append((bits, start, symbol, inner_bits))
        best.append(min(candidates))

    symbols, choice_bits, end = [], 0, len(tokens)
    while end:
        _, start, symbol, inner_bits = best[end]
        symbols.append(symbol)
        choice_bits += inner_bits
        end = start
    return symbols[::-1], choice_bits


def _inner_nodes(
    hypothesis: Hypothesis, chart: list[Column], start: int, end: int, symbol: int
) -> list[Node]:
    """The children of a symbol in its best derivation of a span. A word's symbol has none."""
    bits = chart[end][start][symbol] - (len(hypothesis.expansions[symbol]) - 1)
    for rhs in hypothesis.expansions[symbol] if symbol >= hypothesis.terminals else ():
        cuts: list[tuple[int, ...]] = (
            [(start, split, end) for split in chart[end]] if len(rhs) == 2 else [(start, end)]
        )
        for edges in cuts:
            spans = zip(pairwise(edges), rhs, strict=True)
            nodes = [(first, last, child) for (first, last), child in spans]
            if (
                sum(chart[last].get(first, {}).get(child, math.inf) for first, last, child in nodes)
                == bits
            ):
                return nodes
    return []


def derivation(hypothesis: Hypothesis, tokens: Sequence[int], symbols: Sequence[int]) -> list[Node]:
    """The phrases, in pre-order, of the best parse that has these ``symbols`` under X."""
    chart: list[Column] = [{}]
    for token in tokens:
        chart.append(_next_column(hypothesis, chart, token))
    # For each end that the symbols so far can reach: its least bits, and their nodes.
    reached: dict[int, tuple[int, tuple[Node, ...]]] = {0: (0, ())}
    for symbol in symbols:
        earlier, reached = reached, {}
        for end, column in enumerate(chart):
            ways = [
                (earlier[start][0] + cell[symbol], (*earlier[start][1], (start, end, symbol)))
                for start, cell in column.items()
                if start in earlier and symbol in cell
            ]
            if ways:
                reached[end] = min(ways)
    phrases, stack = [], [*reversed(reached[len(tokens)][1])]
    while stack:
        if children := _inner_nodes(hypothesis, chart, *(node := stack.pop())):
            phrases.append(node)
            stack += reversed(children)
    return phrases
