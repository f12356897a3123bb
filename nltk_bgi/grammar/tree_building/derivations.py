"""From the Viterbi kernel's derivations to NLTK's trees."""

from collections.abc import Sequence
from typing import Any

from nltk import Tree

from nltk_bgi.grammar.rules.table import CLASS, PLAIN, Table
from nltk_bgi.grammar.tree_building.printable import ScoredTree
from nltk_bgi.kernels.chart.viterbi import Viterbi


class TreeMaker:
    def __init__(self, table: Table, viterbi: Viterbi) -> None:
        self.viterbi, steps = viterbi, viterbi.steps
        children = (steps.left >= 0).astype(int) + (steps.right >= 0)
        self._steps = list(
            zip(steps.parent.tolist(), children.tolist(), viterbi.costs.tolist(), strict=True)
        )
        links: list[str | None] = [None] * (steps.symbols - steps.first_intermediate)
        shown = [
            name if kind in (PLAIN, CLASS) else None
            for name, kind in zip(table.names, table.kinds, strict=True)
        ]
        self._labels = {True: [*table.names, *links], False: [table.names[0], *shown[1:], *links]}

    def tree(self, derivation: list[int], leaves: Sequence[Any], helpers: bool) -> Tree:
        labels, position = self._labels[helpers], len(leaves)
        built: list[tuple[list[Any], float]] = []  # Sibling nodes and their cost, leftmost on top.
        for step in reversed(derivation):
            parent, children, cost = self._steps[step]
            position -= children == 0
            nodes = [] if children else [leaves[position]]
            for _ in range(children):
                more, more_cost = built.pop()
                nodes += more
                cost += more_cost
            if labels[parent] is not None:
                nodes = [ScoredTree(labels[parent], nodes, logprob=-cost)]
            built.append((nodes, cost))
        return built[0][0][0]
