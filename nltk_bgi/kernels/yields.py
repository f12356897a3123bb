"""What a grammar's symbols derive: their shortest sentences, and whether derivations end.

Shortest yields are by Knuth's (1977) extension of Dijkstra's algorithm. The probability that a
derivation ends, or partition function, is by Newton's method (Nederhof and Satta 2008; Etessami
and Yannakakis 2009).
"""

import heapq
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import binarize
from nltk_bgi.kernels.rules import Rules

_RULE_LENGTH = 1e-6  # Each rule adds this to a length, so that a unary cycle is never shortest.
_SWEEPS = 20  # Each settles one more level, in NumPy. A deeper grammar takes the agenda, in Python.

_CERTAIN = 1 - 1e-6  # A critical grammar nears one only slowly, and rounding stops it short.
_MAX_NEWTON_STEPS = 200  # A backstop: even for a critical rule, each step halves the error.
_NEWTON_TOLERANCE = 1e-15  # A few float64 roundings of a number near one.
_RIDGE = 1e-12  # A critical grammar's system is singular at the solution.
# Any number under one shows that they die out. Past the second, the search gives up.
_FEW_DESCENDANTS, _MANY_DESCENDANTS = 0.5, 1e6
_SUM_ROUNDING = 1e-11  # What a long sum of probabilities may lack of one.

_MAX_DEPTH = 2000  # A critical grammar's levels never die out, so the sum needs an end.
_NEGLIGIBLE_USES = 1e-9  # A level with fewer symbols than this ends the sum.
_UNBOUNDED_USES = 1e-3  # A symbol still this frequent at the last level is taken never to die out.


def _child_values(rules: Rules, by_symbol: Array) -> Array:
    """Like ``rules.rhs``: each nonterminal's value, and 1.0 for a terminal."""
    return np.where(rules.rhs < 0, 1.0, by_symbol[np.maximum(rules.rhs, 0)])


def shortest_yields(rules: Rules) -> Array:
    """[rule]: the fewest tokens that it derives; infinite if it derives no sentence."""
    base_lengths = np.where(rules.prob > 0, _RULE_LENGTH, np.inf)

    def rule_lengths(by_symbol: Array) -> Array:
        return base_lengths + np.add.reduceat(_child_values(rules, by_symbol), rules.ptr[:-1])

    shortest = np.full(rules.symbols, np.inf)
    for _ in range(_SWEEPS):
        lengths = rule_lengths(shortest)
        if not (lengths < shortest[rules.lhs]).any():
            return lengths
        np.minimum.at(shortest, rules.lhs, lengths)
    return rule_lengths(_shortest_by_agenda(rules.take(rules.prob > 0)))


def _shortest_by_agenda(rules: Rules) -> Array:
    """[symbol]: its fewest tokens, by Knuth's algorithm."""
    parents, rules_using = rules.lhs.tolist(), defaultdict(list)
    waiting = [0] * len(rules)  # How many of a rule's children have no length yet.
    lengths = [_RULE_LENGTH] * len(rules)
    for rule, (_, rhs, _) in enumerate(rules):
        for child in rhs:
            if child < 0:
                lengths[rule] += 1
            else:
                waiting[rule] += 1
                rules_using[child].append(rule)
    agenda = sorted((lengths[r], parents[r]) for r in range(len(rules)) if not waiting[r])
    shortest = np.full(rules.symbols, np.inf)
    while agenda:
        length, symbol = heapq.heappop(agenda)
        if length < shortest[symbol]:
            shortest[symbol] = length
            for rule in rules_using[symbol]:
                lengths[rule] += length
                waiting[rule] -= 1
                if not waiting[rule]:
                    heapq.heappush(agenda, (lengths[rule], parents[rule]))
    return shortest


