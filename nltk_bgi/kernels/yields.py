"""What a grammar's symbols derive: their shortest sentences, and whether derivations end."""

import heapq
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import binarize
from nltk_bgi.kernels.rules import Rules

_STEP = 1e-6  # Each rule adds this to a length, so that a unary cycle is never shortest.
_SWEEPS = 20  # Over all rules at once, each of which settles one more level of a grammar.
_CERTAIN = 1 - 1e-6
_DEEPEST = 2000


def shortest_yields(rules: Rules) -> Array:
    """The fewest tokens that each rule derives: infinite if it derives no sentence."""
    own = np.where(rules.prob > 0, _STEP, np.inf)

    def lengths(shortest: Array) -> Array:
        children = np.where(rules.rhs < 0, 1.0, shortest[np.maximum(rules.rhs, 0)])
        return own + np.add.reduceat(children, rules.ptr[:-1])

    shortest = np.full(rules.symbols, np.inf)
    for _ in range(_SWEEPS):
        found = lengths(shortest)
        if not (found < shortest[rules.lhs]).any():
            return found
        np.minimum.at(shortest, rules.lhs, found)
    return lengths(_shortest_by_agenda(rules.take(rules.prob > 0)))


def _shortest_by_agenda(rules: Rules) -> Array:
    """Each symbol's fewest tokens, by Knuth's (1977) extension of Dijkstra's algorithm."""
    parents, users = rules.lhs.tolist(), defaultdict(list)
    waiting, lengths = [0] * len(rules), [_STEP] * len(rules)
    for rule, (_, rhs, _) in enumerate(rules):
        for child in rhs:
            if child < 0:
                lengths[rule] += 1
            else:
                waiting[rule] += 1
                users[child].append(rule)
    agenda = sorted((lengths[r], parents[r]) for r in range(len(rules)) if not waiting[r])
    shortest = np.full(rules.symbols, np.inf)
    while agenda:
        length, symbol = heapq.heappop(agenda)
        if length < shortest[symbol]:
            shortest[symbol] = length
            for rule in users[symbol]:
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
    leading = np.flatnonzero(lengths == shortest[rules.lhs])
    later = np.ones(len(rules), bool)
    later[leading[np.unique(rules.lhs[leading], return_index=True)[1]]] = False
    return rules.take(np.lexsort((later, rules.lhs)))


def ending_chances(rules: Rules) -> Array:
    """Each symbol's chance that its derivation ends, by Newton's method from zero.

    Chances within rounding of one, which a critical grammar nears only slowly, are made one.
    """
    steps = binarize(rules)
    prob, count = np.append(rules.prob, 1.0)[steps.rule], steps.symbols
    left, right = (np.where(child < 0, count, child) for child in (steps.left, steps.right))
    ends = np.tile(steps.parent, 2), np.concatenate([left, right])
    chance = np.append(np.zeros(count), 1.0)  # The last stands for a terminal, or for no child.
    for _ in range(200):
        residual = (
            np.bincount(steps.parent, prob * chance[left] * chance[right], count) - chance[:-1]
        )
        if residual.max() < 1e-15 or chance.min() > _CERTAIN:
            break
        slopes = np.concatenate([prob * chance[right], prob * chance[left]])
        jacobian = sparse.csc_array((slopes, ends), shape=(count, count + 1))[:, :count]
        system = sparse.eye_array(count, format="csc") * (1 + 1e-12) - jacobian
        chance[:-1] = np.clip(chance[:-1] + linalg.spsolve(system, residual, "MMD_AT_PLUS_A"), 0, 1)
    return np.where(chance > _CERTAIN, 1.0, chance)[: rules.symbols]


def given_that_it_ends(rules: Rules) -> tuple[Rules, float]:
    """The grammar conditioned on finite derivations, and the chance of one."""
    chance = ending_chances(rules)
    if chance.min() == 1:
        return rules, 1.0
    children = np.where(rules.rhs < 0, 1.0, chance[np.maximum(rules.rhs, 0)])
    weights = rules.prob * np.multiply.reduceat(children, rules.ptr[:-1])
    return rules.normalized(weights), float(chance[0])


def expected_uses(rules: Rules) -> Array:
    """How often each symbol is in a sentence's derivation, on average."""
    children, uses = rules.child_matrix().T.tocsr(), np.zeros(rules.symbols)
    level = np.eye(1, rules.symbols)[0]
    for _ in range(_DEEPEST):
        uses += level
        level = children @ level
        if level.sum() < 1e-9:
            return uses
    return np.where(level > 1e-3, np.inf, uses)  # Derivations end, but have no mean length.
