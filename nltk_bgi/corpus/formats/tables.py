"""Tables with a column of text: CSV, TSV and JSON lines."""

import csv
import io
import json
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from nltk_bgi._errors import InputError, shorten
from nltk_bgi._text import unescaped
from nltk_bgi.corpus.formats.entry import (
    Entry,
    File,
    Row,
    Word,
    most,
    one_token,
    sample_lines,
    untagged,
)

Rows = list[tuple[int, list[str]]]  # Each with its line.

_TEXT_COLUMNS = ("tokens", "sentence", "sentences", "text", "utterance")
_WORD_COLUMNS = ("word", "words", "token", "form")
_TAG_KEYS = ("upos", "pos", "tags", "pos_tags", "xpos")
_NUMBER = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+)?")
_TITLE_ROWS = 10


def _rows(file: File, delimiter: str) -> Rows:
    def parse(quoting: Any) -> Rows:
        stream = io.StringIO(file.text)
        reader = csv.reader(stream, delimiter=delimiter, strict=True, quoting=quoting)
        try:
            return [
                (reader.line_num, row)
                for row in reader
                if "".join(row).strip() and not row[0].startswith("sep=")
            ]
        except csv.Error as error:
            raise file.fault(reader.line_num, f"{error}; mend the row's quotes") from None

    if delimiter != "\t":
        return parse(csv.QUOTE_MINIMAL)
    # Many programs write TSV with no quoting, so a quote may open a sentence.
    opened = re.findall(r'(?:^|(?<=\t))"[^\t\n]*', file.text, re.MULTILINE)
    if all(re.fullmatch(r'"(?:[^"]|"")*"', cell) for cell in opened):
        return parse(csv.QUOTE_MINIMAL)
    rows = parse(csv.QUOTE_NONE)
    ragged = len({len(row) for _, row in rows}) > 1  # As when a quoted cell holds a line break.
    return parse(csv.QUOTE_MINIMAL) if ragged else rows


def _titles(line: str, mark: str) -> list[str]:
    return [cell.strip().strip('"').lower() for cell in line.split(mark)]


def _delimiter(file: File, kind: str) -> str:
    """The one that parts a header with a known name; else one that every row has."""
    if declared := re.match(r"sep=([,;\t|])\n", file.text):
        return declared[1]
    marks = ("\t", ";", ",", "|") if kind == "tsv" else (",", ";", "\t", "|")
    lines = [line for line in file.text[:20_000].split("\n")[:20] if line.strip()]
    known = {*_TEXT_COLUMNS, *_WORD_COLUMNS, str(file.column or "text").strip().lower()}
    known = {name for name in known if not name.isdecimal()}
    for line in lines[:_TITLE_ROWS]:
        if named := [mark for mark in marks if known.intersection(_titles(line, mark))]:
            return named[0]
    bare = [re.sub('"[^"]*"', "", line) for line in lines]
    steady = (m for m in marks if len({line.count(m) for line in bare}) == 1 and m in bare[0])
    return next(steady, next((m for m in marks if bare and m in bare[-1]), marks[0]))


def table_format(text: str) -> str | None:
    """``jsonl``, ``tsv`` or ``csv``, if the text is plainly one whatever its name."""
    lines = [line for line in sample_lines(text) if line]
    if re.match(r'\s*(?:\[\s*)?\{\s*"[^"\n]*":|\s*\[\s*\[?\s*"[^"\s][^"\n]*",', text[:1000]):
        return "jsonl"
    for mark in "\t,;" if len(lines) > 1 else "":
        titles = _titles(lines[0], mark)
        named = len(titles) > 1 and {*_TEXT_COLUMNS, *_WORD_COLUMNS}.intersection(titles)
        spaced = mark != "\t" and f" {mark}" in lines[0]
        alike = (
            line.count(mark) == len(titles) - 1 if mark == "\t" else mark in line for line in lines
        )
        if named and not spaced and most(alike, 0.8):
            return "tsv" if mark == "\t" else "csv"
    return None


