"""The hypothesis grammar of the greedy pass (the paper's Table 1 and what moves add to it)."""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence

from nltk_bgi.grammar.rules.description_length import choice_bits, gamma_bits, naming_bits
from nltk_bgi.kernels.rules import Rule, Rules

Expansions = tuple[tuple[int, ...], ...]

EPSILON = 0.01  # P(S -> X) during the search.
SMOOTHING = 0.5  # Added to the count of each X -> A.


def _weighted_log(count: int) -> float:
    return count * math.log2(count + SMOOTHING)


class Hypothesis:
    """The symbols other than S and X, and how often X expands to each in the parses so far.

    Symbol ``t`` below the number of terminals is ``A_t -> t``. Every symbol expands uniformly, and
    only to itself and to earlier symbols.
    """

    def __init__(self, terminals: int, epsilon: float = EPSILON) -> None:
        self.terminals, self.continue_bits = terminals, -math.log2(1 - epsilon)
        self.expansions: list[Expansions] = [((~token,),) for token in range(terminals)]
        self.count = [0] * terminals
        self.total = 0
        self._mentions = 3 + 2 * terminals  # On right-hand sides, those of S and X included.
        self._unary_parents: dict[int, list[int]] = defaultdict(list)
        self._binary_parents: dict[int, dict[int, list[int]]] = defaultdict(dict)  # [right][left]
        self._growth_bits: dict[tuple[tuple[int, ...], ...], float] = {}

    def __len__(self) -> int:
        return len(self.expansions)

    def add_symbol(self, expansions: Expansions) -> int:
        symbol = len(self)
        self.expansions.append(expansions)
        self.count.append(0)
        self._mentions += 1 + sum(map(len, expansions))
        self._growth_bits.clear()
        for rhs in expansions:
            if len(rhs) == 1:
                self._unary_parents[rhs[0]].append(symbol)
            else:
                self._binary_parents[rhs[1]].setdefault(rhs[0], []).append(symbol)
        return symbol

    def add_unseen(self, symbol: int, count: int) -> None:
        """Count uses that no parse has, to keep mass for unknown words."""
        self.count[symbol] += count
        self.total += count

    def _shared_bits(self, symbols: int, mentions: int) -> float:
        return naming_bits(symbols + 2, self.terminals, mentions) + choice_bits(symbols, False)

    def growth_bits(self, shapes: tuple[tuple[int, ...], ...]) -> float:
        """The rise in l(G) from new symbols, each given as the lengths of its rules."""
        if shapes not in self._growth_bits:
            mentions = self._mentions + sum(1 + sum(shape) for shape in shapes)
            bits = self._shared_bits(len(self) + len(shapes), mentions)
            bits -= self._shared_bits(len(self), self._mentions)
            for shape in shapes:
                bits += choice_bits(len(shape), True) + sum(map(gamma_bits, (1, *shape)))
            self._growth_bits[shapes] = bits
        return self._growth_bits[shapes]

    def likelihood_gain(self, used: dict[int, int], created: Sequence[int]) -> float:
        """Bits saved on S and X if old symbols lose ``used`` and new ones get ``created``."""
        bits, total = 0.0, self.total
        for symbol, lost in used.items():
            bits += _weighted_log(self.count[symbol] - lost) - _weighted_log(self.count[symbol])
            total -= lost
        for count in created:
            bits += _weighted_log(count)
            total += count
        bits += self.total * math.log2(self.total + SMOOTHING * len(self))
        bits -= total * math.log2(total + SMOOTHING * (len(self) + len(created)))
        return bits + (self.total - total) * self.continue_bits

    def _offer(self, cell: dict[int, int], symbol: int, bits: int) -> bool:
        bits += len(self.expansions[symbol]) - 1  # A uniform choice of two costs one bit.
        better = bits < cell.get(symbol, math.inf)
        if better:
            cell[symbol] = bits
        return better

    def _close(self, cell: dict[int, int]) -> None:
        agenda = sorted(cell)
        while agenda:
            child = heapq.heappop(agenda)
            for parent in self._unary_parents.get(child, ()):
                if self._offer(cell, parent, cell[child]):
                    heapq.heappush(agenda, parent)

    def _cells_ending(self, token: int, chart: list[dict[int, dict[int, int]]]) -> dict:
        """``{start: {symbol: bits}}`` for the spans that end with the next token."""
        cells = {len(chart) - 1: {token: 0}}
        splits = [1 - len(chart)]
        while splits:
            split = -heapq.heappop(splits)
            self._close(cells[split])
            for right, right_bits in cells[split].items():
                if not (by_left := self._binary_parents.get(right)):
                    continue
                for start, cell in chart[split].items():
                    for left in cell.keys() & by_left.keys():
                        if start not in cells:
                            cells[start] = {}
                            heapq.heappush(splits, -start)
                        for parent in by_left[left]:
                            self._offer(cells[start], parent, cell[left] + right_bits)
        return cells

    def viterbi(self, tokens: Sequence[int]) -> tuple[list[int], int]:
        """The best parse's symbols under X, and the bits of the uniform choices below them."""
        symbol_bits = math.log2(self.total + SMOOTHING * len(self)) + self.continue_bits
        chart: list[dict[int, dict[int, int]]] = [{}]
        best = [(0.0, 0, 0, 0)]
        for token in tokens:
            chart.append(self._cells_ending(token, chart))
            best.append(
                min(
                    (
                        best[start][0]
                        + bits
                        + symbol_bits
                        - math.log2(self.count[symbol] + SMOOTHING),
                        start,
                        symbol,
                        bits,
                    )
                    for start, cell in chart[-1].items()
                    for symbol, bits in cell.items()
                )
            )
        symbols, choices, end = [], 0, len(tokens)
        while end:
            _, end, symbol, bits = best[end]
            symbols.append(symbol)
            choices += bits
        return symbols[::-1], choices

    def rules(self, epsilon: float) -> Rules:
        """The whole grammar: S is symbol 0, X is 1, and the others follow in order."""
        listed: list[Rule] = [(0, (0, 1), 1 - epsilon), (0, (1,), epsilon)]
        total = self.total + SMOOTHING * len(self)
        for symbol, expansions in enumerate(self.expansions):
            listed.append((1, (symbol + 2,), (self.count[symbol] + SMOOTHING) / total))
            for rhs in expansions:
                shifted = tuple(child if child < 0 else child + 2 for child in rhs)
                listed.append((symbol + 2, shifted, 1 / len(expansions)))
        return Rules.from_list(len(self) + 2, self.terminals, listed)
