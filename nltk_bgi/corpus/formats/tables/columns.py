"""From a table's rows to sentences: its header, and its column of text."""

import re
from collections.abc import Iterator
from itertools import pairwise

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi._text import unescaped, visible
from nltk_bgi.corpus.formats.entry import Entry, File, TableRow
from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.formats.tables.token_lists import is_token_list, listed_words
from nltk_bgi.corpus.words import Word, untagged

Rows = list[tuple[int, list[str]]]  # Each with its line.

TEXT_COLUMNS = ("tokens", "sentence", "sentences", "text", "utterance")
WORD_COLUMNS = ("word", "words", "token", "form")
TAG_COLUMNS = ("upos", "pos", "tags", "pos_tags", "xpos")
_NUMBER = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+)?")
_TITLE = re.compile(  # What the headers of corpora and experiments often say.
    r"(?i)(?:[^\W\d_]+[ _.-])?(?:id|items?|stimul(?:us|i)|sentences?|text|utterance|condition|label"
    r"|speaker|transcript(?:ion)?|translation|tokens?|words?)(?:[ _.-]?[0-9]+|[_.-]\w+)?"
)
TITLE_ROWS = 10


class MissingColumnError(InputError):
    """In a workbook, other sheets may have the column."""


def _name(cell: str) -> str:
    return visible(cell).strip().lower()


def _filled(row: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _named_column(rows: Rows, names: tuple[str, ...]) -> tuple[int, list[int]] | None:
    """The header's place, below any narrower rows of titles, and its cells with these names."""
    for place, (_, row) in enumerate(rows[:TITLE_ROWS]):
        found = [index for index, cell in enumerate(row) if _name(cell) in names]
        if found and all(_filled(above) < max(_filled(row), 2) for _, above in rows[:place]):
            return place, found
    return None


def _is_header(file: File, rows: Rows, index: int) -> bool:
    """Whether the first row differs in kind from those below it."""
    (line, first), below = rows[0], [row for _, row in rows[1:100] if len(row) > index]
    if any(_NUMBER.fullmatch(cell.strip()) for cell in first):
        return False
    columns = [[row[at].strip() for row in below if len(row) > at] for at in range(len(first))]
    numeric = any(own and all(map(_NUMBER.fullmatch, own)) for own in columns)
    titles = [_TITLE.fullmatch(_name(cell)) for cell in first]
    if numeric or titles[index] or _name(first[index]) in WORD_COLUMNS:
        return True
    coded = any(
        len(own) > 1 and all(re.fullmatch(r"\S*[0-9]\S*", cell) for cell in own)
        for title, own in zip(first, columns, strict=True)
        if not re.search("[0-9]", title)
    )
    is_short = " " not in first[index].strip() and most((" " in own for own in columns[index]), 0.8)
    if not coded and not is_short:
        return False
    if not any(titles) and not (coded and is_short):
        warn(
            f"{file.name}:{line}: {shorten(first[index])} was taken for the column's name; if it "
            "is a sentence, put a header above it"
        )
    return True


def _numbered_column(file: File, rows: Rows, index: int) -> int:
    """The header's place, below any rows of one cell that give a title; -1 if there is none."""
    wide = (at for at, (_, row) in enumerate(rows[:TITLE_ROWS]) if _filled(row) > 1)
    top = next(wide, 0)
    if len(rows[top][1]) <= index:
        raise _missing(file, rows[top:])
    return top if _is_header(file, rows[top : top + 100], index) else -1


def _missing(file: File, rows: Rows) -> InputError:
    line, first = next((own for own in rows[:TITLE_ROWS] if _filled(own[1]) > 1), rows[0])
    names = ", ".join(shorten(cell, 20) for cell in first[:10])
    return MissingColumnError(
        f"{file.name}:{line}: cannot tell which column holds the sentences ({names}); give "
        "--column with its name, or with its number if the file has no header"
    )


def _holds_sentences(rows: Rows, header: int, index: int) -> bool:
    """Rather than their numbers, or their text again for each of their words."""
    cells = [row[index] for _, row in rows[header + 1 : 200] if len(row) > index]
    return most(" " in cell.strip() for cell in cells) and not most(
        a == b for a, b in pairwise(cells)
    )


def _find_column(rows: Rows, file: File, by_word: bool) -> tuple[int, int]:
    """The header's place among the rows (-1 if there is none), and the column's in a row."""
    column = str(file.column).strip().lower()
    width = max(len(row) for _, row in rows[:TITLE_ROWS])
    if re.fullmatch("[0-9]{1,9}", column) and 1 <= int(column) <= width:
        return _numbered_column(file, rows, int(column) - 1), int(column) - 1
    found = _named_column(rows, TEXT_COLUMNS if file.column is None else (column,))
    words = _named_column(rows, WORD_COLUMNS) if file.column is None else None
    if words and (by_word or not found or not _holds_sentences(rows, found[0], found[1][0])):
        found = words
    if found and len(found[1]) == 1:
        return found[0], found[1][0]
    raise _missing(file, rows)


def _words(cells: tuple[str, ...], index: int, listed: bool, tagging: int | None) -> list[Word]:
    if not (listed and is_token_list(cell := cells[index].strip())):
        return untagged(unescaped(cells[index]).split())
    words, beside = listed_words(cell), "" if tagging is None else cells[tagging].strip()
    if is_token_list(beside) and len(tags := listed_words(beside)) == len(words):
        return [(word, tag) for (word, _), (tag, _) in zip(words, tags, strict=True)]
    return words


def entries_of(file: File, rows: Rows, by_word: bool = False) -> Iterator[Entry]:
    header, index = _find_column(rows, file, by_word)
    first = rows[max(header, 0)][1]
    titles = tuple(c if header >= 0 else f"column{n}" for n, c in enumerate(first, 1))
    sample = (row[index].strip() for _, row in rows[header + 1 : 200] if len(row) > index)
    listed = most(map(is_token_list, filter(None, sample)))
    tagging = next((at for at, title in enumerate(titles) if _name(title) in TAG_COLUMNS), None)
    for number, row in rows[header + 1 :]:
        if len(row) <= index or "".join(row[len(titles) :]).strip():
            raise file.fault(
                number,
                f"{len(row)} cells where the first row has {len(titles)}; put quotes around a "
                "cell that holds the separator",
            )
        if header < 0 or row != first or len(first) == 1:
            cells = (*row, *[""] * (len(titles) - len(row)))[: len(titles)]
            try:
                words = _words(cells, index, listed, tagging)
            except InputError as error:
                raise file.fault(number, str(error)) from None
            yield Entry(number, words, row=TableRow(titles, cells, index))
