"""Sentences in which the user has put some brackets, for a parser to fill in around."""

import re
from collections.abc import Container, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi.corpus.constituents import Bracket, constituents
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.corpus.punctuation import is_sign
from nltk_bgi.corpus.treebank import EMPTY_TAG, UNNAMED

_OPENER_OF = {"]": "[", ")": "("}
_PIECE = re.compile(r"[\[\]()]|[^\[\]()]+")
_LOOKS_LIKE_LABEL = re.compile(r"(?:[A-Z][A-Z0-9']*|[A-Za-z]{1,5}P)(?:[-_=]\w+)*")
_BEFORE_LABEL = re.compile(r"^[._](?=\w)")  # As in qtree's [.NP, or a subscript's [_NP.
_OPENING = re.compile(r"(?:\[ ?[._]?|\()([^\s\[\]()]+)(?= [^\])])")


class KnownNames(NamedTuple):
    """What a grammar has, by which a user's brackets are told from a text's own."""

    words: Container[str]
    labels: Container[str]  # Of phrases.
    tags: Container[str]


def _given_label(label: str, known: KnownNames) -> str | None:
    is_unnamed = label == UNNAMED and label not in known.labels and label not in known.tags
    return None if not label or is_placeholder(label) or is_unnamed else label


def brackets_of(sentence: Tree | Sequence[Any], known: KnownNames) -> list[Bracket]:
    """In pre-order. A list may have trees among its words."""
    tree = sentence if isinstance(sentence, Tree) else Tree("", sentence)
    brackets = []
    for start, end, node in constituents(tree, passing_over=EMPTY_TAG):
        label = _given_label(str(node.label()), known)
        if end > start and (label or len(node) > 1):
            brackets.append(Bracket(start, end, label))
    return brackets


def is_partial(tree: Tree, known: KnownNames) -> bool:
    """Whether it has a placeholder, or a bare word where the grammar would give a tag.

    A complete tree is a treebank's, whose words are to be parsed afresh.
    """
    for _, _, node in constituents(tree, passing_over=EMPTY_TAG):
        words = [child for child in node if isinstance(child, str) and not is_sign(child)]
        is_phrase = len(node) > 1 or (
            node.label() in known.labels and node.label() not in known.tags
        )
        has_bare_word = bool(words and is_phrase and known.tags)
        if has_bare_word or (is_placeholder(str(node.label())) and list(node) != [node.label()]):
            return True
    return False


def _pairs(pieces: Sequence[str]) -> list[tuple[int, int]]:
    """The positions of brackets that match."""
    pairs, open_at = [], {"[": list[int](), "(": list[int]()}
    for position, piece in enumerate(pieces):
        if piece in open_at:
            open_at[piece].append(position)
        elif open_at.get(_OPENER_OF.get(piece, "")):
            pairs.append((open_at[_OPENER_OF[piece]].pop(), position))
    return sorted(pairs)


def _category(label: str) -> str:
    return re.split("[-_=]", label)[0]


def has_labelled_bracket(words: Sequence[str], known: KnownNames) -> bool:
    """Whether a bracket opens with one of the grammar's phrase labels, as a text's own seldom does.

    >>> known = KnownNames(words=set(), labels={"S"}, tags=set())
    >>> [has_labelled_bracket(text.split(), known) for text in ("[ S it is", "[it is]", "[S]he is")]
    [True, False, False]
    """
    labels = _OPENING.findall(" ".join(words))
    return any(_category(label) in known.labels and label not in known.words for label in labels)


def _is_label(first: str, is_square: bool, known: KnownNames) -> bool:
    """Of what follows an opening bracket. A round one is often the text's, so it needs more."""
    if first in known.labels or first in known.tags or is_placeholder(first):
        return True
    category = _category(first)
    if not is_square:
        return category in known.labels and len(category) > 1
    if first in known.words and (len(first) == 1 or not first.isupper()):
        return False
    return category.upper() in known.labels or bool(_LOOKS_LIKE_LABEL.fullmatch(first))


def typed_brackets(tokens: Sequence[str], known: KnownNames) -> tuple[list[str], list[Bracket]]:
    """The words of a line without the user's brackets, and those in pre-order.

    Brackets are the user's if a label follows, or if they are square, around several words, and
    not as the training text has them. Any others are punctuation.

    >>> known = KnownNames(words={"the", "dog", "(", ")"}, labels={"NP"}, tags=set())
    >>> words, brackets = typed_brackets("[NP the dog] [barks ( loudly )]".split(), known)
    >>> " ".join(words), [tuple(bracket) for bracket in brackets]
    ('the dog barks ( loudly )', [(0, 2, 'NP'), (2, 6, None)])
    """
    split = [[token] if token in known.words else _PIECE.findall(token) for token in tokens]
    pieces = [piece for of_token in split for piece in of_token]
    origins = [number for number, of_token in enumerate(split) for _ in of_token]
    found: list[tuple[int, int, str | None]] = []
    removed: set[int] = set()
    for opening, closing in _pairs(pieces):
        first, is_square = _BEFORE_LABEL.sub("", pieces[opening + 1]), pieces[opening] == "["
        is_attached = origins[opening] == origins[opening + 1]
        is_label = _is_label(first, is_square, known) and (is_attached or first not in known.words)
        inside = pieces[opening + 1 + is_label : closing]
        n_words = sum(not is_sign(piece) for piece in inside)
        is_tagged_sign = len(inside) == 1 and first in known.tags and first not in known.words
        is_texts = pieces[opening] in known.words and not is_attached
        is_users = (
            n_words > 0 or is_tagged_sign
            if is_label
            else is_square and n_words > 1 and not is_texts
        )
        if is_users and not any(start < opening < end < closing for start, end, _ in found):
            found.append((opening, closing, _given_label(first, known) if is_label else None))
            removed |= {opening, closing, opening + is_label}
    if not found:
        return list(tokens), []
    words, words_before = list[str](), list[int]()
    for (_, is_removed), group in groupby(
        range(len(pieces)), lambda at: (origins[at], at in removed)
    ):
        positions = list(group)
        words_before += [len(words)] * len(positions)
        words += [] if is_removed else ["".join(pieces[at] for at in positions)]
    return words, [
        Bracket(words_before[start], words_before[end], label) for start, end, label in found
    ]
