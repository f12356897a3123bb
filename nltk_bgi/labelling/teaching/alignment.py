"""Finding the user's trees in the annotated text, so that they need no annotation of their own."""

from collections.abc import Sequence
from typing import NamedTuple

from nltk_bgi._errors import warn
from nltk_bgi.corpus.annotation import Token, is_annotated, tag_of
from nltk_bgi.labelling.analyses import Analysis

# The share of tokens on which two tag sets must agree to be one. Careless tagging stays above it,
# and two sets that only share some names, such as UD's and the Penn Treebank's, stay far below.
_SAME_TAG_SET = 0.7


class Alignment(NamedTuple):
    sentences: list[list[str]]  # For each tree, its tokens with their annotation.
    has_trees_tags: bool  # Whether the text's tags are those of the trees.


def _agree(matches: list[bool]) -> bool:
    return bool(matches) and sum(matches) >= _SAME_TAG_SET * len(matches)


def _annotation_of_leaves(tree: Analysis, with_tags: bool) -> list[str]:
    tokens: list[str] = []
    for word, tag in zip(tree.tokens, tree.tags, strict=True):
        other_layers = word.layers[1:] if isinstance(word, Token) else ()
        tokens.append(Token(word, tag or None if with_tags else None, *other_layers))
    return tokens


def aligned(trees: Sequence[Analysis], text: Sequence[list[str]]) -> Alignment:
    """A tree that the text lacks keeps what annotation it has. Warns of those."""
    copies: dict[tuple[str, ...], list[list[str]]] = {}
    for tokens in text:
        copies.setdefault(tuple(tokens), []).append(tokens)

    def best_copy(tree: Analysis) -> list[str] | None:
        def fit(tokens: list[str]) -> tuple[int, int]:
            same_tags = sum(tag_of(a) == b for a, b in zip(tokens, tree.tags, strict=True))
            return sum(map(is_annotated, tokens)), same_tags

        return max(copies.get(tuple(tree.tokens), ()), key=fit, default=None)

    in_text = [*map(best_copy, trees)]
    matches = [
        tag_of(token) == tag
        for tree, tokens in zip(trees, in_text, strict=True)
        for token, tag in zip(tokens or (), tree.tags, strict=False)
        if tag and tag_of(token)
    ]
    if not matches:  # No tagged word is in a tree, so only the names of the tags can tell.
        trees_tags = {tag for tree in trees for tag in tree.tags}
        matches = [tag_of(t) in trees_tags for tokens in text for t in tokens if tag_of(t)]
    has_trees_tags = _agree(matches) or (not text and any(any(tree.tags) for tree in trees))

    missing = [number for number, tokens in enumerate(in_text, 1) if tokens is None]
    if missing and any(is_annotated(token) for tokens in text for token in tokens):
        warn(
            f"{len(missing)} of the {len(trees)} trees, from tree {missing[0]} on, match no "
            "sentence of the text, so they lack its annotation and teach less; spell and cut them "
            "as the text does, or add their sentences to it"
        )
    sentences = [
        tokens
        if tokens and any(map(is_annotated, tokens))
        else _annotation_of_leaves(tree, has_trees_tags)
        for tree, tokens in zip(trees, in_text, strict=True)
    ]
    return Alignment(sentences, has_trees_tags)