def in_reading_order(rules: Rules) -> Rules:
    """By symbol; first its shortest rule, which NLTK's ``generate`` needs, then the likeliest."""
    rules = rules.take(np.lexsort((-rules.prob, rules.lhs)))
    lengths, shortest = shortest_yields(rules), np.full(rules.symbols, np.inf)
    np.minimum.at(shortest, rules.lhs, lengths)
    tied = np.flatnonzero(lengths == shortest[rules.lhs])
    _, first_of_symbol = np.unique(rules.lhs[tied], return_index=True)
    comes_later = np.ones(len(rules), bool)
    comes_later[tied[first_of_symbol]] = False
    return rules.take(np.lexsort((comes_later, rules.lhs)))


def termination_probabilities(rules: Rules) -> Array:
    """[symbol]: the probability that its derivation ends. Those within rounding of one are one.

    They are the least solution of ``z[parent] = sum of prob * z[left] * z[right]`` over the
    parent's steps, which Newton's method reaches from zero.
    """
    steps = binarize(rules)
    prob, n_symbols = np.append(rules.prob, 1.0)[steps.rule], steps.symbols
    # One more symbol, which always ends, stands for a terminal or for no child.
    ends = np.append(np.zeros(n_symbols), 1.0)
    left = np.where(steps.left < 0, n_symbols, steps.left)
    right = np.where(steps.right < 0, n_symbols, steps.right)
    parent_and_child = np.tile(steps.parent, 2), np.concatenate([left, right])
    for _ in range(_MAX_NEWTON_STEPS):
        implied = np.bincount(steps.parent, prob * ends[left] * ends[right], n_symbols)
        residual = implied - ends[:-1]
        if residual.max() < _NEWTON_TOLERANCE or ends.min() > _CERTAIN:
            break
        derivatives = np.concatenate([prob * ends[right], prob * ends[left]])
        shape = n_symbols, n_symbols + 1
        jacobian = sparse.csc_array((derivatives, parent_and_child), shape=shape)[:, :n_symbols]
        system = sparse.eye_array(n_symbols, format="csc") * (1 + _RIDGE) - jacobian
        update = linalg.spsolve(system, residual, "MMD_AT_PLUS_A")
        ends[:-1] = np.clip(ends[:-1] + update, 0, 1)
    return np.where(ends > _CERTAIN, 1.0, ends)[: rules.symbols]


def _is_subcritical(rules: Rules) -> bool:
    """Whether every symbol's descendants soon die out, which is quick to see. If its rules also
    sum to one, then all its derivations end (Booth and Thompson 1973)."""
    children, descendants = rules.child_matrix().tocsr(), np.ones(rules.symbols)
    for _ in range(_MAX_DEPTH // 4):
        descendants = children @ descendants  # [symbol]: their expected number at one depth.
        if not _FEW_DESCENDANTS < descendants.max() < _MANY_DESCENDANTS:
            break
    return bool(descendants.max() <= _FEW_DESCENDANTS)


def given_that_it_ends(rules: Rules) -> tuple[Rules, float]:
    """The grammar conditioned on finite derivations, and the probability of one."""
    if np.allclose(rules.totals(rules.prob), 1, 0, _SUM_ROUNDING) and _is_subcritical(rules):
        return rules, 1.0
    ends = termination_probabilities(rules)
    if ends.min() == 1:
        return rules, 1.0
    all_children_end = np.multiply.reduceat(_child_values(rules, ends), rules.ptr[:-1])
    return rules.normalized(rules.prob * all_children_end), float(ends[0])


def expected_uses(rules: Rules) -> Array:
    """[symbol]: how often it is in a sentence's derivation, on average."""
    children, uses = rules.child_matrix().T.tocsr(), np.zeros(rules.symbols)
    level = np.zeros(rules.symbols)  # The expected number of each symbol at one depth.
    level[0] = 1.0
    for _ in range(_MAX_DEPTH):
        uses += level
        level = children @ level
        if level.sum() < _NEGLIGIBLE_USES:
            return uses
    # Derivations end, but have no mean length.
    return np.where(level > _UNBOUNDED_USES, np.inf, uses)