def _filled(row: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _named_column(rows: Rows, names: tuple[str, ...]) -> tuple[int, list[int]] | None:
    """The header's place, below any narrower rows of titles, and its cells with these names."""
    for place, (_, row) in enumerate(rows[:_TITLE_ROWS]):
        found = [index for index, cell in enumerate(row) if cell.strip().lower() in names]
        if found and all(_filled(above) < max(_filled(row), 2) for _, above in rows[:place]):
            return place, found
    return None


def _opens_with_header(rows: Rows, index: int) -> bool:
    first, below = rows[0][1], [row for _, row in rows[1:100]]
    if any(_NUMBER.fullmatch(cell.strip()) for cell in first):
        return False
    numeric = (
        all(len(row) > column and _NUMBER.fullmatch(row[column].strip()) for row in below)
        for column in range(len(first) if below else 0)
    )
    return first[index].strip().lower() in _TEXT_COLUMNS + _WORD_COLUMNS or any(numeric)


def _holds_sentences(rows: Rows, header: int, index: int) -> bool:
    """Rather than their numbers, or their text again for each of their words."""
    cells = [row[index] for _, row in rows[header + 1 : 200] if len(row) > index]
    return most(" " in cell.strip() for cell in cells) and not most(
        a == b for a, b in pairwise(cells)
    )


def _find_column(rows: Rows, file: File, by_word: bool) -> tuple[int, int]:
    """The header's place among the rows (-1 if there is none), and the column's in a row."""
    column, first = str(file.column).strip().lower(), rows[0][1]
    if re.fullmatch("[0-9]{1,9}", column) and 1 <= int(column) <= len(first):
        return _opens_with_header(rows, int(column) - 1) - 1, int(column) - 1
    found = _named_column(rows, _TEXT_COLUMNS if file.column is None else (column,))
    words = _named_column(rows, _WORD_COLUMNS) if file.column is None else None
    if words and (by_word or not found or not _holds_sentences(rows, found[0], found[1][0])):
        found = words
    if found and len(found[1]) == 1:
        return found[0], found[1][0]
    names = ", ".join(shorten(cell, 20) for cell in first[:10])
    raise file.fault(
        rows[0][0],
        f"cannot tell which column holds the sentences ({names}); give --column with its name, "
        "or with its number if the file has no header",
    )


def read_table(file: File, kind: str, by_word: bool = False) -> Iterator[Entry]:
    if not (rows := _rows(file, _delimiter(file, kind))):
        return
    header, index = _find_column(rows, file, by_word)
    first = rows[max(header, 0)][1]
    titles = tuple(c.strip() if header >= 0 else f"column{n}" for n, c in enumerate(first, 1))
    for number, row in rows[header + 1 :]:
        if len(row) <= index or "".join(row[len(titles) :]).strip():
            raise file.fault(
                number,
                f"{len(row)} cells where the first row has {len(titles)}; put quotes around a "
                "cell that holds the separator",
            )
        if header < 0 or row != first or len(first) == 1:
            cells = (*row, *[""] * (len(titles) - len(row)))[: len(titles)]
            yield Entry(number, untagged(row[index].split()), row=Row(titles, cells, index))


def _json_values(file: File) -> Iterator[tuple[int, Any]]:
    """A value a line, values one after another, or the items of one array."""
    decoder, text, gap = json.JSONDecoder(), file.text, re.compile(r"\s*")
    at = counted = 0
    line = 1
    while (at := gap.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        line, counted = line + text.count("\n", counted, at), at
        try:
            value, at = decoder.raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            reason = getattr(error, "msg", "nested too deeply, or too long a number")
            where = getattr(error, "lineno", line)
            raise file.fault(where, f"not JSON ({reason}); mend it, or give --format") from None
        is_sentence = _is_strings(value) and not most(" " in item for item in value)
        for item in value if isinstance(value, list) and not is_sentence else [value]:
            yield line, item


def _is_strings(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _json_key(record: dict[str, Any], column: str | int | None) -> str:
    keys = {key.lower(): key for key in record}
    for name in _TEXT_COLUMNS + _WORD_COLUMNS if column is None else [str(column).lower()]:
        if name in keys and (column or not isinstance(record[keys[name]], int | float)):
            return keys[name]
    names = ", ".join(shorten(key, 20) for key in list(record)[:10])
    raise InputError(f"cannot tell which key holds the sentence ({names}); name it with --column")


def _json_words(value: Any, record: dict[str, Any]) -> list[Word]:
    if value is None or isinstance(value, str):
        return untagged(unescaped(value or "").split())
    if not _is_strings(value):
        raise InputError(f"{shorten(json.dumps(value), 30)} is no text; choose another --column")
    given = (record[key] for key in _TAG_KEYS if _is_strings(record.get(key)))
    tags = next((own for own in given if len(own) == len(value)), [None] * len(value))
    words = zip(map(unescaped, value), tags, strict=True)
    return [(one_token(w), unescaped(tag or "") or None) for w, tag in words if w.strip()]


def read_json_lines(file: File) -> Iterator[Entry]:
    for line, value in _json_values(file):
        record = value if isinstance(value, dict) else {"text": value}
        try:
            key = _json_key(record, file.column if record is value else None)
            cells = tuple(
                cell if isinstance(cell, str) else json.dumps(cell, ensure_ascii=False)
                for cell in record.values()
            )
            "".join(cells).encode()
            words = _json_words(record[key], record)
        except InputError as error:
            raise file.fault(line, str(error)) from None
        except (UnicodeError, RecursionError):
            raise file.fault(line, "half a surrogate pair, or too deep nesting; mend it") from None
        yield Entry(line, words, row=Row(tuple(record), cells, list(record).index(key)))
