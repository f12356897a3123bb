"""Flat trees as the binary forest that the student is fitted to."""

from collections import Counter
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.fixed_trees import NO_CHILD, Forest
from nltk_bgi.labelling.analyses import Phrase
from nltk_bgi.labelling.silver_trees import Tag

PHRASE, INTERMEDIATE, UNARY, TAG = "phrase", "intermediate", "unary", "tag"


class Category(NamedTuple):
    """An ``INTERMEDIATE`` node has some of a flat phrase's children. A ``UNARY`` has one token."""

    kind: str
    labels: tuple[Tag, ...]  # Those over the same tokens, the highest first.


_category = lru_cache(4096)(Category)  # A text has few, and a node for each of them many times.


class BinaryTrees(NamedTuple):
    forest: Forest
    categories: list[Category]  # Those of tags last.
    node_categories: Array  # [inner node and then token]

    @property
    def n_parent_categories(self) -> int:
        return sum(category.kind != TAG for category in self.categories)


def _commonest_first(categories: list[Category]) -> list[Category]:
    return [category for category, _ in Counter(categories).most_common()]


def binarised(
    trees: list[list[Phrase]], lengths: Array, tags: list[Tag], heads: list[int], from_left: bool
) -> BinaryTrees:
    """An intermediate node remembers only its phrase's label (horizontal Markov order 0).

    If ``heads`` [token] is not empty, a phrase grows outwards from its head word (Collins 1997).
    """
    children, is_root, inner = list[tuple[int, int]](), list[bool](), list[Category]()

    def new_node(left: int, right: int, category: Category) -> int:
        children.append((left, right))
        inner.append(category)
        is_root.append(False)
        return len(children) - 1

    def phrase_node(daughters: list[int], labels: tuple[str, ...], head: int | None) -> int:
        if head is None:
            head = 0 if from_left else len(daughters) - 1
        node = daughters[head]
        to_left = [(sister, True) for sister in reversed(daughters[:head])]
        to_right = [(sister, False) for sister in daughters[head + 1 :]]
        if not (sisters := to_right + to_left if from_left else to_left + to_right):
            return new_node(node, NO_CHILD, _category(UNARY, labels))
        for number, (sister, is_left) in enumerate(sisters, 1):
            is_last = number == len(sisters)
            category = (
                _category(PHRASE, labels) if is_last else _category(INTERMEDIATE, labels[-1:])
            )
            node = new_node(sister, node, category) if is_left else new_node(node, sister, category)
        return node

    def is_head(position: int, start: int, end: int) -> bool:
        """Whether the word's own head lies outside its phrase."""
        head = heads[first_token + position]
        return head == position or not start <= head < end

    first_token = 0
    for phrases, length in zip(trees, lengths.tolist(), strict=True):
        # The highest node so far that starts at each token, and its end. Token t is node ~t.
        highest = [(~(first_token + position), position + 1) for position in range(length)]
        for (start, end), chain in groupby(reversed(phrases), lambda phrase: phrase[:2]):
            labels = tuple(dict.fromkeys(str(phrase.label) for phrase in chain))[::-1]
            daughters, position, head = list[int](), start, None
            while position < end:
                daughter, next_position = highest[position]
                if heads and any(is_head(at, start, end) for at in range(position, next_position)):
                    head = len(daughters)
                daughters.append(daughter)
                position = next_position
            highest[start] = phrase_node(daughters, labels, head), end
        is_root[-1] = True
        first_token += length

    of_tag = {tag: Category(TAG, (tag,)) for tag in set(tags)}
    leaves = [of_tag[tag] for tag in tags]
    categories = _commonest_first(inner) + _commonest_first(leaves)
    numbers = {category: number for number, category in enumerate(categories)}
    forest = Forest(np.array(children, np.int64), np.array(is_root))
    return BinaryTrees(forest, categories, np.array([numbers[node] for node in inner + leaves]))
