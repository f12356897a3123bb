"""The move set of Chen (1995). Each move creates a symbol A, with the rule ``X -> A``.

``apply`` changes the Viterbi parses as the move's heuristic predicts. ``gain`` is the rise in log2
of the objective function that this would bring: in likelihood, less in description length.
"""

from typing import NamedTuple

from nltk_bgi.search.hypothesis import Expansions
from nltk_bgi.search.parses import Parses

# The lengths of the new symbol's rules.
CONCATENATION_SHAPE, _DISJUNCTION_SHAPE, _ITERATION_SHAPE = (2,), (1, 1), (2, 1)


class Concatenation(NamedTuple):
    """Move 1, ``A -> B C``: each ``B`` followed by ``C`` becomes an ``A``."""

    left: int
    right: int

    def rules(self, symbol: int) -> list[Expansions]:
        """Of each symbol that it would create, if the first of those is ``symbol``."""
        return [((self.left, self.right),)]

    def gain(self, parses: Parses) -> float:
        if self.left == self.right:  # The pairs within a run overlap.
            n_pairs = sum(length // 2 for _, length in parses.runs(self.left))
            lost_counts = {self.left: 2 * n_pairs}
        else:
            n_pairs = parses.pair_count(self.left, self.right)
            lost_counts = {self.left: n_pairs, self.right: n_pairs}
        bits = parses.hypothesis.likelihood_gain(lost_counts, (n_pairs,))
        return bits - parses.hypothesis.growth_bits((CONCATENATION_SHAPE,))

    def apply(self, parses: Parses) -> None:
        symbol = parses.hypothesis.add_symbol(*self.rules(len(parses.hypothesis)))
        if self.left == self.right:
            stretches = list(parses.runs(self.left))
        else:
            stretches = [(position, 2) for position in parses.after[self.left][self.right]]
        for position, length in stretches:
            for _ in range(length // 2):
                position = parses.replace(position, 2, symbol)


class Disjunction(NamedTuple):
    """Move 2, ``A -> B | C``: each ``B`` and each ``C``, its members, becomes an ``A``.

    It never pays alone, so it comes with the concatenations of ``A`` and each of ``neighbours``,
    which all stand on one side of it.
    """

    first: int
    second: int
    neighbours: tuple[int, ...]
    on_right: bool  # Whether the neighbours follow it.

    @property
    def members(self) -> tuple[int, int]:
        return self.first, self.second

    def rules(self, symbol: int) -> list[Expansions]:
        pairs = ((symbol, other) if self.on_right else (other, symbol) for other in self.neighbours)
        return [((self.first,), (self.second,)), *((pair,) for pair in pairs)]

    def count_beside(self, parses: Parses, neighbour: int) -> int:
        """How often either member has this neighbour."""
        beside = parses.after if self.on_right else parses.before
        return sum(len(beside[member].get(neighbour, ())) for member in self.members)

    def gain(self, parses: Parses) -> float:
        hypothesis = parses.hypothesis
        member_counts = {member: hypothesis.count[member] for member in self.members}
        pair_counts = {other: self.count_beside(parses, other) for other in self.neighbours}
        n_members = sum(member_counts.values())
        n_unpaired = n_members - sum(pair_counts.values())
        new_counts = [n_unpaired, *pair_counts.values()]
        bits = hypothesis.likelihood_gain(member_counts | pair_counts, new_counts)
        bits -= n_members  # Each `A` spends a bit on its choice of member.
        shapes = _DISJUNCTION_SHAPE, *[CONCATENATION_SHAPE] * len(pair_counts)
        return bits - hypothesis.growth_bits(shapes)

    def apply(self, parses: Parses) -> None:
        symbol = parses.hypothesis.add_symbol(((self.first,), (self.second,)))
        for position in [*parses.positions[self.first], *parses.positions[self.second]]:
            parses.replace(position, 1, symbol)
            parses.choice_bits += 1
        for neighbour in self.neighbours:
            pair = (symbol, neighbour) if self.on_right else (neighbour, symbol)
            Concatenation(*pair).apply(parses)


class Iteration(NamedTuple):
    """Move 3, ``A -> A B | B``: each run of ``B`` becomes an ``A``."""

    repeated: int
    takes_lone: bool  # Whether a `B` with no other beside it becomes an `A` too.

    def rules(self, symbol: int) -> list[Expansions]:
        return [((symbol, self.repeated), (self.repeated,))]

    def gain(self, parses: Parses) -> float:
        hypothesis = parses.hypothesis
        if self.takes_lone:
            n_taken = hypothesis.count[self.repeated]
        else:
            n_taken = sum(length for _, length in parses.runs(self.repeated))
        # A run has one pair fewer than it has symbols.
        n_runs = n_taken - parses.pair_count(self.repeated, self.repeated)
        bits = hypothesis.likelihood_gain({self.repeated: n_taken}, (n_runs,))
        bits -= n_taken  # Each `B` spends a bit on whether the run goes on.
        return bits - hypothesis.growth_bits((_ITERATION_SHAPE,))

    def apply(self, parses: Parses) -> None:
        hypothesis = parses.hypothesis
        symbol, count_before = len(hypothesis), hypothesis.count[self.repeated]
        hypothesis.add_symbol(*self.rules(symbol))
        for position, length in list(parses.runs(self.repeated)):
            parses.replace(position, length, symbol)
        if self.takes_lone:
            for position in list(parses.positions[self.repeated]):
                parses.replace(position, 1, symbol)
        parses.choice_bits += count_before - hypothesis.count[self.repeated]


Move = Concatenation | Disjunction | Iteration
