"""A page's real sentences, and where each rule or class occurs, for ``examples.js`` to draw."""

from collections import defaultdict, deque
from collections.abc import Hashable, Sequence
from typing import Any

from nltk import Tree

from nltk_bgi._text import composed
from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.display.interlinear import GlossPart, interlinear_of
from nltk_bgi.grammar.tree_building.printable import depth, escaped, for_markup

_DEEPEST = 200  # Trees are written and drawn by recursion. A deeper one is shown as its words.

# A sentence's number, and then the start and the end of each stretch of its words to mark.
Match = tuple[int, ...]


def _nested(tree: Tree, sentence: Sequence[str]) -> list[Any] | None:
    """As ``[label, child, ...]``, with a word's position for it, and any other leaf as its text.

    None if the tree is too deep, or lacks a word of the sentence.
    """
    if depth(tree) > _DEEPEST:
        return None
    positions, has_only_words = deque(range(len(sentence))), len(tree.leaves()) == len(sentence)

    def is_next_word(leaf: str) -> bool:
        return composed(escaped(leaf)) == composed(escaped(sentence[positions[0]]))

    def converted(node: Any) -> Any:
        if isinstance(node, Tree):
            return [for_markup(str(node.label())), *map(converted, node)]
        is_word = has_only_words or (positions and is_next_word(node))
        return positions.popleft() if is_word else for_markup(node)

    nested: list[Any] = converted(tree)
    return None if positions else nested


class Concordance:
    def __init__(self, direction: str) -> None:
        self.direction = direction
        self.matches = defaultdict[Hashable, list[Match]](list)
        self._sentences: list[dict[str, Any]] = []
        self._glosses: dict[tuple[GlossPart, ...], int] = {}  # Each is written once.
        self._listed: dict[Hashable, int] = {}  # The keys that the page has a list for.

    def add(
        self,
        sentence: Sequence[str],
        tree: Tree | Dependencies,
        is_users: bool = False,
        as_written: Tree | None = None,
    ) -> int:
        """Returns the sentence's number. The tree is drawn ``as_written``, if that fits it."""
        nested = as_written and _nested(as_written, sentence)
        lines = interlinear_of(sentence)
        entry = {
            "words": [*map(for_markup, sentence)],
            "morphemes": lines.morphemes,
            "glosses": [
                self._glosses.setdefault(tuple(parts), len(self._glosses))
                for parts in lines.glosses
            ],
            "id": lines.id,
            "translation": lines.translation,
            "yours": is_users,
            "tree": nested or _nested(tree, sentence) if isinstance(tree, Tree) else None,
            "arcs": None if isinstance(tree, Tree) else [*zip(*tree[1:], strict=True)],
        }
        self._sentences.append({name: value for name, value in entry.items() if value})
        return len(self._sentences) - 1

    def listing(self, key: Hashable, summary: str, is_open: bool = False) -> str:
        """An element that shows the key's matches once it is opened. ``summary`` is markup."""
        number, state = self._listed.setdefault(key, len(self._listed)), " open" * is_open
        return f'<details data-matches="{number}"{state}><summary>{summary}</summary></details>'

    def data(self) -> dict[str, Any]:
        return {
            "direction": self.direction,
            "sentences": self._sentences,
            "glosses": [*self._glosses],
            "matches": [self.matches[key] for key in self._listed],
        }
