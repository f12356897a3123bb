"""Trees for a person to look at: words in place of numbered labels, and a node above each word."""

import re
from collections.abc import Sequence
from typing import Any

from nltk import Tree

from nltk_bgi.grammar.rules.symbol_naming import DistinctiveNames, word_name
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.grammar.tree_building.printable import PrintableTree

_NUMBERED = re.compile(r"[BCQX]_[0-9]+")  # As training names its symbols.


class ReadableLabels:
    """Each symbol takes its best name when it is first met, so several may share one."""

    def __init__(self, table: Table, tags: bool) -> None:
        self._naming = DistinctiveNames(table, tags)
        self._names: dict[str, str] = {}
        self._numbered = {
            name: symbol for symbol, name in enumerate(table.names) if _NUMBERED.fullmatch(name)
        }

    def _name(self, label: str) -> str:
        if label in self._numbered and label not in self._names:
            self._names[label] = next(self._naming.candidates(self._numbered[label]))
        return self._names.get(label, label)

    def relabel(self, tree: Tree, leaves: Sequence[Any]) -> Tree:
        """In place. A word that is in no class stands under itself, in capitals."""
        leaf_ids = set(map(id, leaves))  # A tagged word is a tree too, and keeps its tag.
        nodes = [tree]
        for node in nodes:  # The list grows as it is read.
            node.set_label(self._name(node.label()))
            is_preterminal = len(node) == 1 and node is not tree
            for index, child in enumerate(node):
                if isinstance(child, Tree):
                    if id(child) not in leaf_ids:
                        nodes.append(child)
                elif not is_preterminal:
                    node[index] = PrintableTree(word_name(child).upper(), [child])
        return tree
