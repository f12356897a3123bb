"""Names, order and round probabilities, for a grammar that is to be read."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.grammar.rules.names import distinct, spelt
from nltk_bgi.grammar.rules.table import BACKOFF, CLASS, PLAIN, Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.yields import given_that_it_ends, in_reading_order

_MOST_NAMED_WORDS = 5
_NAMED_WORDS = range(3, _MOST_NAMED_WORDS + 1)  # A name that is taken grows longer.
_DIGITS = 3

Sides = list[list[tuple[int, ...]]]


def _sides(rules: Rules) -> Sides:
    return [[rhs for _, rhs, _ in own] for _, own in groupby(rules, key=lambda rule: rule[0])]


def _typical_words(
    symbol: int, rhs: tuple[int, ...], likeliest: Sides, shortest: Sides
) -> list[int]:
    """How a rule's commonest phrase begins. Inside itself, a symbol takes its shortest rule."""
    words: list[int] = []
    pending = [(child, frozenset([symbol])) for child in reversed(rhs)]
    while pending and len(words) < _MOST_NAMED_WORDS:
        child, above = pending.pop()
        if child < 0:
            words.append(~child)
        else:
            side = (shortest if child in above else likeliest)[child][0]
            pending += [(below, above | {child}) for below in reversed(side)]
    return words


def _members(table: Table, sides: list[tuple[int, ...]]) -> list[int]:
    """A class's words, commonest first. A symbol that is no class has none."""
    if all(len(rhs) == 1 and (rhs[0] < 0 or table.kinds[rhs[0]] == BACKOFF) for rhs in sides):
        return [~rhs[0] for rhs in sides if rhs[0] < 0]
    return []


def _names(table: Table) -> list[str]:
    """``dog/cat/park`` is a class of words, and ``in-the-dog`` a phrase."""
    rules, unknown = table.rules, ~Vocabulary(table.tokens).unknown
    seen = rules.take(np.lexsort((rules.first == unknown, rules.lhs)))  # Real words name better.
    likeliest, shortest = _sides(seen), _sides(in_reading_order(rules))
    pieces, names = [spelt(token) for token in table.tokens], ["S"]
    for symbol, sides in list(enumerate(likeliest))[1:]:
        members = _members(table, sides)
        phrases = [[word for word in members if word != ~unknown] or members]
        if table.kinds[symbol] == BACKOFF:
            names.append("ANYWORD" if members else "BACKOFF")
            continue
        if not members:
            phrases = [_typical_words(symbol, rhs, likeliest, shortest) for rhs in sides[:3]]
            phrases.sort(key=lambda words: len(words) == 1)
        options = [
            ("/" if members else "-").join(pieces[word] for word in words[:most])
            for words in phrases
            for most in _NAMED_WORDS
        ]
        names.append(next((name for name in options if name not in names), options[0]))
    return distinct(names)


def _top_down(table: Table) -> Table:
    """Phrases in the order of their first mention, then classes, then the back-off."""
    order, seen, likeliest = [0], {0}, _sides(table.rules)
    kinds = [
        CLASS if symbol and kind == PLAIN and _members(table, likeliest[symbol]) else kind
        for symbol, kind in enumerate(table.kinds)
    ]
    for symbol in order:
        for child in (child for rhs in likeliest[symbol] for child in rhs if child >= 0):
            if child not in seen:
                seen.add(child)
                order.append(child)
    order.sort(key=lambda symbol: (PLAIN, CLASS, BACKOFF).index(kinds[symbol]))
    rules = table.rules.renumbered(np.argsort(order), len(order))
    rules = rules.take(np.argsort(rules.lhs, kind="stable"))
    return Table(rules, [table.names[s] for s in order], [kinds[s] for s in order], table.tokens)


def _rounded(prob: Array) -> Array:
    """One symbol's probabilities in a few digits, still summing to one."""
    digits = max(_DIGITS, int(np.ceil(-np.log10(prob.min()))), len(str(len(prob))) + 2)
    rounded = np.round(prob, digits)
    rounded[prob.argmax()] = np.round(1 - rounded.sum() + rounded[prob.argmax()], digits)
    return rounded


def for_reading(table: Table) -> tuple[Table, dict[str, str]]:
    """Also returns each old name's new one."""
    rules = table.rules.take(np.lexsort((-table.rules.prob, table.rules.lhs)))
    own = np.split(rules.prob, np.flatnonzero(np.diff(rules.lhs)) + 1)
    rounded = replace(rules, prob=np.concatenate([_rounded(prob) for prob in own]))
    if given_that_it_ends(rounded)[1] == 1:  # Rounding can tip a nearly critical grammar over.
        rules = rounded
    ordered = _top_down(replace(table, rules=rules))
    names = _names(ordered)
    return replace(ordered, names=names), dict(zip(ordered.names, names, strict=True))
