"""Drawings of a dependency tree: as text, and as SVG."""

import html
import unicodedata
from itertools import accumulate

from nltk_bgi.corpus.dependencies import Dependencies, top_down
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


def _reach(tree: Dependencies, head: int) -> range:
    """The positions from the first to the last of a word and its dependents."""
    members = [head, *tree.dependents(head)]
    return range(min(members), max(members) + 1)


def _columns(tree: Dependencies) -> list[int]:
    """Where each word's upright line stands: at its depth, or further right if arcs cross."""
    columns, taken = [0] * len(tree.tokens), set[tuple[int, int]]()
    for position in top_down(tree.heads):
        reach, column = _reach(tree, position), columns[_head(tree, position)] + 1
        while any((row, column) in taken for row in reach):
            column += 1
        columns[position] = column
        taken.update((row, column) for row in reach)
    return columns


def arcs_as_text(tree: Dependencies) -> str:
    """A word a line, in order, each joined to its head on the left, as Udapi draws them.

    Where arcs cross, the level line passes behind the upright one.

    >>> print(arcs_as_text(Dependencies(
    ...     ["The", "owl", "naps", "."], ["DET", "NOUN", "VERB", "PUNCT"],
    ...     [1, 2, 2, 2], ["det", "nsubj", "root", "punct"])))
        ┌── The  DET  det
      ┌─┴ owl  NOUN  nsubj
    ──┼ naps  VERB  root
      └── .  PUNCT  punct
    """
    columns = _columns(tree)
    rows = [dict[int, str]() for _ in columns]  # By column, the glyph of an upright line.
    for head, column in enumerate(columns):
        reach = _reach(tree, head)
        for position in reach:
            rows[position][column] = "│"
        for position in tree.dependents(head):
            rows[position][column] = {reach[0]: "┌", reach[-1]: "└"}.get(position, "├")
        rows[head][column] = _HEAD_JOINTS[reach[0] < head, reach[-1] > head]
    lines = []
    for position, (word, tag, _, relation) in enumerate(zip(*tree, strict=True)):
        head, row = _head(tree, position), rows[position]
        start = 0 if head == position else columns[head]
        fills = [" "] * start + ["─"] * (max(row) + 1 - start)
        arc = "".join(row.get(column, fill) + fill for column, fill in enumerate(fills))
        lines.append(f"{arc[:-1]} {'  '.join(filter(None, [word, tag, relation]))}")
    return "\n".join(lines)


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


def _mirrored(word: str) -> str:
    """Between right-to-left marks, a bracket or a quote is mirrored."""
    return word if any(map(str.isalnum, word)) else f"\u200f{word}\u200f"


def _picture(tree: Dependencies, top: int, right_to_left: bool) -> tuple[list[str], int, int]:
    """One tree's elements, its width, and the height at which it ends."""
    widths = list(map(_width, tree.tokens, tree.tags, tree.relations))
    middles = [end - width / 2 for end, width in zip(accumulate(widths), widths, strict=True)]
    if right_to_left:
        middles = [sum(widths) - middle for middle in middles]
    levels = arc_levels(tree)
    foot = top + _LINE_HEIGHT * (max(levels) + 1)  # Where the arcs end, above the words.
    elements = []
    for position, (word, tag, _, relation) in enumerate(zip(*tree, strict=True)):
        head = _head(tree, position)
        x, y = middles[position], foot - _LINE_HEIGHT * levels[position]
        head_x = middles[head]
        path = f"M{x} {y}V{foot}"
        if head != position:
            head_x += _HEAD_OFFSET if x > head_x else -_HEAD_OFFSET
            path = f"M{head_x} {foot}V{y}H{x}V{foot}"
        elements += [
            f'<path d="{path}m-3 -6l3 6l3 -6" fill="none" stroke="black"/>',  # With an arrowhead.
            _text((x + head_x) / 2, y - _RELATION_FONT_SIZE / 3, relation, _RELATION_FONT_SIZE),
            _text(x, foot + _FONT_SIZE, _mirrored(word) if right_to_left else word),
            _text(x, foot + _FONT_SIZE + _LINE_HEIGHT, tag, _RELATION_FONT_SIZE),
        ]
    return elements, sum(widths), foot + 2 * _LINE_HEIGHT


def arcs_as_svg(trees: list[Dependencies], right_to_left: bool = False) -> str:
    """One picture of the trees, each under the last, with arrows from heads to dependents."""
    elements, width, height = [], 0, 0
    for tree in trees:
        tree_elements, tree_width, height = _picture(tree, height, right_to_left)
        elements += tree_elements
        width = max(width, tree_width)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="monospace" text-anchor="middle">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(elements)}</svg>\n'
    )
