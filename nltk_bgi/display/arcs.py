"""Drawings of a dependency tree with no crossing arcs: as text, and as SVG."""

import html
import unicodedata
from itertools import accumulate

from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.grammar.tree_building.printable import for_markup

# A head's own line, by whether it has dependents before it and after it.
_HEAD_JOINTS = {(False, False): "─", (True, False): "┴", (False, True): "┬", (True, True): "┼"}

# In pixels. The font has a fixed width, so that a text's width is known without a browser.
_FONT_SIZE, _RELATION_FONT_SIZE = 15, 12
_CHARACTER_WIDTH = 9  # A fixed-width font's is 0.6 of its size.
_LINE_HEIGHT = 24  # Of a line of text, and between one level of arcs and the next.
_PADDING = 16  # Between words.
_HEAD_OFFSET = 6  # An arc leaves its head beside the arrow that enters it.


def _head(tree: Dependencies, position: int) -> int:
    """A word with no head is drawn as a root."""
    head = tree.heads[position]
    return position if head is None else head


def _depth(tree: Dependencies, position: int) -> int:
    depth = 0
    while (head := _head(tree, position)) != position:
        position, depth = head, depth + 1
    return depth


def arcs_as_text(tree: Dependencies) -> str:
    """A word a line, in order, each joined to its head on the left, as Udapi draws them.

    >>> print(arcs_as_text(Dependencies(
    ...     ["The", "owl", "naps", "."], ["DET", "NOUN", "VERB", "PUNCT"],
    ...     [1, 2, 2, 2], ["det", "nsubj", "root", "punct"])))
        ┌── The  DET  det
      ┌─┴ owl  NOUN  nsubj
    ──┼ naps  VERB  root
      └── .  PUNCT  punct
    """
    depths = [_depth(tree, position) for position in range(len(tree.tokens))]
    # A line has a cell for the root's arc, and one for each head above its word.
    lines = [["  "] * depth + ["──"] for depth in depths]
    joints = []
    for head, depth in enumerate(depths):
        dependents = set(tree.dependents(head))
        first, last = min({head, *dependents}), max({head, *dependents})
        joints.append(_HEAD_JOINTS[first < head, last > head])
        for position in {*range(first, last + 1)} - {head}:
            corner = "┌─" if position == first else "└─" if position == last else "├─"
            lines[position][depth + 1] = corner if position in dependents else "│ "
    return "\n".join(
        f"{''.join(cells)}{joint} {'  '.join(filter(None, [word, tag, relation]))}"
        for cells, joint, word, tag, _, relation in zip(lines, joints, *tree, strict=True)
    )


def _width(*texts: str | None) -> int:
    """Of the widest, with its padding."""
    columns = (
        sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text or "")
        for text in texts
    )
    return _CHARACTER_WIDTH * max(columns) + _PADDING


def arc_levels(tree: Dependencies) -> list[int]:
    """The height of each word's arc: one more than any under it, and the root's above all."""
    positions = range(len(tree.tokens))
    arcs = [(dependent, head) for head in positions for dependent in tree.dependents(head)]
    over_gap, levels = [0] * len(tree.tokens), {}
    for position, head in sorted(arcs, key=lambda arc: abs(arc[0] - arc[1])):
        start, end = sorted((position, head))
        levels[position] = max(over_gap[start:end]) + 1
        over_gap[start:end] = [levels[position]] * (end - start)
    root_level = max(over_gap) + 1
    return [levels.get(position, root_level) for position in positions]


def _text(x: float, y: float, text: str | None, size: int = _FONT_SIZE) -> str:
    return f'<text x="{x}" y="{y}" font-size="{size}">{html.escape(for_markup(text or ""))}</text>'


def _picture(tree: Dependencies, top: int) -> tuple[list[str], int, int]:
    """One tree's elements, its width, and the height at which it ends."""
    widths = list(map(_width, tree.tokens, tree.tags, tree.relations))
    middles = [end - width / 2 for end, width in zip(accumulate(widths), widths, strict=True)]
    levels = arc_levels(tree)
    foot = top + _LINE_HEIGHT * (max(levels) + 1)  # Where the arcs end, above the words.
    elements = []
    for position, (word, tag, _, relation) in enumerate(zip(*tree, strict=True)):
        head = _head(tree, position)
        x, y = middles[position], foot - _LINE_HEIGHT * levels[position]
        head_x = middles[head]
        path = f"M{x} {y}V{foot}"
        if head != position:
            head_x += _HEAD_OFFSET if position > head else -_HEAD_OFFSET
            path = f"M{head_x} {foot}V{y}H{x}V{foot}"
        elements += [
            f'<path d="{path}m-3 -6l3 6l3 -6" fill="none" stroke="black"/>',  # With an arrowhead.
            _text((x + head_x) / 2, y - _RELATION_FONT_SIZE / 3, relation, _RELATION_FONT_SIZE),
            _text(x, foot + _FONT_SIZE, word),
            _text(x, foot + _FONT_SIZE + _LINE_HEIGHT, tag, _RELATION_FONT_SIZE),
        ]
    return elements, sum(widths), foot + 2 * _LINE_HEIGHT


def arcs_as_svg(trees: list[Dependencies]) -> str:
    """One picture of the trees, each under the last, with arrows from heads to dependents."""
    elements, width, height = [], 0, 0
    for tree in trees:
        tree_elements, tree_width, height = _picture(tree, height)
        elements += tree_elements
        width = max(width, tree_width)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="monospace" text-anchor="middle">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(elements)}</svg>\n'
    )
