"""A binarized grammar, indexed by its children, as a bottom-up chart looks its steps up."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import Steps
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sparse.closure import children_first


class Index(NamedTuple):
    """Steps grouped by what they rewrite to: those of key ``k`` are ``ptr[k]:ptr[k + 1]``."""

    ptr: Array
    parent: Array
    rule: Array


class BinaryGrammar(NamedTuple):
    symbols: int
    real: int
    by_terminal: Index
    by_child: Index
    by_pair: Index
    pair_ptr: Array  # The pairs of each left child.
    pair_right: Array
    unary_children: Array  # Children before parents, unless `cyclic`.
    cyclic: bool


def group_by(steps: Steps, keys: Array, size: int) -> Index:
    order = np.argsort(keys, kind="stable")
    columns = offsets(np.bincount(keys, minlength=size)), steps.parent[order], steps.rule[order]
    return Index(*(column.astype(np.uint32) for column in columns))


def index_steps(steps: Steps) -> BinaryGrammar:
    lexical, unary, binary = steps.lexical(), steps.unary(), steps.binary()
    pair_left, pair_right, pair = binary.pairs()
    order, cyclic = children_first(unary.parent, unary.left, steps.symbols)
    return BinaryGrammar(
        steps.symbols,
        steps.real,
        group_by(lexical, ~lexical.left, steps.terminals + 1),  # The last is an unknown token.
        group_by(unary, unary.left, steps.symbols),
        group_by(binary, pair, len(pair_left)),
        offsets(np.bincount(pair_left, minlength=steps.symbols)).astype(np.uint32),
        pair_right.astype(np.uint32),
        order.astype(np.uint32),
        cyclic,
    )
