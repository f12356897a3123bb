"""What is scored in a tree: its phrases and its tags, counting words and not punctuation."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from nltk import Tree

from nltk_bgi.corpus.constituents import Span, constituents
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.corpus.punctuation import is_left_out
from nltk_bgi.corpus.treebank import is_preterminal

_PUNCTUATION_TAG = "PUNCT"
_WRAPPERS = {"", "TOP", "ROOT"}
_SAME_FOR_EVALB = {"PRT": "ADVP"}  # As in its parameter file COLLINS.prm.


class Parts(NamedTuple):
    phrases: dict[Span, str]  # Of two words or more but not all, each with its lowest label.
    brackets: Counter[tuple[Span, str]]  # As EVALB counts them.
    tags: list[str | None]  # For each word, the label above it; none if it has sisters.


def tokens_with_tags(tree: Tree) -> list[tuple[str, str | None]]:
    """A token's tag is the label of its parent, if that has no other child."""
    tokens: list[tuple[str, str | None]] = []
    stack = [(child, tree) for child in reversed(tree)]
    while stack:
        node, parent = stack.pop()
        if isinstance(node, Tree):
            stack += [(child, node) for child in reversed(node)]
        else:
            tokens.append((node, parent.label() if len(parent) == 1 else None))
    return tokens


def have_tags(trees: Sequence[Tree]) -> bool:
    """If most trees lack some, then a node over one word is a phrase, as in ``[VP barks]``."""
    is_fully_tagged = [
        all(tag is not None or is_left_out(word, None) for word, tag in tokens_with_tags(tree))
        for tree in trees
    ]
    return 2 * sum(is_fully_tagged) > len(is_fully_tagged)


def word_flags(gold: Sequence[Tree], tagged: bool) -> list[list[bool]]:
    """Whether each token is a word. A treebank that has the tag PUNCT is taken at its word."""
    sentences = [tokens_with_tags(tree) for tree in gold]
    has_punctuation_tag = any(tag == _PUNCTUATION_TAG for tokens in sentences for _, tag in tokens)

    def is_word(token: str, tag: str | None) -> bool:
        if not tagged or tag is None or is_placeholder(tag):
            return not is_left_out(token, None)
        return tag != _PUNCTUATION_TAG if has_punctuation_tag else not is_left_out(token, tag)

    return [[is_word(*token) for token in tokens] for tokens in sentences]


def parts_of(tree: Tree, is_word: list[bool], tagged: bool) -> Parts:
    words_before = [0, *accumulate(is_word)]
    tags = [tag for (_, tag), kept in zip(tokens_with_tags(tree), is_word, strict=True) if kept]
    parts = Parts({}, Counter(), tags)
    for start, end, node in constituents(tree):
        span, label = (words_before[start], words_before[end]), node.label()
        width = span[1] - span[0]
        if 1 < width < words_before[-1]:
            parts.phrases[span] = label  # The lowest node comes last.
        is_tag = tagged and is_preterminal(node)
        is_wrapper = node is tree and label in _WRAPPERS
        if width and not is_tag and not is_wrapper:
            parts.brackets[span, _SAME_FOR_EVALB.get(label, label)] += 1
    return parts
