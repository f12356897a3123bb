"""The rows of CSV and TSV files, with each cell as it was written."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import most, sample_lines
from nltk_bgi.corpus.formats.tables.columns import (
    TEXT_COLUMNS,
    TITLE_ROWS,
    WORD_COLUMNS,
    Rows,
    entries_of,
)
from nltk_bgi.corpus.formats.tables.token_lists import is_token_list

_DECLARED = re.compile(r'\s*"?sep=([,;\t|])"?[,;\t ]*(?:\n|\r|$)')  # Excel's, on the first line.
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')


def _parse(file: File, delimiter: str, **dialect: Any) -> Rows:
    text = file.written or file.text
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True, **dialect)
    limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
    try:
        rows = [(reader.line_num, row) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise file.fault(reader.line_num, f"{error}; mend the row's quotes") from None
    finally:
        csv.field_size_limit(limit)
    return rows[1:] if _DECLARED.match(text) else rows


def _is_quoted(bare: Rows) -> bool:
    """Whether a program put the quotes around these cells, and not the text's author."""
    cells = [cell.strip(" ") for _, row in bare for cell in row]
    quoted = [cell for cell in cells if '"' in cell]
    if (
        all(_QUOTED.fullmatch(cell.strip(" ")) for cell in bare[0][1] if cell)
        and len(bare[0][1]) > 1
    ):
        return True
    if not all(map(_QUOTED.fullmatch, quoted)):
        return False
    commas = [cell[0] == '"' for cell in cells if "," in cell]  # Excel quotes all of these.
    return (
        any('"' in cell[1:-1] for cell in quoted)
        or any(cell.startswith('"') for cell in bare[0][1])
        or (all(commas) and all("," in cell for cell in quoted))
        or most((any('"' in cell for cell in row) for _, row in bare[1:]), 0.9)
    )


def _with_quoting(file: File, delimiter: str) -> Rows:
    """Spaces around a quoted cell are padding; those of any other cell are its own."""
    mark = re.escape(delimiter)
    if not re.search(f'{mark} +"', file.text):
        return _parse(file, delimiter)
    with suppress(InputError):
        rows = _parse(file, delimiter)
        if not any(re.match(' +"', cell) for _, row in rows for cell in row):
            return rows
    closed = re.sub(rf'(?<=[^"\s{mark}]") +(?=[{mark}\r\n]|\Z)', "", file.written or file.text)
    with suppress(InputError):
        return _parse(file._replace(written=closed), delimiter, skipinitialspace=True)
    return _parse(file, delimiter)


def _swallowing(rows: Rows, delimiter: str) -> int | None:
    """The last line of a cell that looks like whole rows, as after a quote that is left open."""
    for line, row in rows:
        for place, cell in enumerate(row):
            if "\n" in cell and len(row) > 1:
                first, *inner, last = (own.count(delimiter) for own in cell.split("\n"))
                counts = [first + place, *inner, last + len(row) - 1 - place]
                if min(counts) > 0 and max(counts) == counts[0] == len(rows[0][1]) - 1:
                    return line
    return None


def _rows(file: File, delimiter: str) -> Rows:
    if delimiter != "\t" or '"' not in file.text:
        return _with_quoting(file, delimiter)
    # Many programs write TSV with no quoting, so a quote may open a sentence.
    if not (bare := _parse(file, delimiter, quoting=csv.QUOTE_NONE)) or _is_quoted(bare):
        return _with_quoting(file, delimiter)
    if len({len(row) for _, row in bare}) > 1:  # As when a quoted cell holds a line break.
        with suppress(InputError):
            rows = _with_quoting(file, delimiter)
            cells = [cell for _, row in rows for cell in row]
            swallows = any("\t" in cell and re.search("[\n\r]", cell) for cell in cells)
            if not swallows and any(re.search("[\t\n\r]", cell) for cell in cells):
                return rows
    return bare


def _titles(line: str, mark: str) -> list[str]:
    return [cell.strip().strip('"').lower() for cell in line.split(mark)]


def _delimiter(file: File, kind: str) -> str:
    """The one that parts a header with a known name; else one that every row has."""
    if declared := _DECLARED.match(file.text):
        return declared[1]
    marks = ("\t", ";", ",", "|") if kind == "tsv" else (",", ";", "\t", "|")
    lines = [line for line in file.text[:20_000].split("\n")[:20] if line.strip()]
    known = {*TEXT_COLUMNS, *WORD_COLUMNS, str(file.column or "text").strip().lower()}
    known = {name for name in known if not name.isdecimal()}
    for line in lines[:TITLE_ROWS]:
        if named := [mark for mark in marks if known.intersection(_titles(line, mark))]:
            return max(named, key=line.__contains__)
    if most(is_token_list(line.strip()) for line in lines):
        return "\t"
    bare = [re.sub('"[^"]*"', "", line) for line in lines]
    steady = (m for m in marks if len({line.count(m) for line in bare}) == 1 and m in bare[0])
    return next(steady, next((m for m in marks if bare and m in bare[-1]), marks[0]))


def table_format(text: str) -> str | None:
    """``tsv`` or ``csv``, if the text is plainly one whatever its name."""
    lines = [line for line in sample_lines(text) if line]
    for mark in "\t,;" if len(lines) > 1 else "":
        titles = _titles(lines[0], mark)
        named = len(titles) > 1 and {*TEXT_COLUMNS, *WORD_COLUMNS}.intersection(titles)
        spaced = mark != "\t" and f" {mark}" in lines[0]
        alike = (
            line.count(mark) == len(titles) - 1 if mark == "\t" else mark in line for line in lines
        )
        if named and not spaced and most(alike, 0.8):
            return "tsv" if mark == "\t" else "csv"
    return None


def read_separated(file: File, kind: str, by_word: bool = False) -> Iterator[Entry]:
    rows = _rows(file, delimiter := _delimiter(file, kind))
    if line := _swallowing(rows, delimiter):
        warn(
            f"{file.name}:{line}: a quoted cell that ends here holds what look like rows; if its "
            'quotes are part of the text, write each as "" within a quoted cell'
        )
    return entries_of(file, rows, by_word) if rows else iter(())
