"""Triggers: what in a sentence's Viterbi parse makes a move worth appraising (Chen 1995).

The paper gives only the first of these.

- Concatenation: two symbols are adjacent.
- Disjunction: two symbols have had the same neighbour.
- Iteration: a symbol is next to itself.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise

from nltk_bgi.search.moves import CONCATENATION_SHAPE, Concatenation, Disjunction, Iteration, Move
from nltk_bgi.search.parses import Parses

Appraisal = tuple[float, Move]  # A move's gain in bits, and the move.

# The first three save time, at the risk of finding a move late or never.
_REAPPRAISAL_FACTOR = 1.05  # An appraisal that walks an index waits until its count moves so.
_MOST_PARTNERS = 6  # How many symbols are remembered beside each neighbour.
_PROMISING_SHARE = 0.25  # Of its rule's cost, which a pair must save to trigger a disjunction.
_MOST_DEVIATIONS = 2.0  # Of chi-squared above its mean: roughly a test at the 5% level.


def _n_log_n_drop(count: int, taken: int) -> float:
    """What ``n log2 n`` loses when ``taken`` of ``count`` go."""
    rest = count - taken
    return count * math.log2(count) - rest * math.log2(max(rest, 1))


class Triggers:
    def __init__(self, parses: Parses) -> None:
        self._parses = parses
        # The disjunctions that the last appraisal held back. Those that gain have unlike members.
        self.held_back: list[Appraisal] = []
        self._count_when_appraised: dict[Hashable, int] = {}
        # By (neighbour, whether it is on their right): the symbols lately seen beside it.
        self._partners: dict[tuple[int, bool], list[int]] = defaultdict(list)

    def appraise(self, symbols: list[int]) -> Iterator[Appraisal]:
        """Each move that a sentence's symbols under X trigger."""
        parses, self.held_back = self._parses, []
        rule_cost = parses.hypothesis.growth_bits((CONCATENATION_SHAPE,))
        for left, right in dict.fromkeys(pairwise(symbols)):
            n_pairs = parses.pair_count(left, right)
            if n_pairs < 2:
                continue
            if left == right:
                yield from self._repetitions(left, n_pairs)
                continue
            concatenation = Concatenation(left, right)
            gain = concatenation.gain(parses)
            yield gain, concatenation
            likelihood_gain = gain + rule_cost
            if likelihood_gain > _PROMISING_SHARE * rule_cost:
                yield from self._disjunctions(left, right, on_right=True, rule_cost=rule_cost)
                yield from self._disjunctions(right, left, on_right=False, rule_cost=rule_cost)

    def _is_due(self, key: Hashable, count: int) -> bool:
        """Whether the count has changed enough since this was last true of the key."""
        last = self._count_when_appraised.get(key, 0)
        if last / _REAPPRAISAL_FACTOR < count < last * _REAPPRAISAL_FACTOR:
            return False
        self._count_when_appraised[key] = count
        return True

    def _repetitions(self, symbol: int, n_pairs: int) -> Iterator[Appraisal]:
        if self._is_due(symbol, n_pairs):
            for move in (
                Concatenation(symbol, symbol),
                Iteration(symbol, takes_lone=False),
                Iteration(symbol, takes_lone=True),
            ):
                yield move.gain(self._parses), move

    def _disjunctions(
        self, member: int, neighbour: int, on_right: bool, rule_cost: float
    ) -> Iterator[Appraisal]:
        """Those that pay, of ``member`` and each symbol that lately had the same neighbour."""
        count, partners = self._parses.hypothesis.count, self._partners[neighbour, on_right]
        still_used = [partner for partner in partners if partner != member and count[partner]]
        partners[:] = still_used[-_MOST_PARTNERS:]
        for partner in partners:
            first, second = sorted((member, partner))
            if not self._is_due((first, second, on_right), count[first] + count[second]):
                continue
            move = self._with_paying_neighbours(Disjunction(first, second, (), on_right), rule_cost)
            gain = move.gain(self._parses) if move.neighbours else 0.0
            if gain > 0 and self._are_interchangeable(first, second):
                yield gain, move
            elif move.neighbours:
                self.held_back.append((gain, move))
        partners.append(member)

    def _with_paying_neighbours(self, move: Disjunction, rule_cost: float) -> Disjunction:
        """With each neighbour of both members whose concatenation should save over its cost."""
        total, count = self._parses.hypothesis.total, self._parses.hypothesis.count
        beside = self._parses.after if move.on_right else self._parses.before
        n_members, paying = count[move.first] + count[move.second], []
        for neighbour in sorted(beside[move.first].keys() & beside[move.second].keys()):
            if neighbour in move.members:
                continue
            # The unsmoothed log likelihood: the sum of n log n over symbols, less the total's.
            n_pairs = move.count_beside(self._parses, neighbour)
            saved = _n_log_n_drop(total, n_pairs) - _n_log_n_drop(n_members, n_pairs)
            saved += n_pairs * math.log2(n_pairs) - _n_log_n_drop(count[neighbour], n_pairs)
            if saved > rule_cost:
                paying.append(neighbour)
        return move._replace(neighbours=tuple(paying))

    def _are_interchangeable(self, first: int, second: int) -> bool:
        """Whether Pearson's chi-squared test fails to tell two symbols apart by their neighbours.

        The objective is blind to context, so it would also merge symbols that share only a few
        neighbours, and no later move could part them.
        """
        count = self._parses.hypothesis.count
        first_share = count[first] / (count[first] + count[second])
        statistic, degrees_of_freedom = 0.0, 0
        for beside in self._parses.after, self._parses.before:
            # The contingency table has a row for each neighbour, and one for the sentence's edge.
            table = [
                (len(beside[first].get(neighbour, ())), len(beside[second].get(neighbour, ())))
                for neighbour in beside[first] | beside[second]
            ]
            firsts, seconds = sum(row[0] for row in table), sum(row[1] for row in table)
            table.append((count[first] - firsts, count[second] - seconds))
            terms = [
                (n_first - first_share * row_total) ** 2 / row_total
                for n_first, n_second in table
                if (row_total := n_first + n_second)
            ]
            statistic += math.fsum(terms) / (first_share * (1 - first_share))
            degrees_of_freedom += len(terms) - 1
        mean, deviation = degrees_of_freedom, math.sqrt(2 * degrees_of_freedom)
        return statistic <= mean + _MOST_DEVIATIONS * deviation
