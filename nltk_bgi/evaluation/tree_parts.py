"""What is scored in a tree: its phrases and its tags, counting words and not punctuation."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from nltk import Tree

from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.corpus.punctuation import is_left_out
from nltk_bgi.corpus.treebank import is_preterminal

Span = tuple[int, int]

_MARK = "PUNCT"
_WRAPPERS = {"", "TOP", "ROOT"}
_SAME_FOR_EVALB = {"PRT": "ADVP"}


class Parts(NamedTuple):
    phrases: dict[Span, str]  # Of two words or more but not all, each with its lowest label.
    brackets: Counter[tuple[Span, str]]  # As EVALB counts them.
    tags: list[str | None]  # For each word, the label above it; none if it has sisters.


def tokens_with_tags(tree: Tree) -> list[tuple[str, str | None]]:
    found, stack = [], [(child, tree) for child in reversed(tree)]
    while stack:
        node, parent = stack.pop()
        if isinstance(node, Tree):
            stack += [(child, node) for child in reversed(node)]
        else:
            found.append((node, parent.label() if len(parent) == 1 else None))
    return found


def have_tags(trees: Sequence[Tree]) -> bool:
    """If most trees lack some, then a node over one word is a phrase, as in ``[VP barks]``."""
    whole = [
        all(tag is not None or is_left_out(word, None) for word, tag in tokens_with_tags(tree))
        for tree in trees
    ]
    return 2 * sum(whole) > len(whole)


def word_flags(gold: Sequence[Tree], tagged: bool) -> list[list[bool]]:
    """Whether each token is a word. A treebank that has the tag PUNCT is taken at its word."""
    sentences = [tokens_with_tags(tree) for tree in gold]
    is_marked = any(tag == _MARK for tokens in sentences for _, tag in tokens)

    def is_word(token: str, tag: str | None) -> bool:
        if not tagged or tag is None or is_placeholder(tag):
            return not is_left_out(token, None)
        return tag != _MARK if is_marked else not is_left_out(token, tag)

    return [[is_word(*token) for token in tokens] for tokens in sentences]


def parts_of(tree: Tree, is_word: list[bool], tagged: bool) -> Parts:
    before, position = [0, *accumulate(is_word)], 0
    tags = [tag for (_, tag), kept in zip(tokens_with_tags(tree), is_word, strict=True) if kept]
    parts = Parts({}, Counter(), tags)
    stack: list[tuple[Tree | str, int | None]] = [(tree, None)]  # A node's start, once it is known.
    while stack:
        node, start = stack.pop()
        if not isinstance(node, Tree):
            position += 1
        elif start is None:
            stack += [(node, before[position]), *((child, None) for child in reversed(node))]
        elif width := before[position] - start:
            span, label = (start, before[position]), node.label()
            if 1 < width < before[-1]:
                parts.phrases.setdefault(span, label)
            if not (tagged and is_preterminal(node)) and not (node is tree and label in _WRAPPERS):
                parts.brackets[span, _SAME_FOR_EVALB.get(label, label)] += 1
    return parts
