"""The rows of CSV and TSV files, with each cell as it was written."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import most, nearly_all, over_share, sample_lines
from nltk_bgi.corpus.formats.tables.columns import (
    TEXT_COLUMNS,
    TITLE_ROWS,
    WORD_COLUMNS,
    NumberedRows,
    entries_of,
)
from nltk_bgi.corpus.formats.tables.token_lists import is_token_list

_DECLARED_DELIMITER = re.compile(r'\s*"?sep=([,;\t|])"?[,;\t ]*(?:\n|\r|$)')  # Excel's first line.
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')

# A delimiter shows in the first rows, and few are taken since all must agree on it.
_DELIMITER_LINES = 20
_DELIMITER_CHARACTERS = 20_000
_REGULAR_SHARE = 0.8  # Of a table's lines, as a cell with line breaks spoils several.


def _parse(file: File, delimiter: str, **dialect: Any) -> NumberedRows:
    text = file.raw_text or file.text
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True, **dialect)
    previous_limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
    try:
        rows = [(reader.line_num, row) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise file.fault(reader.line_num, f"{error}; mend the row's quotes") from None
    finally:
        csv.field_size_limit(previous_limit)
    return rows[1:] if _DECLARED_DELIMITER.match(text) else rows


def _is_quoted(literal_rows: NumberedRows) -> bool:
    """Whether a program put the quotes around these cells, and not the text's author."""
    header, *body = (row for _, row in literal_rows)
    if len(header) > 1 and all(_QUOTED.fullmatch(cell.strip(" ")) for cell in header if cell):
        return True
    cells = [cell.strip(" ") for _, row in literal_rows for cell in row]
    with_quotes = [cell for cell in cells if '"' in cell]
    if not all(map(_QUOTED.fullmatch, with_quotes)):
        return False
    has_doubled_quotes = any('"' in cell[1:-1] for cell in with_quotes)
    has_quoted_title = any(cell.startswith('"') for cell in header)
    # Excel quotes the cells that hold a comma, and no others.
    is_as_excel_quotes = all(("," in cell) == ('"' in cell) for cell in cells)
    every_row_has_quotes = nearly_all(any('"' in cell for cell in row) for row in body)
    return has_doubled_quotes or has_quoted_title or is_as_excel_quotes or every_row_has_quotes


def _with_quoting(file: File, delimiter: str) -> NumberedRows:
    """Spaces around a quoted cell are padding; those of any other cell belong to it."""
    escaped = re.escape(delimiter)
    if not re.search(f'{escaped} +"', file.text):
        return _parse(file, delimiter)
    with suppress(InputError):
        rows = _parse(file, delimiter)
        if not any(re.match(' +"', cell) for _, row in rows for cell in row):
            return rows
    # The csv module can skip the padding before a cell, but not that after its closing quote.
    trailing_padding = rf'(?<=[^"\s{escaped}]") +(?=[{escaped}\r\n]|\Z)'
    unpadded = re.sub(trailing_padding, "", file.raw_text or file.text)
    with suppress(InputError):
        return _parse(file._replace(raw_text=unpadded), delimiter, skipinitialspace=True)
    return _parse(file, delimiter)


def _end_of_swallowed_rows(rows: NumberedRows, delimiter: str) -> int | None:
    """The last line of a cell that looks like whole rows, as after a quote that is left open."""
    for line, row in rows:
        for column, cell in enumerate(row):
            if "\n" not in cell or len(row) == 1:
                continue
            # The delimiters on each of the cell's lines, with those of the row around it.
            counts = [part.count(delimiter) for part in cell.split("\n")]
            counts[0] += column
            counts[-1] += len(row) - 1 - column
            n_in_header = len(rows[0][1]) - 1
            if counts[0] == n_in_header and all(0 < count <= n_in_header for count in counts):
                return line
    return None


def _rows(file: File, delimiter: str) -> NumberedRows:
    if delimiter != "\t" or '"' not in file.text:
        return _with_quoting(file, delimiter)
    # Many programs write TSV with no quoting, so a quote may open a sentence.
    literal_rows = _parse(file, delimiter, quoting=csv.QUOTE_NONE)
    if not literal_rows or _is_quoted(literal_rows):
        return _with_quoting(file, delimiter)
    if len({len(row) for _, row in literal_rows}) > 1:  # As when a quoted cell holds a line break.
        with suppress(InputError):
            rows = _with_quoting(file, delimiter)
            cells = [cell for _, row in rows for cell in row]
            swallows_rows = any("\t" in cell and re.search("[\n\r]", cell) for cell in cells)
            needs_quoting = any(re.search("[\t\n\r]", cell) for cell in cells)
            if needs_quoting and not swallows_rows:
                return rows
    return literal_rows


def _titles(line: str, delimiter: str) -> list[str]:
    return [cell.strip().strip('"').lower() for cell in line.split(delimiter)]


def _delimiter(file: File, format: str) -> str:
    """The one that parts a header with a known name; else one that every row has."""
    if declared := _DECLARED_DELIMITER.match(file.text):
        return declared[1]
    candidates = ("\t", ";", ",", "|") if format == "tsv" else (",", ";", "\t", "|")
    first_lines = file.text[:_DELIMITER_CHARACTERS].split("\n")[:_DELIMITER_LINES]
    lines = [line for line in first_lines if line.strip()]
    known_names = {*TEXT_COLUMNS, *WORD_COLUMNS}
    if file.column and not (wanted := str(file.column).strip().lower()).isdecimal():
        known_names.add(wanted)
    for line in lines[:TITLE_ROWS]:
        fitting = [
            candidate for candidate in candidates if known_names & set(_titles(line, candidate))
        ]
        if fitting:  # A header of one column fits all of them.
            return next((candidate for candidate in fitting if candidate in line), fitting[0])
    if most(is_token_list(line.strip()) for line in lines):
        return "\t"
    unquoted = [re.sub('"[^"]*"', "", line) for line in lines]
    in_last_line = [candidate for candidate in candidates if unquoted and candidate in unquoted[-1]]
    for candidate in in_last_line:
        if len({line.count(candidate) for line in unquoted}) == 1:
            return candidate
    return in_last_line[0] if in_last_line else candidates[0]


def table_format(text: str) -> str | None:
    """``tsv`` or ``csv``, if the text is plainly one whatever its name."""
    lines = [line for line in sample_lines(text) if line]
    if len(lines) < 2:
        return None
    for delimiter in "\t,;":
        titles = _titles(lines[0], delimiter)
        if len(titles) == 1 or {*TEXT_COLUMNS, *WORD_COLUMNS}.isdisjoint(titles):
            continue
        if delimiter == "\t":
            if over_share(_REGULAR_SHARE, (line.count("\t") == len(titles) - 1 for line in lines)):
                return "tsv"
            continue
        is_a_token = f" {delimiter}" in lines[0]  # As in tokenised text.
        if not is_a_token and over_share(_REGULAR_SHARE, (delimiter in line for line in lines)):
            return "csv"
    return None


def read_separated(file: File, format: str, by_word: bool = False) -> Iterator[Entry]:
    """``format`` is ``csv`` or ``tsv``, which says only which delimiter is tried first."""
    delimiter = _delimiter(file, format)
    rows = _rows(file, delimiter)
    if line := _end_of_swallowed_rows(rows, delimiter):
        warn(
            f"{file.name}:{line}: a quoted cell that ends here holds what look like rows; if its "
            'quotes are part of the text, write each as "" within a quoted cell'
        )
    return entries_of(file, rows, by_word) if rows else iter(())
