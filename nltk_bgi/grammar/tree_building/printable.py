"""Trees that print so that ``Tree.fromstring`` reads them back, and draw without a display."""

import re
import unicodedata
from typing import Any
from xml.etree import ElementTree

import svgling
from nltk.tree import ProbabilisticTree, Tree
from nltk.tree.prettyprinter import TreePrettyPrinter

from nltk_bgi._errors import InputError

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PAD = "\ufdd0"  # A noncharacter, so no text holds it. It fills a wide character's second column.
_GAP = 24  # Pixels between two trees.
_PRETTY_DEPTH = 100  # NLTK's indented printing recurses.


def escaped(text: Any) -> str:
    """A word or a label as a treebank spells it."""
    text = re.sub(r"\s", "_", str(text)).replace("(", "-LRB-").replace(")", "-RRB-")
    return text or "_"


def bracketed(tree: Tree) -> str:
    """One line. Brackets in a token become ``-LRB-`` and ``-RRB-``, and spaces ``_``."""
    pieces: list[str] = []
    stack: list[Any] = [tree]  # None closes a bracket.
    while stack:
        node = stack.pop()
        if node is None:
            # NLTK reads a backslash before a bracket as an escape.
            pieces.append(" )" if pieces[-1].endswith("\\") else ")")
        elif isinstance(node, Tree):
            pieces.append(" (" + escaped(node.label()))
            stack += [None, *reversed(node)]
        else:
            pieces.append(" " + escaped(node))
    return "".join(pieces)[1:]


def depth(tree: Tree) -> int:
    level, levels = [tree], 0
    while level:
        level = [child for node in level for child in node if isinstance(child, Tree)]
        levels += 1
    return levels


def check_drawable(tree: Tree) -> None:
    if depth(tree) > _PRETTY_DEPTH:
        raise InputError(
            f"a tree is over {_PRETTY_DEPTH} levels deep, too deep to draw; print it as brackets"
        )


def _with_numbered_leaves(tree: Tree, highlight: Any = ()) -> tuple[Tree, list[str], list[Any]]:
    """What NLTK's printer takes. Left to number the leaves, it puts a node's bare words first."""
    check_drawable(tree)
    words: list[str] = []
    highlighted = [item for item in highlight if not isinstance(item, Tree)]

    def copied(node: Any) -> Any:
        if not isinstance(node, Tree):
            words.append("/".join(node) if isinstance(node, tuple) else str(node))
            return len(words) - 1
        copy = Tree(node.label(), [copied(child) for child in list(node) or [""]])
        if node in highlight:
            highlighted.append(copy)
        return copy

    return copied(tree), words, highlighted


def _padded(text: str) -> str:
    return "".join(c + _PAD * (unicodedata.east_asian_width(c) in "WF") for c in text)


def drawing(tree: Tree) -> str:
    """No label is broken, and a wide character takes the two columns that a terminal gives it."""
    numbered, words, _ = _with_numbered_leaves(tree)
    for node in numbered.subtrees():
        node.set_label(_padded(str(node.label())))
    text = TreePrettyPrinter(numbered, [*map(_padded, words)]).text(maxwidth=0).replace(_PAD, "")
    return "\n".join(line.rstrip() for line in text.split("\n"))


def for_markup(text: str) -> str:
    """With the replacement character for each one that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def _fit_for_markup(node: Any, right_to_left: bool) -> Any:
    if isinstance(node, Tree):
        children = [_fit_for_markup(child, right_to_left) for child in node]
        return Tree(for_markup(str(node.label())), children[::-1] if right_to_left else children)
    word = for_markup(str(node))
    # Between right-to-left marks, a bracket or a quote is mirrored.
    return f"\u200f{word}\u200f" if right_to_left and not any(map(str.isalnum, word)) else word


def svg(tree: Tree, right_to_left: bool = False) -> str:
    check_drawable(tree)
    return str(svgling.draw_tree(_fit_for_markup(tree, right_to_left)).get_svg().tostring())


def stacked_svg(trees: list[Tree], right_to_left: bool = False) -> str:
    """One picture of the trees, each under the last."""
    parts, width, height = [], 0.0, 0.0
    for picture in (svg(tree, right_to_left) for tree in trees):
        size = ElementTree.fromstring(picture).attrib
        parts.append(f'<g transform="translate(0 {height})">{picture}</g>')
        width = max(width, float(size["width"].removesuffix("px")))
        height += float(size["height"].removesuffix("px")) + _GAP
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height - _GAP}">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(parts)}</svg>\n'
    )


class PrintableTree(Tree):
    # The model's probability for this node, in a taught grammar's trees and in drafts.
    confidence: float

    def copy(self, deep: bool = False) -> "PrintableTree":
        """NLTK's ``copy`` loses attributes, and goes through ``prob()``, which may underflow."""
        children = [c.copy(True) if deep and isinstance(c, Tree) else c for c in self]
        copy = type(self)(self.label(), children)
        copy.__dict__.update(vars(self))
        return copy

    def __str__(self) -> str:
        return self.pformat()

    def pformat(self, *args: Any, **kwargs: Any) -> str:
        line = bracketed(self)
        if depth(self) > _PRETTY_DEPTH or "\\" in line:
            return line
        return str(Tree.fromstring(line).pformat(*args, **kwargs))

    def pretty_print(
        self, sentence: Any = None, highlight: Any = (), *args: Any, **kwargs: Any
    ) -> None:
        arguments = (
            _with_numbered_leaves(self, highlight)
            if sentence is None
            else (self, sentence, highlight)
        )
        Tree.pretty_print(*arguments, *args, **{"maxwidth": 0} | kwargs)

    def _repr_svg_(self) -> str:
        return svg(self)

    def leaves(self) -> list[Any]:
        """Without recursion, so that no tree is too deep."""
        leaves, stack = [], list(reversed(self))
        while stack:
            node = stack.pop()
            if isinstance(node, Tree):
                stack += reversed(node)
            else:
                leaves.append(node)
        return leaves


class ScoredTree(PrintableTree, ProbabilisticTree):
    """``logprob()`` is log2 of the derivation's probability, where ``prob()`` may underflow."""
