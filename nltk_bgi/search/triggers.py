"""Triggers: which moves the parse of the current sentence makes worth appraising."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise

from nltk_bgi.search.moves import Concatenation, Disjunction, Iteration, Move
from nltk_bgi.search.parses import Parses

_GROWTH = 1.05  # An appraisal that walks an index waits for its evidence to grow by this factor.
_PARTNERS = 6  # How many symbols are remembered beside each neighbour.
_DEVIATIONS = 2.0
_PROMISING = 0.25  # The share of its rule's cost that a pair must save to suggest a class.


class Triggers:
    def __init__(self, parses: Parses) -> None:
        self._parses = parses
        self._appraised_at: dict[Hashable, int] = {}
        self._partners: dict[tuple[int, bool], list[int]] = defaultdict(list)

    def appraise(self, symbols: list[int]) -> Iterator[tuple[float, Move]]:
        """Each move that a sentence's symbols trigger, with its gain in bits."""
        parses = self._parses
        cost = parses.hypothesis.growth_bits(((2,),))
        for left, right in dict.fromkeys(pairwise(symbols)):
            seen = parses.pair_count(left, right)
            if seen < 2:
                continue
            if left == right:
                if self._is_due(left, seen):
                    for move in (
                        Concatenation(left, left),
                        Iteration(left, False),
                        Iteration(left, True),
                    ):
                        yield move.gain(parses), move
                continue
            gain = Concatenation(left, right).gain(parses)
            yield gain, Concatenation(left, right)
            if gain + cost > _PROMISING * cost:
                yield from self._classes(left, right, True, cost)
                yield from self._classes(right, left, False, cost)

    def _is_due(self, key: Hashable, evidence: int) -> bool:
        last = self._appraised_at.get(key, 0)
        due = not last / _GROWTH < evidence < last * _GROWTH
        if due:
            self._appraised_at[key] = evidence
        return due

    def _classes(
        self, member: int, neighbour: int, on_right: bool, cost: float
    ) -> Iterator[tuple[float, Move]]:
        count, partners = self._parses.hypothesis.count, self._partners[neighbour, on_right]
        partners[:] = [other for other in partners if other != member and count[other]][-_PARTNERS:]
        for other in partners:
            first, second = sorted((member, other))
            if self._is_due((first, second, on_right), count[first] + count[second]):
                move = self._with_paying_neighbours(Disjunction(first, second, (), on_right), cost)
                gain = move.gain(self._parses) if move.neighbours else 0.0
                if gain > 0 and self._interchangeable(first, second):
                    yield gain, move
        partners.append(member)

    def _interchangeable(self, *members: int) -> bool:
        """Whether a chi-squared test fails to tell two symbols apart by their neighbours.

        The objective is blind to context, so it would also merge symbols that share only a few
        neighbours, and no later move could part them.
        """
        count = self._parses.hypothesis.count
        share = count[members[0]] / (count[members[0]] + count[members[1]])
        statistic, freedom = 0.0, 0
        for beside in self._parses.after, self._parses.before:
            first, second = (beside[member] for member in members)
            table: list[tuple[int, ...]] = [
                (len(first.get(key, ())), len(second.get(key, ()))) for key in first | second
            ]
            table.append(tuple(count[m] - sum(map(len, beside[m].values())) for m in members))
            cells = [(a - share * (a + b)) ** 2 / (a + b) for a, b in table if a + b]
            statistic += math.fsum(cells) / (share * (1 - share))
            freedom += len(cells) - 1
        return statistic <= freedom + _DEVIATIONS * math.sqrt(2 * freedom)

    def _with_paying_neighbours(self, move: Disjunction, cost: float) -> Disjunction:
        hypothesis = self._parses.hypothesis
        beside = self._parses.after if move.on_right else self._parses.before
        members = hypothesis.count[move.first] + hypothesis.count[move.second]
        paying = []
        for neighbour in sorted(beside[move.first].keys() & beside[move.second].keys()):
            if neighbour not in move[:2]:
                found = move.shared_count(self._parses, neighbour)
                saved = _log_ways(hypothesis.total, found) - _log_ways(members, found)
                saved += _log_ways(found, found) - _log_ways(hypothesis.count[neighbour], found)
                if saved > cost:
                    paying.append(neighbour)
        return move._replace(neighbours=tuple(paying))


def _log_ways(count: int, taken: int) -> float:
    """What ``c log c`` loses when ``taken`` of ``count`` go."""
    return count * math.log2(count) - (count - taken) * math.log2(max(count - taken, 1))
