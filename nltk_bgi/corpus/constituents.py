"""The one walk from a tree to the spans of its nodes, and the way back."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from nltk import Tree

Span = tuple[int, int]  # The first token's position, and one more than the last's.


class LabelledSpan(NamedTuple):
    start: int
    end: int
    label: str


class Bracket(NamedTuple):
    """One that the user has put in a sentence, for the parser to keep."""

    start: int
    end: int
    label: str | None


class Constituent(NamedTuple):
    start: int
    end: int
    node: Tree


def constituents(tree: Tree, passing_over: str | None = None) -> list[Constituent]:
    """Every node with its span, each before those inside it and those to its right.

    Nodes labelled ``passing_over`` and their leaves do not count. No tree is too deep for this.

    >>> tree = Tree.fromstring("(S (NP the dog) (V ran))")
    >>> [(start, end, node.label()) for start, end, node in constituents(tree)]
    [(0, 3, 'S'), (0, 2, 'NP'), (2, 3, 'V')]
    """
    walked: list[Constituent] = []
    position = 0
    # A node comes off the stack twice: to be entered, and then, with its number, to be ended.
    stack: list[tuple[Any, int | None]] = [(tree, None)]
    while stack:
        node, number = stack.pop()
        if number is not None:
            walked[number] = Constituent(walked[number].start, position, node)
        elif not isinstance(node, Tree):
            position += 1
        elif passing_over is None or node.label() != passing_over:
            stack.append((node, len(walked)))
            stack.extend((child, None) for child in reversed(node))
            walked.append(Constituent(position, position, node))
    return walked


def tree_from_spans(nodes: Iterable[tuple[Span, Tree]], leaves: Sequence[Any]) -> Tree:
    """Fill empty nodes over nested spans. Of those over one span, the lowest comes first.

    >>> print(tree_from_spans([((0, 2), Tree("NP", [])), ((0, 3), Tree("S", []))], "abc"))
    (S (NP a b) c)
    """
    unopened = sorted(nodes, key=lambda pair: (-pair[0][0], pair[0][1]))  # The next is last.
    top = Tree("", [])
    open_nodes = [(top, len(leaves))]
    for position, leaf in enumerate(leaves):
        while open_nodes[-1][1] <= position:
            open_nodes.pop()
        while unopened and unopened[-1][0][0] == position:
            (_, end), node = unopened.pop()
            open_nodes[-1][0].append(node)
            open_nodes.append((node, end))
        open_nodes[-1][0].append(leaf)
    return top[0]


def crosses(one: tuple[Any, ...], other: tuple[Any, ...]) -> bool:
    """Whether two spans overlap, and neither is inside the other. Each may have a label too."""
    return one[0] < other[0] < one[1] < other[1] or other[0] < one[0] < other[1] < one[1]
