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
from nltk_bgi.simplifying.counted_grammar import Rhs

# A name has three words, which is short enough to read. One that is taken grows longer.
_FEWEST_NAMED_WORDS, _MOST_NAMED_WORDS = 3, 5
_NAMING_RULES = 3  # A phrase is named for one of its likeliest rules.
_LEAST_DIGITS = 3  # Of a probability, after the point: as many as a reader takes in.

Expansions = list[list[Rhs]]  # [symbol]: its right-hand sides.


def _expansions(rules: Rules) -> Expansions:
    """The rules must be sorted by symbol."""
    by_symbol = groupby(rules, key=lambda rule: rule[0])
    return [[rhs for _, rhs, _ in group] for _, group in by_symbol]


def _typical_words(symbol: int, rhs: Rhs, likeliest: Expansions, shortest: Expansions) -> list[int]:
    """How a rule's commonest phrase begins. Inside itself, a symbol takes its shortest rule."""
    words: list[int] = []
    pending = [(child, frozenset([symbol])) for child in reversed(rhs)]
    while pending and len(words) < _MOST_NAMED_WORDS:
        child, ancestors = pending.pop()
        if child < 0:
            words.append(~child)
        else:
            expansion = shortest[child][0] if child in ancestors else likeliest[child][0]
            pending += [(below, ancestors | {child}) for below in reversed(expansion)]
    return words


def _members(table: Table, expansions: list[Rhs]) -> list[int]:
    """A class's words, in the order of its rules. A symbol that is no class has none."""
    is_class = all(
        len(rhs) == 1 and (rhs[0] < 0 or table.kinds[rhs[0]] == BACKOFF) for rhs in expansions
    )
    return [~rhs[0] for rhs in expansions if rhs[0] < 0] if is_class else []


def _names(table: Table) -> list[str]:
    """``dog/cat/park`` is a class of words, and ``in-the-dog`` a phrase."""
    rules, unknown = table.rules, Vocabulary(table.tokens).unknown
    unknown_last = np.lexsort((rules.first == ~unknown, rules.lhs))  # Real words name better.
    likeliest = _expansions(rules.take(unknown_last))
    shortest = _expansions(in_reading_order(rules))
    spellings, names = [spelt(token) for token in table.tokens], ["S"]
    for symbol, expansions in enumerate(likeliest[1:], start=1):
        members = _members(table, expansions)
        if table.kinds[symbol] == BACKOFF:
            names.append("ANYWORD" if members else "BACKOFF")
            continue
        if members:
            separator, examples = "/", [[word for word in members if word != unknown] or members]
        else:
            separator = "-"
            examples = [
                _typical_words(symbol, rhs, likeliest, shortest)
                for rhs in expansions[:_NAMING_RULES]
            ]
            examples.sort(key=lambda words: len(words) == 1)  # One word would look like a class.
        candidates = [
            separator.join(spellings[word] for word in words[:length])
            for words in examples
            for length in range(_FEWEST_NAMED_WORDS, _MOST_NAMED_WORDS + 1)
        ]
        names.append(next((name for name in candidates if name not in names), candidates[0]))
    return distinct(names)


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
    expansions = _expansions(table.rules)
    kinds = [
        CLASS if symbol and kind == PLAIN and _members(table, expansions[symbol]) else kind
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


def for_reading(table: Table) -> tuple[Table, dict[str, str]]:
    """The grammar rounded, ordered and named; and each old name's new one."""
    rules = table.rules.take(np.lexsort((-table.rules.prob, table.rules.lhs)))
    probs_by_symbol = np.split(rules.prob, np.flatnonzero(np.diff(rules.lhs)) + 1)
    rounded = replace(rules, prob=np.concatenate([_rounded(probs) for probs in probs_by_symbol]))
    _, ending_prob = given_that_it_ends(rounded)
    if ending_prob == 1:  # Rounding can tip a nearly critical grammar over.
        rules = rounded
    ordered = _top_down(replace(table, rules=rules))
    names = _names(ordered)
    return replace(ordered, names=names), dict(zip(ordered.names, names, strict=True))
