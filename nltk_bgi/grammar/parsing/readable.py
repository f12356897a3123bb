"""Trees for a person to look at: telling names for numbered labels, and a node above each word."""

import re
from collections.abc import Sequence
from typing import Any

from nltk import Tree

from nltk_bgi.grammar.rules.symbol_naming import TellingNames, word_name
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.grammar.tree_building.printable import PrintableTree

_NUMBERED = re.compile(r"[BCQX]_[0-9]+")  # As training names its symbols.


class ReadableLabels:
    def __init__(self, table: Table, tags: bool) -> None:
        self._telling, self._names = TellingNames(table, tags), dict[str, str]()
        self._numbered = {
            name: symbol for symbol, name in enumerate(table.names) if _NUMBERED.fullmatch(name)
        }

    def _name(self, label: str) -> str:
        if label in self._numbered and label not in self._names:
            self._names[label] = next(self._telling.of(self._numbered[label]))
        return self._names.get(label, label)

    def relabel(self, tree: Tree, leaves: Sequence[Any]) -> Tree:
        """In place. A word that is in no class stands under itself, in capitals."""
        nodes, tagged = [tree], set(map(id, leaves))
        for node in nodes:
            node.set_label(self._name(node.label()))
            for place, child in enumerate(node):
                if isinstance(child, Tree):
                    nodes += [] if id(child) in tagged else [child]
                elif len(node) > 1 or node is tree:
                    node[place] = PrintableTree(word_name(child).upper(), [child])
        return tree
