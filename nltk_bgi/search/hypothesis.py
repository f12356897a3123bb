"""The hypothesis grammar (Chen 1995, Table 1), and how a move changes the objective function.

    S -> S X   (1 - epsilon)        X -> A     (p(A)), for each other nonterminal A
    S -> X     (epsilon)            A_t -> t   (1), for each terminal t

Moves add further nonterminals. As in Chen's "Parameter Training", p(A) is the smoothed frequency
of ``X -> A`` in the Viterbi parses so far, and every A expands uniformly.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from nltk_bgi.grammar.rules.description_length import choice_bits, gamma_bits, naming_bits
from nltk_bgi.kernels.rules import Rule, Rules

Expansions = tuple[tuple[int, ...], ...]  # A symbol's right-hand sides. Terminal `t` is `~t`.
Shape = tuple[int, ...]  # The lengths of those.

EPSILON = 0.01  # P(S -> X) during the search: Chen's "arbitrary small constant".
SMOOTHING = 0.5  # Added to the count of each `X -> A`, so that an unused symbol stays possible.

_S, _X = range(2)  # In `rules`, the other symbols follow these.
_FIRST_SYMBOL = 2


def count_times_log(count: int) -> float:
    return count * math.log2(count + SMOOTHING)


class Hypothesis:
    """The symbols other than S and X, and how often X expands to each in the parses so far.

    Symbol ``t`` below the number of terminals is ``A_t``. A symbol expands only to itself and to
    earlier symbols. ``total`` is the sum of ``count`` [symbol].
    """

    def __init__(self, terminals: int, epsilon: float = EPSILON, size_weight: float = 1.0) -> None:
        self.terminals, self.epsilon, self.size_weight = terminals, epsilon, size_weight
        self.continue_bits = -math.log2(1 - epsilon)  # The cost of `S -> S X`.
        self.expansions: list[Expansions] = [((~token,),) for token in range(terminals)]
        self.count = [0] * terminals
        self.total = 0
        self.unary_parents: dict[int, list[int]] = defaultdict(list)  # [child]
        self.binary_parents: dict[int, dict[int, list[int]]] = defaultdict(dict)  # [right][left]
        # Symbols on right-hand sides: three under S, and for each terminal `A_t` and `t`.
        self._mentions = 3 + 2 * terminals
        self._growth_cache: dict[tuple[Shape, ...], float] = {}

    def __len__(self) -> int:
        return len(self.expansions)

    def add_symbol(self, expansions: Expansions) -> int:
        """Create a symbol A, with the rule ``X -> A``, and return its number."""
        symbol = len(self)
        self.expansions.append(expansions)
        self.count.append(0)
        self._mentions += 1 + sum(map(len, expansions))
        self._growth_cache.clear()
        for rhs in expansions:
            if len(rhs) == 1:
                self.unary_parents[rhs[0]].append(symbol)
            else:
                left, right = rhs
                self.binary_parents[right].setdefault(left, []).append(symbol)
        return symbol

    def add_unseen(self, symbol: int, count: int) -> None:
        """Count uses that no parse has, to keep mass for unknown words."""
        self.count[symbol] += count
        self.total += count

    @property
    def smoothed_total(self) -> float:
        """The denominator of every p(A)."""
        return self.total + SMOOTHING * len(self)

    def _shared_bits(self, n_symbols: int, mentions: int) -> float:
        """The part of l(G) that any new symbol raises: all the names, and X's choice of rule."""
        names = naming_bits(_FIRST_SYMBOL + n_symbols, self.terminals, mentions)
        return names + choice_bits(n_symbols, uniform=False)

    def growth_bits(self, shapes: tuple[Shape, ...]) -> float:
        """The rise in the description length l(G) from new symbols of these shapes, weighted."""
        if shapes not in self._growth_cache:
            mentions = self._mentions + sum(1 + sum(shape) for shape in shapes)
            bits = self._shared_bits(len(self) + len(shapes), mentions)
            bits -= self._shared_bits(len(self), self._mentions)
            for shape in shapes:
                rule_lengths = 1, *shape  # The first is that of `X -> A`.
                bits += choice_bits(len(shape), uniform=True) + sum(map(gamma_bits, rule_lengths))
            self._growth_cache[shapes] = self.size_weight * bits
        return self._growth_cache[shapes]

    def likelihood_gain(self, lost_counts: dict[int, int], new_counts: Sequence[int]) -> float:
        """The rise in log2 p(O|G) from the rules of S and X, if the counts under X change.

        Old symbols lose ``lost_counts``, and there is a new symbol for each of ``new_counts``.
        """
        bits, new_total = 0.0, self.total
        for symbol, lost in lost_counts.items():  # The numerators of p(A).
            count = self.count[symbol]
            bits += count_times_log(count - lost) - count_times_log(count)
            new_total -= lost
        for count in new_counts:
            bits += count_times_log(count)
            new_total += count
        bits += self.total * math.log2(self.smoothed_total)  # Their denominator.
        bits -= new_total * math.log2(new_total + SMOOTHING * (len(self) + len(new_counts)))
        return bits + (self.total - new_total) * self.continue_bits

    def rules(self, epsilon: float) -> Rules:
        """The whole grammar: S is symbol 0, X is 1, and the others follow in order."""
        rules: list[Rule] = [(_S, (_S, _X), 1 - epsilon), (_S, (_X,), epsilon)]
        for symbol, expansions in enumerate(self.expansions):
            lhs = _FIRST_SYMBOL + symbol
            rules.append((_X, (lhs,), (self.count[symbol] + SMOOTHING) / self.smoothed_total))
            for rhs in expansions:
                children = tuple(child if child < 0 else _FIRST_SYMBOL + child for child in rhs)
                rules.append((lhs, children, 1 / len(expansions)))
        return Rules.from_list(_FIRST_SYMBOL + len(self), self.terminals, rules)
