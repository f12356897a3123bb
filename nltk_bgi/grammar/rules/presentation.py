"""Order and round probabilities, for a grammar that is to be read. ``symbol_naming`` names it."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.rules.table import BACKOFF, CLASS, PLAIN, Rhs, Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.yields import given_that_it_ends

_LEAST_DIGITS = 3  # Of a probability, after the point: as many as a reader takes in.

Expansions = list[list[Rhs]]  # [symbol]: its right-hand sides.


def expansions_of(rules: Rules) -> Expansions:
    """The rules must be sorted by symbol."""
    by_symbol = groupby(rules, key=lambda rule: rule[0])
    return [[rhs for _, rhs, _ in group] for _, group in by_symbol]


def class_members(table: Table, expansions: list[Rhs]) -> list[int]:
    """A class's words, in the order of its rules. A symbol that is no class has none."""
    is_class = all(
        len(rhs) == 1 and (rhs[0] < 0 or table.kinds[rhs[0]] == BACKOFF) for rhs in expansions
    )
    return [~rhs[0] for rhs in expansions if rhs[0] < 0] if is_class else []


def _breadth_first(expansions: Expansions) -> list[int]:
    """The symbols in the order of their first mention, from the start symbol on."""
    order, seen = [0], {0}
    for symbol in order:
        for rhs in expansions[symbol]:
            for child in rhs:
                if child >= 0 and child not in seen:
                    seen.add(child)
                    order.append(child)
    return order


def _top_down(table: Table) -> Table:
    """Phrases in the order of their first mention, then classes, then the back-off."""
    expansions = expansions_of(table.rules)
    kinds = [
        CLASS if symbol and kind == PLAIN and class_members(table, expansions[symbol]) else kind
        for symbol, kind in enumerate(table.kinds)
    ]
    order = _breadth_first(expansions)
    order.sort(key=lambda symbol: (PLAIN, CLASS, BACKOFF).index(kinds[symbol]))
    rules = table.rules.renumbered(np.argsort(order), len(order))
    rules = rules.take(np.argsort(rules.lhs, kind="stable"))
    names = [table.names[symbol] for symbol in order]
    return Table(rules, names, [kinds[symbol] for symbol in order], table.tokens)


def _rounded(probs: Array) -> Array:
    """One symbol's probabilities in a few digits. The likeliest rule takes up the error."""
    to_show_least = int(np.ceil(-np.log10(probs.min())))
    to_keep_error_small = len(str(len(probs))) + 2  # All the roundings come to under 0.005.
    digits = max(_LEAST_DIGITS, to_show_least, to_keep_error_small)
    rounded, likeliest = np.round(probs, digits), probs.argmax()
    rounded[likeliest] = np.round(1 - rounded.sum() + rounded[likeliest], digits)
    return rounded


def for_reading(table: Table) -> Table:
    """The grammar rounded, with its symbols top down and each one's likeliest rule first."""
    rules = table.rules.take(np.lexsort((-table.rules.prob, table.rules.lhs)))
    probs_by_symbol = np.split(rules.prob, np.flatnonzero(np.diff(rules.lhs)) + 1)
    rounded = replace(rules, prob=np.concatenate([_rounded(probs) for probs in probs_by_symbol]))
    _, ending_prob = given_that_it_ends(rounded)
    if ending_prob == 1:  # Rounding can tip a nearly critical grammar over.
        rules = rounded
    return _top_down(replace(table, rules=rules))
