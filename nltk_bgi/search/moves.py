"""The three moves. Each predicts the bits it would save, and how it changes the Viterbi parses."""

from typing import NamedTuple

from nltk_bgi.search.parses import Parses

_PAIR, _CLASS, _LOOP = (2,), (1, 1), (2, 1)  # The lengths of a new symbol's rules.


class Concatenation(NamedTuple):
    """Move 1, ``A -> B C``: each ``B`` followed by ``C`` becomes an ``A``."""

    left: int
    right: int

    def gain(self, parses: Parses) -> float:
        if self.left == self.right:
            found = sum(length // 2 for _, length in parses.runs(self.left))
            used = {self.left: 2 * found}
        else:
            found = parses.pair_count(self.left, self.right)
            used = {self.left: found, self.right: found}
        hypothesis = parses.hypothesis
        return hypothesis.likelihood_gain(used, (found,)) - hypothesis.growth_bits((_PAIR,))

    def apply(self, parses: Parses) -> None:
        symbol = parses.hypothesis.add_symbol(((self.left, self.right),))
        if self.left == self.right:
            stretches = list(parses.runs(self.left))
        else:
            stretches = [(position, 2) for position in parses.after[self.left][self.right]]
        for position, length in stretches:
            for _ in range(length // 2):
                position = parses.replace(position, 2, symbol)


class Disjunction(NamedTuple):
    """Move 2, ``A -> B | C``: each ``B`` and ``C`` becomes an ``A``.

    It never pays alone, so it comes with the concatenations of ``A`` and each of ``neighbours``,
    which all stand on one side of it.
    """

    first: int
    second: int
    neighbours: tuple[int, ...]
    on_right: bool

    def shared_count(self, parses: Parses, neighbour: int) -> int:
        beside = parses.after if self.on_right else parses.before
        return sum(len(beside[member].get(neighbour, ())) for member in self[:2])

    def gain(self, parses: Parses) -> float:
        hypothesis = parses.hypothesis
        used = {member: hypothesis.count[member] for member in self[:2]}
        members = sum(used.values())
        found = {neighbour: self.shared_count(parses, neighbour) for neighbour in self.neighbours}
        created = [members - sum(found.values()), *found.values()]
        bits = hypothesis.likelihood_gain(used | found, created) - members
        return bits - hypothesis.growth_bits((_CLASS, *[_PAIR] * len(found)))

    def apply(self, parses: Parses) -> None:
        symbol = parses.hypothesis.add_symbol(((self.first,), (self.second,)))
        for position in [*parses.positions[self.first], *parses.positions[self.second]]:
            parses.replace(position, 1, symbol)
            parses.choice_bits += 1
        for neighbour in self.neighbours:
            pair = (symbol, neighbour) if self.on_right else (neighbour, symbol)
            Concatenation(*pair).apply(parses)


class Iteration(NamedTuple):
    """Move 3, ``A -> A B | B``: each run of ``B`` becomes an ``A``, a lone one only if ``lone``."""

    repeated: int
    lone: bool

    def gain(self, parses: Parses) -> float:
        hypothesis = parses.hypothesis
        covered = hypothesis.count[self.repeated]
        doubled = parses.pair_count(self.repeated, self.repeated)
        if not self.lone:
            covered = sum(length for _, length in parses.runs(self.repeated))
        bits = hypothesis.likelihood_gain({self.repeated: covered}, (covered - doubled,))
        return bits - covered - hypothesis.growth_bits((_LOOP,))

    def apply(self, parses: Parses) -> None:
        hypothesis = parses.hypothesis
        symbol = hypothesis.add_symbol(((len(hypothesis), self.repeated), (self.repeated,)))
        before = hypothesis.count[self.repeated]
        for position, length in list(parses.runs(self.repeated)):
            parses.replace(position, length, symbol)
        for position in list(parses.positions[self.repeated]) if self.lone else ():
            parses.replace(position, 1, symbol)
        parses.choice_bits += before - hypothesis.count[self.repeated]


Move = Concatenation | Disjunction | Iteration
