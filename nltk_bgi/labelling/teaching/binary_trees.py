"""Flat trees as the binary forest that the student is fitted to."""

from collections import Counter
from itertools import groupby
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.fixed_trees import NO_CHILD, Forest
from nltk_bgi.labelling.teaching.analyses import Node

PHRASE, PART, SINGLE, TAG = "phrase", "part", "single", "tag"


class Category(NamedTuple):
    """A ``PART`` is some of a flat phrase's children. A ``SINGLE`` is a phrase of one token."""

    kind: str
    labels: tuple[str | int, ...]  # Those over the same tokens, the highest first.


def tag_name(tag: str | int) -> str:
    """A number is a class of the words that the user leaves bare."""
    return f"W{tag}" if isinstance(tag, int) else tag


class Binarised(NamedTuple):
    forest: Forest
    categories: list[Category]  # Those of tags last.
    blocks: Array  # [phrase and then token]: its category.

    @property
    def parents(self) -> int:
        return sum(category.kind != TAG for category in self.categories)


def binarised(
    trees: list[list[Node]], lengths: Array, tags: list[str | int], from_left: bool
) -> Binarised:
    children, is_root, kinds = list[tuple[int, int]](), list[bool](), list[Category]()

    def joined(left: int, right: int, kind: str, labels: tuple[str, ...]) -> int:
        children.append((left, right))
        kinds.append(Category(kind, labels))
        is_root.append(False)
        return len(children) - 1

    first = 0
    for nodes, length in zip(trees, lengths.tolist(), strict=True):
        widest = [(~(first + place), place + 1) for place in range(length)]  # By its start.
        for (start, end), chain in groupby(reversed(nodes), lambda node: node[:2]):
            labels, below, at = tuple(dict.fromkeys(str(n.label) for n in chain))[::-1], [], start
            while at < end:
                child, at = widest[at]
                below.append(child)
            built, *rest = below if from_left else below[::-1]
            for count, child in enumerate(rest, 1):
                kind = (PHRASE, labels) if count == len(rest) else (PART, labels[-1:])
                built = joined(*((built, child) if from_left else (child, built)), *kind)
            widest[start] = built if rest else joined(built, NO_CHILD, SINGLE, labels), end
        is_root[-1], first = True, first + length
    words = [Category(TAG, (tag,)) for tag in tags]
    categories = [one for own in (kinds, words) for one, _ in Counter(own).most_common()]
    numbers = {category: number for number, category in enumerate(categories)}
    forest = Forest(np.array(children, np.int64), np.array(is_root))
    return Binarised(forest, categories, np.array([numbers[one] for one in kinds + words]))
