"""From a table's rows to sentences: its header, and its column of text."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi._text import unescaped, visible
from nltk_bgi.corpus.formats.entry import Entry, File, TableRow
from nltk_bgi.corpus.formats.sniffing import (
    SAMPLE_ROWS,
    most,
    over_share,
)
from nltk_bgi.corpus.formats.tables.token_lists import is_token_list, listed_words
from nltk_bgi.corpus.words import Word, untagged

NumberedRows = list[tuple[int, list[str]]]  # Each row's line, and its cells.

TEXT_COLUMNS = ("tokens", "sentence", "sentences", "text", "utterance")
WORD_COLUMNS = ("word", "words", "token", "form")
TAG_COLUMNS = ("upos", "pos", "tags", "pos_tags", "xpos")
_NUMBER = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+)?")
_USUAL_COLUMN_NAME = re.compile(  # What the headers of corpora and experiments often say.
    r"(?i)(?:[^\W\d_]+[ _.-])?(?:id|items?|stimul(?:us|i)|sentences?|text|utterance|condition|label"
    r"|speaker|transcript(?:ion)?|translation|tokens?|words?)(?:[ _.-]?[0-9]+|[_.-]\w+)?"
)
TITLE_ROWS = 10  # A header lies among so many: only a title and a few notes may stand above it.
_HEADER_SAMPLE_ROWS = 100  # Enough to show what kind of value each column holds.
_SPACED_SHARE = 0.8  # Of the cells in a column of sentences, some of which are one word.
_NO_HEADER = -1  # As the header's index, so that the rows after it are all the rows.


class MissingColumnError(InputError):
    """In a workbook, other sheets may have the column."""


class _NamedColumns(NamedTuple):
    header: int  # Its index among the rows.
    columns: list[int]


def _name(cell: str) -> str:
    return visible(cell).strip().lower()


def _n_filled(row: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _cells_in(rows: NumberedRows, column: int) -> list[str]:
    return [row[column] for _, row in rows if len(row) > column]


def _named_columns(rows: NumberedRows, names: tuple[str, ...]) -> _NamedColumns | None:
    """The columns with these names, in a header below any narrower rows of titles."""
    for index, (_, row) in enumerate(rows[:TITLE_ROWS]):
        columns = [column for column, cell in enumerate(row) if _name(cell) in names]
        title_width = max(_n_filled(row) - 1, 1)
        if columns and all(_n_filled(above) <= title_width for _, above in rows[:index]):
            return _NamedColumns(index, columns)
    return None


def _are_codes(cells: list[str]) -> bool:
    """Such as ``a1`` and ``b1``."""
    return len(cells) > 1 and all(re.fullmatch(r"\S*[0-9]\S*", cell) for cell in cells)


def _is_header(file: File, rows: NumberedRows, text_column: int) -> bool:
    """Whether the first row differs in kind from those below it."""
    line, first = rows[0]
    if any(_NUMBER.fullmatch(cell.strip()) for cell in first):
        return False
    below = [(number, row) for number, row in rows[1:] if len(row) > text_column]
    columns = [[cell.strip() for cell in _cells_in(below, column)] for column in range(len(first))]
    is_above_numbers = any(cells and all(map(_NUMBER.fullmatch, cells)) for cells in columns)
    is_usual_name = [_USUAL_COLUMN_NAME.fullmatch(_name(cell)) for cell in first]
    title = first[text_column]
    if is_above_numbers or is_usual_name[text_column] or _name(title) in WORD_COLUMNS:
        return True
    is_above_codes = any(
        not re.search("[0-9]", cell) and _are_codes(cells)
        for cell, cells in zip(first, columns, strict=True)
    )
    is_above_sentences = over_share(_SPACED_SHARE, (" " in cell for cell in columns[text_column]))
    is_only_single_word = " " not in title.strip() and is_above_sentences
    if not is_above_codes and not is_only_single_word:
        return False
    if not any(is_usual_name) and not (is_above_codes and is_only_single_word):
        warn(
            f"{file.name}:{line}: {shorten(title)} was taken for the column's name; if it "
            "is a sentence, put a header above it"
        )
    return True


def _first_wide_row(rows: NumberedRows) -> int:
    """The index of the table's first row, below any rows of one cell that give a title."""
    wide = (index for index, (_, row) in enumerate(rows[:TITLE_ROWS]) if _n_filled(row) > 1)
    return next(wide, 0)


