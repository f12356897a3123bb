"""A binarized grammar, indexed by its children, as a bottom-up chart looks its steps up."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import Steps
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sparse.closure import Closure, children_first, eliminate


class StepIndex(NamedTuple):
    """Steps grouped by what they rewrite to: those of key ``k`` are ``ptr[k]:ptr[k + 1]``."""

    ptr: Array
    parent: Array  # [step]
    rule: Array  # [step]


class BinaryGrammar(NamedTuple):
    """Indices are unsigned, so that Numba need not check them for counting from the end."""

    symbols: int
    first_intermediate: int
    by_terminal: StepIndex  # The lexical steps.
    by_child: StepIndex  # The unary steps.
    by_pair: StepIndex  # The binary steps, by their pair of children.
    pair_ptr: Array  # Left child `s` has the pairs `pair_ptr[s]:pair_ptr[s + 1]`.
    pair_right: Array  # [pair]: its right child.
    unary_children: Array  # Children before parents, unless `cyclic`.
    cyclic: bool  # Whether some unary steps form a cycle.


class WeightedGrammar(NamedTuple):
    grammar: BinaryGrammar
    prob: Array  # [rules + 1]: the last is 1.0, for the intermediate symbols.
    unary: Closure


def group_by(steps: Steps, keys: Array, n_keys: int) -> StepIndex:
    order = np.argsort(keys, kind="stable")
    return StepIndex(
        ptr=offsets(np.bincount(keys, minlength=n_keys)).astype(np.uint32),
        parent=steps.parent[order].astype(np.uint32),
        rule=steps.rule[order].astype(np.uint32),
    )


def index_steps(steps: Steps) -> BinaryGrammar:
    lexical, unary, binary = steps.lexical(), steps.unary(), steps.binary()
    pair_left, pair_right, pair = binary.pairs()
    unary_children, cyclic = children_first(unary.parent, unary.left, steps.symbols)
    return BinaryGrammar(
        symbols=steps.symbols,
        first_intermediate=steps.first_intermediate,
        # The last key is an unknown token, which has no steps.
        by_terminal=group_by(lexical, ~lexical.left, steps.terminals + 1),
        by_child=group_by(unary, unary.left, steps.symbols),
        by_pair=group_by(binary, pair, len(pair_left)),
        pair_ptr=offsets(np.bincount(pair_left, minlength=steps.symbols)).astype(np.uint32),
        pair_right=pair_right.astype(np.uint32),
        unary_children=unary_children.astype(np.uint32),
        cyclic=cyclic,
    )


def weigh(grammar: BinaryGrammar, prob: Array) -> WeightedGrammar:
    """The grammar with the probabilities ``prob`` [rule], and the unary closure that they give."""
    prob = np.append(prob, 1.0)
    steps, children = grammar.by_child, grammar.unary_children
    if grammar.cyclic:
        child = np.repeat(np.arange(grammar.symbols), np.diff(steps.ptr))
        unary = eliminate(steps.parent, child, prob[steps.rule], grammar.symbols)
    else:  # One sweep from children to parents sums every chain.
        unary = Closure(
            source=children,
            scale=np.ones(len(children)),
            begin=steps.ptr[children],
            end=steps.ptr[children + 1],
            target=steps.parent,
            weight=prob[steps.rule],
        )
    return WeightedGrammar(grammar, prob, unary)
