"""From the Viterbi kernel's derivations to NLTK's trees."""

from collections.abc import Sequence
from typing import Any

from nltk import Tree

from nltk_bgi.grammar.rules.table import CLASS, PLAIN, Table
from nltk_bgi.grammar.tree_building.printable import ScoredTree
from nltk_bgi.kernels.chart.viterbi import Viterbi


class TreeBuilder:
    """Undoes binarisation: a symbol with no label hands its children up to its parent."""

    def __init__(self, table: Table, viterbi: Viterbi) -> None:
        self.viterbi, steps = viterbi, viterbi.steps
        n_children = (steps.left >= 0).astype(int) + (
            steps.right >= 0
        )  # Terminals are not counted.
        self._steps = list(
            zip(steps.parent.tolist(), n_children.tolist(), viterbi.costs.tolist(), strict=True)
        )
        intermediates: list[str | None] = [None] * (steps.symbols - steps.first_intermediate)
        unless_helper = [
            name if kind in (PLAIN, CLASS) else None
            for name, kind in zip(table.names, table.kinds, strict=True)
        ]
        self._labels_with_helpers = [*table.names, *intermediates]
        self._labels_without_helpers = [table.names[0], *unless_helper[1:], *intermediates]

    def tree(self, derivation: list[int], leaves: Sequence[Any], helpers: bool) -> Tree:
        """``derivation`` lists steps in pre-order, so read backwards it gives children first."""
        labels = self._labels_with_helpers if helpers else self._labels_without_helpers
        unused_leaves = list(leaves)
        stack: list[tuple[list[Any], float]] = []  # Sibling nodes and their cost, leftmost on top.
        for step in reversed(derivation):
            parent, n_children, cost = self._steps[step]
            nodes = [] if n_children else [unused_leaves.pop()]
            for _ in range(n_children):
                child_nodes, child_cost = stack.pop()
                nodes += child_nodes
                cost += child_cost
            if labels[parent] is not None:
                nodes = [ScoredTree(labels[parent], nodes, logprob=-cost)]
            stack.append((nodes, cost))
        root_nodes, _ = stack[0]
        return root_nodes[0]
