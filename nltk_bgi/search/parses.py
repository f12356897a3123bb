"""The predicted Viterbi parses of the sentences so far, indexed so that no move rescans them.

Chen (1995) parses a sentence only once. After that, each move predicts how it changes the parse.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from nltk_bgi.search.hypothesis import Hypothesis
from nltk_bgi.search.viterbi import viterbi_parse

NOWHERE = -1


class Parses:
    """Each sentence's symbols under X, as a linked list of positions.

    Invariants: ``after[b][c]`` and ``before[c][b]`` are one non-empty set, the positions of each
    ``b`` that a ``c`` follows; ``positions[b]`` holds every ``b``; and the hypothesis counts them.
    A sentence's first position stays its first.
    """

    def __init__(self, hypothesis: Hypothesis) -> None:
        self.hypothesis = hypothesis
        self.symbol: list[int] = []  # [position], as are the next two.
        self.next: list[int] = []
        self.previous: list[int] = []
        self.starts: list[int] = []  # [sentence]: its first position.
        self.positions: dict[int, set[int]] = defaultdict(set)
        self.after: dict[int, dict[int, set[int]]] = defaultdict(dict)
        self.before: dict[int, dict[int, set[int]]] = defaultdict(dict)
        self.choice_bits = 0  # Of all uniform choices in the parses.

    def add_sentence(self, tokens: Sequence[int]) -> None:
        """Parse it with the hypothesis grammar as that now is."""
        symbols, bits = viterbi_parse(self.hypothesis, tokens)
        first, end = len(self.symbol), len(self.symbol) + len(symbols)
        self.starts.append(first)
        self.choice_bits += bits
        self.symbol += symbols
        self.next += [*range(first + 1, end), NOWHERE]
        self.previous += [NOWHERE, *range(first, end - 1)]
        for position in range(first, end):
            self._enter(position)

    def sentence(self, index: int) -> list[int]:
        """Its symbols under X."""
        symbols, position = [], self.starts[index]
        while position != NOWHERE:
            symbols.append(self.symbol[position])
            position = self.next[position]
        return symbols

    def pair_count(self, left: int, right: int) -> int:
        return len(self.after[left].get(right, ()))

    def runs(self, symbol: int) -> Iterator[tuple[int, int]]:
        """The first position and the length of each run of two or more of a symbol."""
        doubled = self.after[symbol].get(symbol, set())  # Where another of it comes next.
        for first in doubled:
            if self.previous[first] not in doubled:
                position, length = first, 1
                while position in doubled:
                    position, length = self.next[position], length + 1
                yield first, length

    def replace(self, first: int, length: int, symbol: int) -> int:
        """Put one symbol in place of ``length`` from ``first`` on; return the next position."""
        previous, following = self.previous[first], first
        self._unlink(previous)
        for _ in range(length):
            self._leave(following)
            following = self.next[following]
        self.symbol[first], self.next[first] = symbol, following
        if following != NOWHERE:
            self.previous[following] = first
        self._enter(first)
        self._link(previous)
        return following

    def _enter(self, position: int) -> None:
        """Count and index the symbol there. ``_leave`` undoes that."""
        self.positions[self.symbol[position]].add(position)
        self.hypothesis.count[self.symbol[position]] += 1
        self.hypothesis.total += 1
        self._link(position)

    def _leave(self, position: int) -> None:
        self.positions[self.symbol[position]].remove(position)
        self.hypothesis.count[self.symbol[position]] -= 1
        self.hypothesis.total -= 1
        self._unlink(position)

    def _link(self, position: int) -> None:
        """Index the pair that begins there, if any. ``_unlink`` undoes that."""
        if position != NOWHERE and self.next[position] != NOWHERE:
            left, right = self.symbol[position], self.symbol[self.next[position]]
            if right not in self.after[left]:
                self.after[left][right] = self.before[right][left] = set()
            self.after[left][right].add(position)

    def _unlink(self, position: int) -> None:
        if position != NOWHERE and self.next[position] != NOWHERE:
            left, right = self.symbol[position], self.symbol[self.next[position]]
            self.after[left][right].remove(position)
            if not self.after[left][right]:
                del self.after[left][right], self.before[right][left]