def _header_above(file: File, rows: NumberedRows, text_column: int) -> int:
    """The header's index, for a column that was given by its number."""
    top = _first_wide_row(rows)
    _, cells = rows[top]
    if len(cells) <= text_column:
        raise _missing_column(file, rows[top:])
    has_header = _is_header(file, rows[top : top + _HEADER_SAMPLE_ROWS], text_column)
    return top if has_header else _NO_HEADER


def _missing_column(file: File, rows: NumberedRows) -> InputError:
    line, cells = rows[_first_wide_row(rows)]
    return MissingColumnError(
        f"{file.name}:{line}: cannot tell which column holds the sentences ({some_names(cells)}); "
        "give --column with its name, or with its number if the file has no header"
    )


def some_names(names: list[str]) -> str:
    """As many of a table's columns or keys as fit in a one-line message."""
    return ", ".join(shorten(name, 20) for name in names[:10])


def _holds_sentences(rows: NumberedRows, named: _NamedColumns) -> bool:
    """Rather than their numbers, or their text again for each of their words."""
    cells = _cells_in(rows[named.header + 1 : SAMPLE_ROWS], named.columns[0])
    repeat = most(above == below for above, below in pairwise(cells))
    return most(" " in cell.strip() for cell in cells) and not repeat


def _find_text(rows: NumberedRows, file: File, by_word: bool) -> tuple[int, int]:
    """The index of the header among the rows, and that of the text's column."""
    wanted = str(file.column).strip().lower()
    width = max(len(row) for _, row in rows[:TITLE_ROWS])
    if re.fullmatch("[0-9]{1,9}", wanted) and 1 <= int(wanted) <= width:
        column = int(wanted) - 1
        return _header_above(file, rows, column), column
    if file.column is not None:
        named = _named_columns(rows, (wanted,))
    else:
        named = _named_columns(rows, TEXT_COLUMNS)
        of_words = _named_columns(rows, WORD_COLUMNS)
        if of_words and (by_word or not named or not _holds_sentences(rows, named)):
            named = of_words
    if not named or len(named.columns) > 1:
        raise _missing_column(file, rows)
    return named.header, named.columns[0]


def _words(text_cell: str, tag_cell: str, has_lists: bool) -> list[Word]:
    if not (has_lists and is_token_list(text_cell.strip())):
        return untagged(unescaped(text_cell).split())
    words = listed_words(text_cell.strip())
    tags = listed_words(tag_cell.strip()) if is_token_list(tag_cell.strip()) else []
    if len(tags) != len(words):
        return words
    return [(word, tag) for (word, _), (tag, _) in zip(words, tags, strict=True)]


def entries_of(file: File, rows: NumberedRows, by_word: bool = False) -> Iterator[Entry]:
    """An entry for each row under the header. ``by_word`` prefers a column of single words."""
    header, text_column = _find_text(rows, file, by_word)
    if header == _NO_HEADER:
        header_cells = None
        titles = tuple(f"column{number}" for number, _ in enumerate(rows[0][1], 1))
    else:
        _, header_cells = rows[header]
        titles = tuple(header_cells)
    width = len(titles)
    sample = _cells_in(rows[header + 1 : SAMPLE_ROWS], text_column)
    has_lists = most(is_token_list(cell.strip()) for cell in sample if cell.strip())
    tag_columns = [column for column, title in enumerate(titles) if _name(title) in TAG_COLUMNS]
    for number, row in rows[header + 1 :]:
        if len(row) <= text_column or "".join(row[width:]).strip():
            raise file.fault(
                number,
                f"{len(row)} cells where the first row has {width}; put quotes around a "
                "cell that holds the separator",
            )
        if row == header_cells and width > 1:  # The header again, as where tables were joined.
            continue
        cells = tuple(row[:width]) + ("",) * (width - len(row))
        tag_cell = cells[tag_columns[0]] if tag_columns else ""
        try:
            words = _words(cells[text_column], tag_cell, has_lists)
        except InputError as error:
            raise file.fault(number, str(error)) from None
        yield Entry(number, words, row=TableRow(titles, cells, text_column))
