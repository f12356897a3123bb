"""Weighing the symbols over some tokens, as an unknown word's spelling does, for one sentence."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import offsets, ranges
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.grammar import BinaryGrammar, StepIndex

Hints = dict[int, Array]  # By position: a factor of at most one for each symbol.


class Hinted(NamedTuple):
    """A grammar and a sentence with a separate terminal, and new rules, for each position."""

    grammar: BinaryGrammar
    sentence: Sentences
    old_rules: Array  # [new rule]: the lexical rule that it copies.
    factors: Array  # [new rule]: the hint on that rule's probability.


def factors_of(hint: Array, symbols: Array | int) -> Array:
    """Symbols past the end of a hint take its last factor."""
    return hint[np.minimum(symbols, len(hint) - 1)]


def by_position(
    grammar: BinaryGrammar, sentence: Sentences, hints: Hints, first_new_rule: int
) -> Hinted:
    """Copy each token's lexical steps, so that a hint weighs one position and not the word."""
    lexical, tokens = grammar.by_terminal, sentence.tokens
    first_steps = lexical.ptr[tokens].astype(np.int64)
    n_steps = lexical.ptr[tokens + 1] - first_steps
    steps, ptr = ranges(first_steps, n_steps), offsets(n_steps)
    parents, factors = lexical.parent[steps], np.ones(len(steps))
    for position, hint in hints.items():
        at_position = slice(ptr[position], ptr[position + 1])
        factors[at_position] = factors_of(hint, parents[at_position])
    new_rules = first_new_rule + np.arange(len(steps))
    by_terminal = StepIndex(*(column.astype(np.uint32) for column in (ptr, parents, new_rules)))
    return Hinted(
        grammar=grammar._replace(by_terminal=by_terminal),
        sentence=sentence._replace(tokens=np.arange(len(tokens))),
        old_rules=lexical.rule[steps],
        factors=factors,
    )
