"""Treebank trees: cleaning them, and reading off their tokens and brackets."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from nltk import Tree

from nltk_bgi._errors import InputError

MAX_DEPTH = 300
EMPTY_TAG = "-NONE-"

_FUNCTION_TAGS = re.compile(r"(?<=.)[-=|].*")


def is_preterminal(node: Tree) -> bool:
    return len(node) == 1 and not isinstance(node[0], Tree)


def _walk(tree: Tree) -> Iterator[tuple[Any, bool]]:
    """Each node and leaf on entry (True), and each node on exit (False). Traces are passed over."""
    stack: list[tuple[Any, bool]] = [(tree, True)]
    while stack:
        node, entering = stack.pop()
        if entering and isinstance(node, Tree):
            if node.label() == EMPTY_TAG:
                continue
            stack.append((node, False))
            stack.extend((child, True) for child in reversed(node))
        yield node, entering


def leaves(tree: Tree) -> list[Any]:
    return [node for node, _ in _walk(tree) if not isinstance(node, Tree)]


def spans(tree: Tree) -> set[tuple[int, int]]:
    """The constituents of two or more tokens, other than the whole sentence."""
    found, starts, position = set(), [], 0
    for node, entering in _walk(tree):
        if not isinstance(node, Tree):
            position += 1
        elif entering:
            starts.append(position)
        elif position - (start := starts.pop()) > 1:
            found.add((start, position))
    return found - {(0, position)}


def clean(
    tree: Tree, token: Callable[[str, str | None], str | None], depth: int = 0
) -> Tree | None:
    """Drop traces and emptied nodes, cut function tags and indices, and collapse ``X -> X``.

    ``token(word, tag)`` gives each leaf's replacement, or None to drop it.
    """
    if depth > MAX_DEPTH:
        raise InputError(f"a tree is over {MAX_DEPTH} levels deep; check its brackets")
    label = str(tree.label())
    if label == EMPTY_TAG:
        return None
    tag = label if is_preterminal(tree) else None
    if tag is None and not label.startswith("-"):
        label = _FUNCTION_TAGS.sub("", label)
    children = []
    for child in tree:
        kept = clean(child, token, depth + 1) if isinstance(child, Tree) else token(child, tag)
        if kept is not None:
            children.append(kept)
    if len(children) == 1 and isinstance(children[0], Tree) and label in ("", children[0].label()):
        return children[0]
    return Tree(label, children) if children else None
