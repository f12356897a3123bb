"""Weighing the symbols over some tokens, as an unknown word's spelling does, for one sentence."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import offsets, ranges
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.grammar import BinaryGrammar, Index

Hints = dict[int, Array]  # By position: a factor of at most one for each symbol.


def by_position(
    grammar: BinaryGrammar, sentence: Sentences, hints: Hints, rules: int
) -> tuple[BinaryGrammar, Sentences, Array, Array]:
    """A grammar and a sentence in which each position is a terminal of its own.

    Its lexical steps are new rules, numbered from ``rules``. Also returns the old rule and the
    factor of each.
    """
    lexical, tokens = grammar.by_terminal, sentence.tokens
    first = lexical.ptr[tokens].astype(np.int64)
    sizes = lexical.ptr[tokens + 1] - first
    steps, bounds = ranges(first, sizes), offsets(sizes)
    parents, factors = lexical.parent[steps], np.ones(len(steps))
    for position, own in hints.items():
        places = slice(bounds[position], bounds[position + 1])
        factors[places] = own[np.minimum(parents[places], len(own) - 1)]
    columns = bounds, parents, rules + np.arange(len(steps))
    return (
        grammar._replace(by_terminal=Index(*(column.astype(np.uint32) for column in columns))),
        sentence._replace(tokens=np.arange(len(tokens))),
        lexical.rule[steps],
        factors,
    )
