"""Treebank trees: cleaning them, and reading off their tokens and brackets."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from nltk import Tree

from nltk_bgi._errors import InputError

MAX_DEPTH = 300
EMPTY_TAG = "-NONE-"
UNNAMED = "X"

_FUNCTION_TAGS = re.compile(r"(?<=.)[-=|].*")


def is_preterminal(node: Tree) -> bool:
    return len(node) == 1 and not isinstance(node[0], Tree)


def phrase_label(label: str) -> str:
    """Without function tags and indices."""
    return label if label.startswith("-") else _FUNCTION_TAGS.sub("", label)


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
    tree: Tree, tokens: Callable[[str, str | None], list[str]], depth: int = 0
) -> Tree | None:
    """Drop traces and emptied nodes, cut function tags and indices, and collapse ``X -> X``.

    ``tokens(word, tag)`` gives what replaces each leaf.
    """
    if depth > MAX_DEPTH:
        raise InputError(f"a tree is over {MAX_DEPTH} levels deep; check its brackets")
    label = str(tree.label())
    if label == EMPTY_TAG:
        return None
    tag = label if is_preterminal(tree) else None
    if tag is None:
        label = phrase_label(label)
    children: list[Any] = []
    for child in tree:
        if not isinstance(child, Tree):
            children += tokens(child, tag)
        elif (kept := clean(child, tokens, depth + 1)) is not None:
            children.append(kept)
    if len(children) == 1 and isinstance(children[0], Tree) and label in ("", children[0].label()):
        return children[0]
    return Tree(label, children) if children else None


def continuous_tree(
    root: str,
    words: Sequence[tuple[str, str | None]],
    parents: Sequence[str],
    phrases: Mapping[str, tuple[str, str]],
) -> Tree:
    """A tree over the words in their order, from each word's parent and each phrase's label and
    parent. A phrase is left out if anything but words of the root stands in a gap of it."""
    covered: dict[str, list[int]] = {}
    for position, key in enumerate(parents):
        for _ in range(min(len(phrases), MAX_DEPTH - 2)):
            if key not in phrases:
                break
            covered.setdefault(key, []).append(position)
            key = phrases[key][1]
    attached = [0, *accumulate(key in phrases for key in parents)]
    whole = [
        (own[0], -own[-1], -order, key)
        for order, (key, own) in enumerate(covered.items())
        if attached[own[-1] + 1] - attached[own[0]] == len(own)
    ]
    pending, stack = sorted(whole, reverse=True), [(Tree(root, []), len(words))]
    for position, (word, tag) in enumerate(words):
        while stack[-1][1] < position:
            stack.pop()
        while pending and pending[-1][0] == position:
            _, last, _, key = pending.pop()
            stack[-1][0].append(node := Tree(phrases[key][0], []))
            stack.append((node, -last))
        stack[-1][0].append(Tree(tag, [word]) if tag else word)
    return stack[0][0]
