"""Any PCFG as arrays, and the helpers for groups of unequal size in one flat array."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from nltk_bgi._types import Array

Rule = tuple[int, tuple[int, ...], float]  # Left-hand side, right-hand side, probability.


def offsets(sizes: Array | list[int]) -> Array:
    """Where each of consecutive groups begins, and where the last ends."""
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def ranges(starts: Array, sizes: Array) -> Array:
    """The concatenation of ``range(start, start + size)`` for each pair."""
    bounds = offsets(sizes)
    return np.arange(bounds[-1]) + np.repeat(starts - bounds[:-1], sizes)


def with_ancestors(links: sparse.csr_array, flagged: Array) -> Array:
    """The ``flagged`` [symbol], and all that lead to one by the ``links`` [parent, child]."""
    upwards = links.T.tocsr()
    # Before SciPy 1.15, Dijkstra's search refuses 64-bit indices.
    upwards.indices = upwards.indices.astype(np.int32)
    upwards.indptr = upwards.indptr.astype(np.int32)
    distances = csgraph.dijkstra(
        upwards, indices=np.flatnonzero(flagged), unweighted=True, min_only=True
    )
    return np.isfinite(distances)


@dataclass(frozen=True)
class Rules:
    """Rule ``r`` is ``lhs[r] -> rhs[ptr[r]:ptr[r + 1]]``, never empty. Symbol 0 is the start.

    On a right-hand side, nonterminals count up from 0 and terminal ``t`` is written ``~t``.
    """

    symbols: int  # The number of nonterminals.
    terminals: int
    lhs: Array  # [rule]
    ptr: Array  # [rules + 1]
    rhs: Array
    prob: Array  # [rule]

    @classmethod
    def from_list(cls, symbols: int, terminals: int, rules: Iterable[Rule]) -> "Rules":
        rule_list = list(rules)
        return cls(
            symbols,
            terminals,
            np.array([lhs for lhs, _, _ in rule_list], np.int64),
            offsets([len(rhs) for _, rhs, _ in rule_list]),
            np.array([child for _, rhs, _ in rule_list for child in rhs], np.int64),
            np.array([prob for _, _, prob in rule_list], np.float64),
        )

    def __len__(self) -> int:
        return len(self.lhs)

    def __iter__(self) -> Iterator[Rule]:
        rhs, ptr = self.rhs.tolist(), self.ptr.tolist()
        for rule, (lhs, prob) in enumerate(zip(self.lhs.tolist(), self.prob.tolist(), strict=True)):
            yield lhs, tuple(rhs[ptr[rule] : ptr[rule + 1]]), prob

    @property
    def lengths(self) -> Array:
        return np.diff(self.ptr)

    @property
    def first(self) -> Array:
        """The first symbol on each right-hand side."""
        return self.rhs[self.ptr[:-1]]

    def extended(self, lhs: Array, rhs: Array, prob: Array) -> "Rules":
        """With more rules, all of one length: ``rhs`` is [rules, length]."""
        new_ends = self.ptr[-1] + rhs.shape[1] * np.arange(1, len(lhs) + 1)
        return replace(
            self,
            symbols=max(self.symbols, int(lhs.max(initial=0)) + 1),
            lhs=np.concatenate([self.lhs, lhs]),
            ptr=np.concatenate([self.ptr, new_ends]),
            rhs=np.concatenate([self.rhs, rhs.ravel()]),
            prob=np.concatenate([self.prob, prob]),
        )

    def take(self, chosen: Array) -> "Rules":
        """The rules that a mask or a list of indices picks."""
        lengths = self.lengths[chosen]
        rhs = self.rhs[ranges(self.ptr[:-1][chosen], lengths)]
        return replace(
            self, lhs=self.lhs[chosen], ptr=offsets(lengths), rhs=rhs, prob=self.prob[chosen]
        )

    def totals(self, weights: Array) -> Array:
        """For each symbol, the sum of its rules' weights."""
        return np.bincount(self.lhs, weights, self.symbols)

    def normalized(self, weights: Array) -> "Rules":
        """With probabilities in proportion to ``weights`` [rule], where a symbol has any."""
        totals = self.totals(weights)[self.lhs]
        return replace(self, prob=np.divide(weights, totals, self.prob.copy(), where=totals > 0))

    def renumbered(self, new_number: Array, symbols: int) -> "Rules":
        """With each nonterminal ``s`` as ``new_number[s]``, among ``symbols`` in all."""
        rhs = np.where(self.rhs < 0, self.rhs, new_number[np.maximum(self.rhs, 0)])
        return replace(self, symbols=symbols, lhs=new_number[self.lhs], rhs=rhs)

    def child_matrix(self, weights: Array | None = None) -> sparse.csr_array:
        """[parent, child]: the expected number of children, or the sum of their ``weights``."""
        parents = np.repeat(self.lhs, self.lengths)
        weights = np.repeat(self.prob, self.lengths) if weights is None else weights
        is_link = (self.rhs >= 0) & (weights > 0)
        entries = (weights[is_link], (parents[is_link], self.rhs[is_link]))
        return sparse.csr_array(entries, shape=(self.symbols, self.symbols))

    def trimmed(self) -> tuple["Rules", Array]:
        """Without the symbols that the start cannot reach; also the old numbers of the rest."""
        links = self.child_matrix(np.ones(len(self.rhs)))
        reachable = np.sort(csgraph.breadth_first_order(links, 0, return_predecessors=False))
        new_number = np.full(self.symbols, -1)
        new_number[reachable] = np.arange(len(reachable))
        kept = self.take(new_number[self.lhs] >= 0)
        return kept.renumbered(new_number, len(reachable)), reachable
