"""What stands around the trees of a file: a title, ids, the sentences, translations and scores."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from nltk_bgi.corpus.formats.sniffing import SAMPLE_CHARACTERS, nearly_all

_TREE_START = re.compile(
    r"\(\s*(?:\(\s*)?[A-Z?][^\s()]*\s*\(|\(\s*[A-Z?][A-Z0-9-]*\s[^()]{0,200}\("
)
_OPENS_LINE = re.compile(r"\s*\((?:\s*\(|[A-Z?]+[\s-]|\S*\s*$|\w+\s*\(\w+\s)")
_ID_OR_CELLS = re.compile(r"(?:[^(\[\s].*\t|(?=\S{0,200}[0-9])\S{1,200} +)(?=[(\[])")
_NESTED = re.compile(r"\(\w+\s*\(\w+\s")
# A category, and then another or the end of the line. A transcript's [notes] have neither.
_SQUARE_START = re.compile(
    r"\s*\[\s*(?:[A-Z]\w{0,5}|vP)(?:[_^']\S{0,9})?(?:\s*$|(?:\s[^\[\]]{0,200})?\[\s*\^?[A-Zv])"
)
_PROBABILITY = re.compile(r"(?m)(?<=\)) \(p=[-+.e0-9]+\)[ \t]*$")  # As NLTK's parsers print it.
_MOST_LINES_BESIDE = 3  # Of a tree: an id, the sentence and a translation. More make it prose.


class Notation(NamedTuple):
    opening: str
    closing: str
    # Where in a line a tree begins, or else its length. Less is asked in a file known to have some.
    tree_start: Callable[[str, bool], int]


class Stripped(NamedTuple):
    text: str  # With the same lines.
    ids: dict[int, str]  # By the line on which a tree begins.


def _round_start(line: str, has_trees: bool) -> int:
    if _OPENS_LINE.match(line):
        return 0
    head, tab, _ = line.partition("\t(")
    if start := _TREE_START.search(line, len(head) if tab and head.strip()[:1] != "(" else 0):
        return start.start()
    before = _ID_OR_CELLS.match(line)
    if not before or not line.rstrip().endswith(")"):
        return len(line)
    is_flat = has_trees and _OPENS_LINE.match(line, before.end()) and " " in line[before.end() :]
    return before.end() if is_flat or _NESTED.match(line, before.end()) else len(line)


def _square_start(line: str, has_trees: bool) -> int:
    before = None if line.lstrip().startswith("[") else _ID_OR_CELLS.match(line)
    start = before.end() if before else 0
    is_flat = has_trees and line[start:].lstrip().startswith("[")
    return start if is_flat or _SQUARE_START.match(line, start) else len(line)


ROUND, SQUARE = Notation("(", ")", _round_start), Notation("[", "]", _square_start)


def _is_damaged_tree(line: str, notation: Notation) -> bool:
    """It must reach the reader, which names its fault, and not pass for a sentence."""
    n_opening, n_closing = line.count(notation.opening), line.count(notation.closing)
    return 1 < n_opening != n_closing and line.rstrip().endswith(notation.closing)


def _parted(text: str, notation: Notation, has_trees: bool) -> Iterator[tuple[str, str, bool]]:
    """For each line: what stands before a tree, its part of a tree, and whether that ends."""
    depth = 0
    for line in text.split("\n"):
        before = ""
        if depth <= 0:
            depth, cut = 0, notation.tree_start(line, has_trees)
            if cut == len(line) and _is_damaged_tree(line, notation):
                cut = 0
            before, line = line[:cut], line[cut:]
        depth += line.count(notation.opening) - line.count(notation.closing)
        yield before.strip(), line, bool(line.strip()) and depth <= 0


def has_lines_beside_trees(text: str, notation: Notation) -> bool:
    """Whether the file has a title, or a habit of putting an id or the sentence by each tree."""
    sample = text[:SAMPLE_CHARACTERS]
    if not re.search(rf"\{notation.opening}\s*\w", sample):  # No label, as in a Dyck language.
        return False
    n_lines, n_above, end_well = 0, [], []
    for before, tree, ends in _parted(sample, notation, has_trees=False):
        n_lines += bool(before)
        if ends:
            n_above.append(n_lines)
            end_well.append(tree.rstrip().endswith(notation.closing))
            n_lines = 0
    if not nearly_all(end_well) or n_lines > _MOST_LINES_BESIDE:
        return False
    is_usual = nearly_all(0 < count <= _MOST_LINES_BESIDE for count in n_above[1:] or n_above)
    has_only_a_title = 0 < n_above[0] <= _MOST_LINES_BESIDE and not any([*n_above[1:], n_lines])
    has_only_a_title = has_only_a_title and not sample.lstrip().startswith(notation.opening)
    is_stray_line = len(n_above) == 2 and not n_above[0] and not n_lines  # Between two trees.
    return has_only_a_title or (is_usual and not is_stray_line)


def without_lines_beside_trees(text: str, notation: Notation) -> Stripped:
    """What stands before a tree is its id, if that is one word with a digit."""
    lines, ids, last_id = [], {}, ""
    for number, (before, tree, _) in enumerate(_parted(text, notation, has_trees=True), 1):
        first_cell = before.lstrip(";#%/ ").partition("\t")[0].strip(":. ")
        if re.fullmatch(r"\S*[0-9]\S*", first_cell[:200]):
            last_id = first_cell
        if tree.strip() and last_id:
            ids[number], last_id = last_id, ""
        lines.append(tree)
    return Stripped("\n".join(lines), ids)


def _without_last_cells(line: str, notation: Notation) -> str:
    opening, closing, _ = notation
    tree, tab, cells = line.partition(f"{closing}\t")
    is_whole = tree.startswith(opening) and tree.count(opening) == tree.count(closing) + 1 > 1
    is_text = not cells.lstrip().startswith((opening, closing))
    is_text = is_text and cells.count(opening) == cells.count(closing)
    return tree + closing if tab and is_whole and is_text else line


def without_text_after_trees(text: str, notation: Notation) -> str:
    r"""A probability, or the sentence or a comment after a tab, as discbracket allows.

    >>> without_text_after_trees("(S (V go)) (p=0.5)\n(S (V sit))\tSit!", ROUND)
    '(S (V go))\n(S (V sit))'
    """
    text = _PROBABILITY.sub("", text) if " (p=" in text else text
    if f"{notation.closing}\t" not in text:
        return text
    return "\n".join(_without_last_cells(line, notation) for line in text.split("\n"))
