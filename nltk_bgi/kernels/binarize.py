"""Left binarization: rules of any length as *steps* of at most two children.

``A -> B C D`` becomes ``A -> <B C> D`` and ``<B C> -> B C``. Rules that begin alike share their
intermediate symbols. Unary rules stay, so that each derivation has exactly one binarized form.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import Rules

NO_CHILD = -1


class Steps(NamedTuple):
    """``parent -> left right``, ``parent -> left``, or ``parent -> ~left`` for a terminal.

    An intermediate symbol stands for the prefix of a long rule, or for a terminal that has
    siblings. It is no constituent. Its step has the rule number after the last, whose probability
    is one.
    """

    symbols: int
    first_intermediate: int
    terminals: int
    parent: Array  # [step], like the rest.
    left: Array
    right: Array
    rule: Array  # The rule whose probability the step has.

    def take(self, chosen: Array) -> "Steps":
        return self._replace(
            parent=self.parent[chosen],
            left=self.left[chosen],
            right=self.right[chosen],
            rule=self.rule[chosen],
        )

    def lexical(self) -> "Steps":
        return self.take(self.left < 0)

    def unary(self) -> "Steps":
        return self.take((self.left >= 0) & (self.right == NO_CHILD))

    def binary(self) -> "Steps":
        return self.take(self.right != NO_CHILD)

    def pairs(self) -> tuple[Array, Array, Array]:
        """Of binary steps: the distinct pairs' left and right children, and each step's pair."""
        keys, pair = np.unique(self.left * self.symbols + self.right, return_inverse=True)
        return keys // self.symbols, keys % self.symbols, pair


def binarize(rules: Rules) -> Steps:
    """Step ``r`` is the top of rule ``r``. The intermediate symbols' steps follow."""
    left, lengths = rules.first, rules.lengths
    right = np.where(lengths > 1, rules.rhs[rules.ptr[1:] - 1], NO_CHILD)
    intermediates: dict[tuple[int, int], int] = {}

    def intermediate(first: int, second: int) -> int:
        return intermediates.setdefault((first, second), rules.symbols + len(intermediates))

    is_pair_with_terminal = (lengths == 2) & ((left < 0) | (right < 0))
    for rule in np.flatnonzero((lengths > 2) | is_pair_with_terminal):
        rhs = rules.rhs[rules.ptr[rule] : rules.ptr[rule + 1]].tolist()
        nonterminals = [intermediate(child, NO_CHILD) if child < 0 else child for child in rhs]
        prefix, *middle, last = nonterminals
        for child in middle:
            prefix = intermediate(prefix, child)
        left[rule], right[rule] = prefix, last
    n_added = len(intermediates)
    children = np.array(list(intermediates), np.int64).reshape(-1, 2)
    return Steps(
        symbols=rules.symbols + n_added,
        first_intermediate=rules.symbols,
        terminals=rules.terminals,
        parent=np.concatenate([rules.lhs, rules.symbols + np.arange(n_added)]),
        left=np.concatenate([left, children[:, 0]]),
        right=np.concatenate([right, children[:, 1]]),
        rule=np.concatenate([np.arange(len(rules)), np.full(n_added, len(rules))]),
    )
