"""Sums over chains of unary rules or of left corners, cycles included.

With ``M[parent, child]`` the weight of one link, the sum over all chains is ``(I - M)^-1``. It is
kept as Gaussian elimination's list of row operations, which stays as sparse as the grammar.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.rules import ranges


class Closure(NamedTuple):
    """Stage ``s`` scales ``source[s]``, then adds it to ``target[begin[s]:end[s]]`` by weight."""

    source: Array
    scale: Array
    begin: Array
    end: Array
    target: Array
    weight: Array


def children_first(parent: Array, child: Array, symbols: int) -> tuple[Array, bool]:
    """The symbols that are children, each before its parents if it can be; and if any cycle."""
    links = sparse.csr_array((np.ones(len(parent)), (parent, child)), shape=(symbols, symbols))
    count, component = csgraph.connected_components(links, connection="strong")
    across = component[parent] != component[child]
    upper, lower = component[parent[across]], component[child[across]]
    above = sparse.csr_array((np.ones(len(upper)), (lower, upper)), shape=(count, count))
    waiting, height = np.bincount(above.indices, minlength=count), np.zeros(count, np.int64)
    level, sizes = np.flatnonzero(waiting == 0), np.diff(above.indptr)
    while len(level):
        reached, times = np.unique(
            above.indices[ranges(above.indptr[level], sizes[level])], return_counts=True
        )
        waiting[reached] -= times
        height[reached] = height[level[0]] + 1
        level = reached[waiting[reached] == 0]
    children = np.unique(child)
    return children[np.argsort(height[component[children]], kind="stable")], not across.all()


def factorize(parent: Array, child: Array, weight: Array, symbols: int) -> Any:
    """LU factors of ``I - M``. Pivots stay on the diagonal, so no term cancels another."""
    links = sparse.csc_array((weight, (parent, child)), shape=(symbols, symbols))
    return linalg.splu(
        sparse.eye_array(symbols, format="csc") - links,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )


def eliminate(parent: Array, child: Array, weight: Array, symbols: int) -> Closure:
    factors = factorize(parent, child, weight, symbols)
    symbol_at = np.argsort(factors.perm_c)
    both = sparse.hstack([sparse.tril(factors.L, -1), sparse.triu(factors.U, 1)], format="csc")
    both.eliminate_zeros()
    scale = np.concatenate([np.ones(symbols), 1 / factors.U.diagonal()])
    stages = np.concatenate([np.arange(symbols), np.arange(2 * symbols - 1, symbols - 1, -1)])
    stages = stages[(np.diff(both.indptr)[stages] > 0) | (scale[stages] != 1)]
    return Closure(
        symbol_at[stages % symbols].astype(np.uint32),
        scale[stages],
        both.indptr[stages].astype(np.uint32),
        both.indptr[stages + 1].astype(np.uint32),
        symbol_at[both.indices].astype(np.uint32),
        -both.data,
    )


@kernel
def add_to(cell: Array, active: Array, count: int, symbol: int, amount: float) -> int:
    """Add to a dense cell whose non-zero places are ``active[:count]``; return the new count."""
    if cell[symbol] == 0 and amount > 0:
        active[count] = symbol
        count += 1
    cell[symbol] += amount
    return count


@kernel
def close_upward(closure: Closure, cell: Array, active: Array, count: int) -> int:
    """Pass each symbol's value to all its ancestors."""
    for stage in range(len(closure.source)):
        value = cell[closure.source[stage]] * closure.scale[stage]
        if value > 0:
            cell[closure.source[stage]] = value
            for link in range(closure.begin[stage], closure.end[stage]):
                amount = value * closure.weight[link]
                count = add_to(cell, active, count, closure.target[link], amount)
    return count


@kernel
def close_downward(closure: Closure, cell: Array, wanted: Array) -> None:
    """Pass each symbol's value to those of its descendants whose ``wanted`` is not zero."""
    for stage in range(len(closure.source) - 1, -1, -1):
        source = closure.source[stage]
        if wanted[source] > 0:
            value = cell[source]
            for link in range(closure.begin[stage], closure.end[stage]):
                value += closure.weight[link] * cell[closure.target[link]]
            cell[source] = value * closure.scale[stage]
