"""CoNLL-U, CoNLL-X and CoNLL-U Plus: words, tags, and the phrases that the heads imply.

The ``conllu`` package parses every column of every row, which is several times slower, and its
errors name no line.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.constituents import LabelledSpan
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.treebank import UNNAMED, tree_from_phrases
from nltk_bgi.corpus.words import Word, one_token

ROW_ID = re.compile(r"[0-9]{1,9}(?:[-.][0-9]+)?")  # A word's, a range's or an empty node's.
_DECLARED_COLUMNS = re.compile(r"^\s*#\s*global\.columns\s*=(.*)", re.MULTILINE)
_STANDARD_COLUMNS = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC"
_ROOT = "ROOT"  # Above a sentence with several roots.
# CoNLL-U Plus declares its columns on the first line. These allow for some comments above it.
_DECLARATION_LINES = 20
_DECLARATION_CHARACTERS = 10_000


class _Arc(NamedTuple):
    """A word's ID and HEAD, as they are written."""

    line: int
    word_id: str
    head_id: str


class _Columns(NamedTuple):
    """Where in a row each field is."""

    n_columns: int
    id: int | None
    form: int
    tags: list[int]  # In order of preference.
    head: int | None


def looks_like_conllu(lines: list[str]) -> bool:
    if _DECLARED_COLUMNS.search("\n".join(lines[:_DECLARATION_LINES])):
        return True
    cells = next((line for line in lines if line[0] != "#"), "").split("\t")
    return len(cells) == len(_STANDARD_COLUMNS.split()) and bool(ROW_ID.fullmatch(cells[0]))


def _heads(file: File, arcs: list[_Arc]) -> list[int]:
    """The position of each word's head in the sentence; -1 for a root."""
    positions = {arc.word_id: position for position, arc in enumerate(arcs)} | {"0": -1}
    for arc in arcs:
        if arc.head_id in ("", "_"):
            raise file.fault(
                arc.line, "this word has no HEAD, so no phrases follow; fill it in, or give trees"
            )
        if arc.head_id not in positions:
            raise file.fault(arc.line, f"its sentence has no word {arc.head_id}; mend the HEAD")
    return [positions[arc.head_id] for arc in arcs]


def _top_down(file: File, arcs: list[_Arc], heads: list[int]) -> list[int]:
    """The words' positions, each after that of its head."""
    dependents = defaultdict(list)
    for position, head in enumerate(heads):
        dependents[head].append(position)
    order = list(dependents[-1])
    for position in order:  # The list grows as it is read: a breadth-first search.
        order.extend(dependents[position])
    if unreached := set(range(len(arcs))).difference(order):
        line = arcs[min(unreached)].line
        raise file.fault(line, "the heads from this word reach no root; mend their HEAD")
    return order


def _tree(file: File, words: list[Word], arcs: list[_Arc]) -> Tree:
    """A head with dependents makes one flat phrase, unless other words interrupt it."""
    heads = _heads(file, arcs)
    # Of each word together with all that depends on it:
    starts = list(range(len(words)))
    ends = [start + 1 for start in starts]
    sizes = [1] * len(words)
    phrases = []
    for position in reversed(_top_down(file, arcs, heads)):
        start, end, size = starts[position], ends[position], sizes[position]
        if size > 1 and size == end - start:
            _, tag = words[position]
            phrases.append(LabelledSpan(start, end, f"{tag or UNNAMED}P"))
        if (head := heads[position]) >= 0:
            starts[head] = min(starts[head], start)
            ends[head] = max(ends[head], end)
            sizes[head] += size
    try:
        root = tree_from_phrases(_ROOT, words, phrases)
    except InputError as error:
        raise file.fault(arcs[0].line, str(error)) from None
    return root[0] if len(root) == 1 and isinstance(root[0], Tree) else root


def _columns(file: File) -> _Columns:
    declared = _DECLARED_COLUMNS.search(file.text[:_DECLARATION_CHARACTERS])
    names = (declared[1] if declared else _STANDARD_COLUMNS).split()
    if "FORM" not in names:
        raise file.fault(1, "global.columns names no FORM; add it, or give --format conll")
    return _Columns(
        n_columns=len(names),
        id=names.index("ID") if "ID" in names else None,
        form=names.index("FORM"),
        tags=[names.index(name) for name in ("UPOS", "XPOS") if name in names],
        head=names.index("HEAD") if "HEAD" in names else None,
    )


def _word(file: File, line_number: int, cells: list[str], columns: _Columns) -> Word:
    if not (form := one_token(cells[columns.form])):
        raise file.fault(line_number, "the word's form is empty; fill it in")
    for column in columns.tags:
        if (tag := cells[column].strip()) not in ("", "_"):
            return form, tag
    return form, None


def read_conllu(file: File) -> Iterator[Entry]:
    """A sentence ends at a blank line, or before a word numbered 1."""
    columns = _columns(file)
    first_line = 0
    words: list[Word] = []
    arcs: list[_Arc] = []

    def entry() -> Entry:
        return Entry(first_line, words, _tree(file, words, arcs) if file.trees else None)

    for number, raw_line in file.lines():
        line = raw_line.strip()
        # Without a column of ids, a row may begin with the word #.
        if line.startswith("#") and (columns.id is not None or "\t" not in line):
            continue
        cells = line.split("\t")
        row_id = (
            "0" if columns.id is None or len(cells) <= columns.id else cells[columns.id].strip()
        )
        if line and (len(cells) < columns.n_columns or not ROW_ID.fullmatch(row_id)):
            raise file.fault(
                number,
                f"not a CoNLL-U row, which has a number and {columns.n_columns - 1} more columns "
                "between tabs; mend it, or give --format conll",
            )
        if words and (not line or row_id == "1" or row_id.startswith("1-")):
            yield entry()
            words, arcs = [], []
        if not line or not row_id.isdecimal():  # A multiword token's range, or an empty node.
            continue
        if not words:
            first_line = number
        words.append(_word(file, number, cells, columns))
        if file.trees:
            word_id = str(len(words)) if columns.id is None else row_id
            head_id = "" if columns.head is None else cells[columns.head].strip()
            arcs.append(_Arc(number, word_id, head_id))
    if words:
        yield entry()
