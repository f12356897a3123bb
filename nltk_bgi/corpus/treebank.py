"""Treebank trees: cleaning them, and reading off their tokens and brackets."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.constituents import LabelledSpan, constituents, tree_from_spans
from nltk_bgi.corpus.punctuation import is_sign
from nltk_bgi.corpus.words import Word

MAX_DEPTH = 300  # NLTK's trees recurse, and Python stops at 1,000 frames.
EMPTY_TAG = "-NONE-"  # The Penn Treebank's tag for a trace.
UNNAMED = "X"  # The label of a node that was given none.

# A label up to its function tags. A part that repeats the first, as in N-N, is no function tag, and
# nor is the bar of N-bar.
_CATEGORY = re.compile(r"(.[^-=|]*)(?:-(?:\1[P']?|[Bb]ar)(?![^-=|]))*")


def is_preterminal(node: Tree) -> bool:
    return len(node) == 1 and not isinstance(node[0], Tree)


def phrase_label(label: str, child_labels: Iterable[str] = ()) -> str:
    """The label without function tags and indices.

    A tag may hold a hyphen, and so may a phrase that is named after the tag of its head.

    >>> phrase_label("NP-SBJ-1"), phrase_label("N-N"), phrase_label("N-ACCP-1", ["D", "N-ACC"])
    ('NP', 'N-N', 'N-ACCP')
    >>> phrase_label("N-bar-1")
    'N-bar'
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


def leaves(tree: Tree) -> list[Any]:
    """The tree's tokens, without traces. No tree is too deep for this."""
    tokens = []
    stack: list[Any] = [tree]
    while stack:
        node = stack.pop()
        if not isinstance(node, Tree):
            tokens.append(node)
        elif node.label() != EMPTY_TAG:
            stack.extend(reversed(node))
    return tokens


def spans(tree: Tree) -> set[tuple[int, int]]:
    """The constituents of two or more tokens, other than the whole sentence."""
    nodes = constituents(tree, passing_over=EMPTY_TAG)
    if not nodes:
        return set()
    whole_sentence = (0, nodes[0].end)
    return {(start, end) for start, end, _ in nodes if end - start > 1} - {whole_sentence}


def clean(
    tree: Tree, tokens: Callable[[str, str | None], list[str]], depth: int = 0
) -> Tree | None:
    """Drop traces and emptied nodes, cut function tags and indices, and collapse ``X -> X``.

    ``tokens(word, tag)`` gives what replaces each leaf. The result is None if no token is left.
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
        elif (subtree := clean(child, tokens, depth + 1)) is not None:
            children.append(subtree)
    if tag is None:
        child_labels = (child.label() for child in children if isinstance(child, Tree))
        label = phrase_label(label, child_labels)
    is_unary = len(children) == 1 and isinstance(children[0], Tree)
    if is_unary and label in ("", children[0].label()):
        return children[0]
    return Tree(label, children) if children else None


def tree_from_phrases(
    root_label: str, words: Sequence[Word], phrases: Sequence[LabelledSpan]
) -> Tree:
    """The tree of phrases that do not cross. Of two over one span, the lower comes first."""
    depth_changes = [0] * (len(words) + 1)
    for phrase in phrases:
        depth_changes[phrase.start] += 1
        depth_changes[phrase.end] -= 1
    if max(accumulate(depth_changes)) >= MAX_DEPTH:
        raise InputError(f"this tree is over {MAX_DEPTH} levels deep; split the sentence")
    root = Tree(root_label, [])
    nodes = [((start, end), Tree(label, [])) for start, end, label in phrases]
    tagged_leaves = [Tree(tag, [word]) if tag else word for word, tag in words]
    return tree_from_spans([*nodes, ((0, len(words)), root)], tagged_leaves) if words else root


def continuous_tree(
    root_label: str,
    words: Sequence[Word],
    word_parents: Sequence[str],
    phrases: Mapping[str, tuple[str, str]],
) -> tuple[Tree, int]:
    """A tree over the words in their order, from one whose branches may cross.

    ``word_parents`` has the id of each word's phrase, and ``phrases`` maps an id to that phrase's
    label and its parent's id. Any other id is the root's. A phrase with a gap is left out, unless
    only the root's punctuation stands in the gap. Also returns how many were left out.
    """
    yields: dict[str, list[int]] = {}  # The positions under each phrase; inner phrases first.
    for position, phrase_id in enumerate(word_parents):
        while phrase_id in phrases:
            positions = yields.setdefault(phrase_id, [])
            if positions and positions[-1] == position:
                raise InputError(f"the phrase {phrase_id} is inside itself; mend its parent")
            positions.append(position)
            phrase_id = phrases[phrase_id][1]
    pairs = zip(words, word_parents, strict=True)
    n_before = [
        0,
        *accumulate(parent in phrases or not is_sign(word) for (word, _), parent in pairs),
    ]
    continuous = []
    for phrase_id, positions in yields.items():
        start, end = positions[0], positions[-1] + 1
        if n_before[end] - n_before[start] == len(positions):
            continuous.append(LabelledSpan(start, end, label=phrases[phrase_id][0]))
    return tree_from_phrases(root_label, words, continuous), len(yields) - len(continuous)
