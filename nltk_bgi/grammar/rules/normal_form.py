"""Chomsky normal form with the probabilities kept."""

from collections import defaultdict

import numpy as np
from scipy import sparse

from nltk_bgi.grammar.rules.names import distinct, safe_name
from nltk_bgi.grammar.rules.table import HELPER, Table
from nltk_bgi.kernels.binarize import NO_CHILD, binarize
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.sparse.closure import factorize

_BLOCK = 256


def normal_form(table: Table, padding: str, flexible: bool) -> Table:
    """Binary rules and rules of one terminal; with ``flexible``, unary rules too."""
    steps = binarize(table.rules)
    prob, names = np.append(table.rules.prob, 1.0), list(table.names)
    for left, right in zip(
        steps.left[len(table.rules) :], steps.right[len(table.rules) :], strict=True
    ):
        names.append(
            f"A_{safe_name(table.tokens[~left])}"
            if left < 0
            else names[left] + padding + names[right]
        )
    kept = steps if flexible else steps.take((steps.left < 0) | (steps.right != NO_CHILD))
    weights = sparse.csr_array(
        (prob[kept.rule], (kept.parent, np.arange(len(kept.rule)))),
        shape=(steps.symbols, len(kept.rule)),
    )
    if not flexible:
        unary = steps.unary()
        factors = factorize(unary.parent, unary.left, prob[unary.rule], steps.symbols)
        columns = (
            np.eye(steps.symbols, min(_BLOCK, steps.symbols - k), -k)
            for k in range(0, steps.symbols, _BLOCK)
        )
        weights = (
            sparse.hstack([sparse.csr_array(factors.solve(block)) for block in columns]) @ weights
        )
    merged: dict[tuple[int, tuple[int, ...]], float] = defaultdict(float)
    sides = [
        (a,) if b == NO_CHILD else (a, b)
        for a, b in zip(kept.left.tolist(), kept.right.tolist(), strict=True)
    ]
    entries = sparse.coo_array(weights)
    for lhs, step, weight in zip(
        entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True
    ):
        merged[lhs, sides[step]] += weight
    rules = Rules.from_list(
        steps.symbols, steps.terminals, ((*key, p) for key, p in merged.items())
    )
    kinds = table.kinds + [HELPER] * (steps.symbols - steps.first_intermediate)
    return Table(rules, distinct(names), kinds, table.tokens).with_rules(rules).checked().ordered()
