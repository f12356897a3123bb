"""Unary and left-corner closures (Stolcke 1995): sums over chains of links, cycles included.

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

    source: Array  # [stage]: a symbol.
    scale: Array  # [stage]
    begin: Array  # [stage]
    end: Array  # [stage]
    target: Array  # [link]: a symbol.
    weight: Array  # [link]


def _heights(parent: Array, child: Array, n_nodes: int) -> Array:
    """[node]: its longest path down an acyclic graph, by a topological sort in whole levels."""
    upwards = sparse.csr_array((np.ones(len(parent)), (child, parent)), shape=(n_nodes, n_nodes))
    n_parents = np.diff(upwards.indptr)
    waiting = np.bincount(upwards.indices, minlength=n_nodes)  # Children with no height yet.
    height = np.zeros(n_nodes, np.int64)
    level = np.flatnonzero(waiting == 0)
    while len(level):
        level_parents = upwards.indices[ranges(upwards.indptr[level], n_parents[level])]
        reached, n_children = np.unique(level_parents, return_counts=True)
        waiting[reached] -= n_children
        height[reached] = height[level[0]] + 1
        level = reached[waiting[reached] == 0]
    return height


def children_first(parent: Array, child: Array, symbols: int) -> tuple[Array, bool]:
    """The symbols that are children, each before its parents if it can be; and if any cycle.

    ``parent`` and ``child`` are [link].
    """
    links = sparse.csr_array((np.ones(len(parent)), (parent, child)), shape=(symbols, symbols))
    n_components, component = csgraph.connected_components(links, connection="strong")
    acyclic = component[parent] != component[child]
    height = _heights(component[parent[acyclic]], component[child[acyclic]], n_components)
    children = np.unique(child)
    order = np.argsort(height[component[children]], kind="stable")
    return children[order], not acyclic.all()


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
    """The closure of the links: forward substitution by L, then back substitution by U."""
    factors = factorize(parent, child, weight, symbols)
    symbol_at = np.argsort(factors.perm_c)
    # A stage is one of these columns: L's from the first, and then U's from the last.
    columns = sparse.hstack([sparse.tril(factors.L, -1), sparse.triu(factors.U, 1)], format="csc")
    columns.eliminate_zeros()
    scale = np.concatenate([np.ones(symbols), 1 / factors.U.diagonal()])
    stages = np.concatenate([np.arange(symbols), symbols + np.arange(symbols)[::-1]])
    has_effect = (np.diff(columns.indptr) > 0) | (scale != 1)
    stages = stages[has_effect[stages]]
    return Closure(
        source=symbol_at[stages % symbols].astype(np.uint32),
        scale=scale[stages],
        begin=columns.indptr[stages].astype(np.uint32),
        end=columns.indptr[stages + 1].astype(np.uint32),
        target=symbol_at[columns.indices].astype(np.uint32),
        weight=-columns.data,
    )


@kernel
def add_to(cell: Array, active: Array, n_active: int, key: int, amount: float) -> int:
    """Add to ``cell[key]``. Its non-zeros are ``active[:n_active]``; return their new number."""
    if cell[key] == 0 and amount > 0:
        active[n_active] = key
        n_active += 1
    cell[key] += amount
    return n_active


@kernel
def close_upward(closure: Closure, cell: Array, active: Array, n_active: int) -> int:
    """Pass each symbol's value in ``cell`` [symbol] to all its ancestors, as ``add_to`` does."""
    for stage in range(len(closure.source)):
        value = cell[closure.source[stage]] * closure.scale[stage]
        if value > 0:
            cell[closure.source[stage]] = value
            for link in range(closure.begin[stage], closure.end[stage]):
                amount = value * closure.weight[link]
                n_active = add_to(cell, active, n_active, closure.target[link], amount)
    return n_active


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
