"""Chomsky normal form with the probabilities kept."""

from collections import defaultdict

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.grammar.rules.names import distinct, safe_name
from nltk_bgi.grammar.rules.table import HELPER, Table
from nltk_bgi.kernels.binarize import NO_CHILD, Steps, binarize
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.sparse.closure import factorize

_BLOCK = 256  # Columns that are solved at once, so that no dense [symbol, symbol] array is needed.


def _names_with_intermediates(table: Table, steps: Steps, padding: str) -> list[str]:
    """The table's names, and then one for each symbol that binarisation added."""
    names, n_rules = list(table.names), len(table.rules)
    for left, right in zip(steps.left[n_rules:], steps.right[n_rules:], strict=True):
        if left < 0:
            names.append(f"A_{safe_name(table.tokens[~left])}")
        else:
            names.append(names[left] + padding + names[right])
    return distinct(names)


def _unary_closure(steps: Steps, prob: Array) -> sparse.csr_array:
    """[A, B]: the total probability of the chains of unary rules, even empty, from A to B."""
    unary, n_symbols = steps.unary(), steps.symbols
    factors = factorize(unary.parent, unary.left, prob[unary.rule], n_symbols)
    blocks = []
    for first in range(0, n_symbols, _BLOCK):
        identity_columns = np.eye(n_symbols, min(_BLOCK, n_symbols - first), -first)
        blocks.append(sparse.csr_array(factors.solve(identity_columns)))
    return sparse.hstack(blocks)


def normal_form(table: Table, padding: str, flexible: bool) -> Table:
    """Binary rules and rules of one terminal; with ``flexible``, unary rules too."""
    steps = binarize(table.rules)
    prob = np.append(table.rules.prob, 1.0)  # The last is that of every intermediate symbol's step.
    kept = steps if flexible else steps.take((steps.left < 0) | (steps.right != NO_CHILD))
    n_kept = len(kept.rule)
    weights = sparse.csr_array(  # [symbol, kept step]
        (prob[kept.rule], (kept.parent, np.arange(n_kept))), shape=(steps.symbols, n_kept)
    )
    if not flexible:
        weights = _unary_closure(steps, prob) @ weights

    right_sides = [
        (left,) if right == NO_CHILD else (left, right)
        for left, right in zip(kept.left.tolist(), kept.right.tolist(), strict=True)
    ]
    merged: dict[tuple[int, tuple[int, ...]], float] = defaultdict(float)
    entries = sparse.coo_array(weights)
    for lhs, step, weight in zip(
        entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True
    ):
        merged[lhs, right_sides[step]] += weight
    listed = ((lhs, rhs, weight) for (lhs, rhs), weight in merged.items())
    rules = Rules.from_list(steps.symbols, steps.terminals, listed)
    kinds = table.kinds + [HELPER] * (steps.symbols - steps.first_intermediate)
    binarised = Table(rules, _names_with_intermediates(table, steps, padding), kinds, table.tokens)
    return binarised.with_rules(rules).checked().ordered()
