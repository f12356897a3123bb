"""Flat trees as the binary forest that the student is fitted to."""

from collections import Counter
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
    trees: list[list[Phrase]], lengths: Array, tags: list[Tag], from_left: bool
) -> BinaryTrees:
    """An intermediate node remembers only its phrase's label (horizontal Markov order 0)."""
    children, is_root, inner = list[tuple[int, int]](), list[bool](), list[Category]()

    def new_node(left: int, right: int, category: Category) -> int:
        children.append((left, right))
        inner.append(category)
        is_root.append(False)
        return len(children) - 1

    def phrase_node(daughters: list[int], labels: tuple[str, ...]) -> int:
        node, *sisters = daughters if from_left else daughters[::-1]
        if not sisters:
            return new_node(node, NO_CHILD, Category(UNARY, labels))
        categories = [Category(INTERMEDIATE, labels[-1:])] * (len(sisters) - 1)
        for sister, category in zip(sisters, [*categories, Category(PHRASE, labels)], strict=True):
            left, right = (node, sister) if from_left else (sister, node)
            node = new_node(left, right, category)
        return node

    first_token = 0
    for phrases, length in zip(trees, lengths.tolist(), strict=True):
        # The highest node so far that starts at each token, and its end. Token t is node ~t.
        highest = [(~(first_token + position), position + 1) for position in range(length)]
        for (start, end), chain in groupby(reversed(phrases), lambda phrase: phrase[:2]):
            labels = tuple(dict.fromkeys(str(phrase.label) for phrase in chain))[::-1]
            daughters, position = [], start
            while position < end:
                daughter, position = highest[position]
                daughters.append(daughter)
            highest[start] = phrase_node(daughters, labels), end
        is_root[-1] = True
        first_token += length

    leaves = [Category(TAG, (tag,)) for tag in tags]
    categories = _commonest_first(inner) + _commonest_first(leaves)
    numbers = {category: number for number, category in enumerate(categories)}
    forest = Forest(np.array(children, np.int64), np.array(is_root))
    return BinaryTrees(forest, categories, np.array([numbers[node] for node in inner + leaves]))
