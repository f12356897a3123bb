"""Rules of any length as steps of at most two children."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import Rules

NO_CHILD = -1


class Steps(NamedTuple):
    """``parent -> left right``, ``parent -> left``, or ``parent -> ~left`` for a terminal.

    Symbols from ``real`` up are links: the prefixes of long rules, and terminals that have
    siblings. A link's step has the number after the last rule, whose probability is one.
    """

    symbols: int
    real: int
    terminals: int
    parent: Array
    left: Array
    right: Array
    rule: Array

    def take(self, chosen: Array) -> "Steps":
        return Steps(*self[:3], *(column[chosen] for column in self[3:]))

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
    first, lengths = rules.first, rules.lengths
    second = np.where(lengths > 1, rules.rhs[rules.ptr[1:] - 1], NO_CHILD)
    links: dict[tuple[int, int], int] = {}

    def link(left: int, right: int) -> int:
        return links.setdefault((left, right), rules.symbols + len(links))

    for rule in np.flatnonzero((lengths > 2) | ((lengths == 2) & ((first < 0) | (second < 0)))):
        rhs = rules.rhs[rules.ptr[rule] : rules.ptr[rule + 1]].tolist()
        prefix, *middle, last = (link(child, NO_CHILD) if child < 0 else child for child in rhs)
        for child in middle:
            prefix = link(prefix, child)
        first[rule], second[rule] = prefix, last
    children = np.array(list(links), np.int64).reshape(-1, 2)
    return Steps(
        rules.symbols + len(links),
        rules.symbols,
        rules.terminals,
        np.concatenate([rules.lhs, rules.symbols + np.arange(len(links))]),
        np.concatenate([first, children[:, 0]]),
        np.concatenate([second, children[:, 1]]),
        np.concatenate([np.arange(len(rules)), np.full(len(links), len(rules))]),
    )
