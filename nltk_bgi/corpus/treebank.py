"""Treebank trees: cleaning them, and reading off their tokens and brackets."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError

MAX_DEPTH = 300
EMPTY_TAG = "-NONE-"
UNNAMED = "X"

# A label up to its function tags. A part that repeats the first, as in N-N, is no function tag.
_CATEGORY = re.compile(r"(.[^-=|]*)(?:-\1[P']?(?![^-=|]))*")


def is_preterminal(node: Tree) -> bool:
    return len(node) == 1 and not isinstance(node[0], Tree)


def phrase_label(label: str, child_labels: Iterable[str] = ()) -> str:
    """The label without function tags and indices.

    A tag may hold a hyphen, and so may a phrase that is named after the tag of its head.

    >>> phrase_label("NP-SBJ-1"), phrase_label("N-N"), phrase_label("N-ACCP-1", ["D", "N-ACC"])
    ('NP', 'N-N', 'N-ACCP')
    """
    category = _CATEGORY.match(label)
    if not category or category[0] == label or label.startswith("-"):
        return label
    names = [category[0]]
    for child_label in child_labels:
        head = re.escape(child_label.removesuffix("'"))
        if projection := re.match(rf"{head}[P']?(?![^-=|])", label):
            names.append(projection[0])
    return max(names, key=len)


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
    children: list[Any] = []
    for child in tree:
        if not isinstance(child, Tree):
            children += tokens(child, tag)
        elif (kept := clean(child, tokens, depth + 1)) is not None:
            children.append(kept)
    if tag is None:
        child_labels = (child.label() for child in children if isinstance(child, Tree))
        label = phrase_label(label, child_labels)
    if len(children) == 1 and isinstance(children[0], Tree) and label in ("", children[0].label()):
        return children[0]
    return Tree(label, children) if children else None


class Phrase(NamedTuple):
    """A labelled span of words, from ``start`` up to but not including ``end``."""

    start: int
    end: int
    label: str


def tree_from_phrases(
    root_label: str, words: Sequence[tuple[str, str | None]], phrases: Iterable[Phrase]
) -> Tree:
    """The tree of phrases that do not cross. Of two with one span, the first is the outer."""
    pending = deque(sorted(phrases, key=lambda phrase: (phrase.start, -phrase.end)))
    root = Tree(root_label, [])
    open_nodes = [(root, len(words))]  # Each with its end, from the root down.
    for position, (word, tag) in enumerate(words):
        while open_nodes[-1][1] <= position:
            open_nodes.pop()
        while pending and pending[0].start == position:
            phrase = pending.popleft()
            node = Tree(phrase.label, [])
            open_nodes[-1][0].append(node)
            open_nodes.append((node, phrase.end))
        if len(open_nodes) > MAX_DEPTH:
            raise InputError(f"this tree is over {MAX_DEPTH} levels deep; split the sentence")
        open_nodes[-1][0].append(Tree(tag, [word]) if tag else word)
    return root


def continuous_tree(
    root_label: str,
    words: Sequence[tuple[str, str | None]],
    word_parents: Sequence[str],
    phrases: Mapping[str, tuple[str, str]],
) -> Tree:
    """A tree over the words in their order, from one whose branches may cross.

    ``word_parents`` has the id of each word's phrase, and ``phrases`` maps an id to that phrase's
    label and its parent's id. Any other id is the root's. A phrase with a gap is left out, unless
    only words of the root, such as punctuation, stand in the gap.
    """
    yields: dict[str, list[int]] = {}  # The positions under each phrase; inner phrases first.
    for position, phrase_id in enumerate(word_parents):
        while phrase_id in phrases:
            positions = yields.setdefault(phrase_id, [])
            if positions and positions[-1] == position:
                raise InputError(f"the phrase {phrase_id} is inside itself; mend its parent")
            positions.append(position)
            phrase_id = phrases[phrase_id][1]
    n_in_phrases_before = [0, *accumulate(parent in phrases for parent in word_parents)]
    continuous = []
    for phrase_id, positions in reversed(yields.items()):
        start, end = positions[0], positions[-1] + 1
        if n_in_phrases_before[end] - n_in_phrases_before[start] == len(positions):
            continuous.append(Phrase(start, end, label=phrases[phrase_id][0]))
    return tree_from_phrases(root_label, words, continuous)
