"""JSON: a value a line, or one list of sentences."""

import json
import re
from collections.abc import Iterator
from typing import Any

from nltk_bgi._errors import InputError, shorten
from nltk_bgi._text import unescaped
from nltk_bgi.corpus.formats.entry import Entry, File, TableRow
from nltk_bgi.corpus.formats.sniffing import (
    SAMPLE_CHARACTERS,
    most,
)
from nltk_bgi.corpus.formats.tables.columns import (
    TAG_COLUMNS,
    TEXT_COLUMNS,
    WORD_COLUMNS,
    some_names,
)
from nltk_bgi.corpus.words import Word, one_token, untagged

# An object or a list of them, or a list of strings or a list of those.
_START = re.compile(
    r'\s*(?:\[\s*)?\{\s*"[^"\n]*":|\s*\[\s*\[?\s*"[^"\s](?:[^"\\\n]|\\.)*"(?:,|\s*\]\s*$)'
)
_VALUE_START = re.compile(r"[^\s\ufeff\u200b]")


def looks_like_json(text: str) -> bool:
    return bool(_START.match(text, 0, SAMPLE_CHARACTERS))


def _is_strings(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _json_values(file: File) -> Iterator[tuple[int, Any]]:
    """With its line: a value a line, values one after another, or the items of one array."""
    decoder = json.JSONDecoder()
    text = file.raw_text or file.text
    line, start, end = 1, 0, 0
    while next_value := _VALUE_START.search(text, end):
        line += text.count("\n", start, next_value.start())
        start = next_value.start()
        is_first = start < SAMPLE_CHARACTERS and not text[:start].strip()
        try:
            value, end = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            reason = getattr(error, "msg", "nested too deeply, or too long a number")
            where = getattr(error, "lineno", line)
            raise file.fault(where, f"not JSON ({reason}); mend it, or give --format") from None
        is_token_list = _is_strings(value) and not most(" " in item for item in value)
        is_whole_file = is_first and not _VALUE_START.search(text, end)
        if is_token_list and is_whole_file:  # More probably, it lists short sentences.
            is_document = "\n" in text[start:end] or file.name.lower().endswith(".json")
            is_token_list = not is_document and not any(" " in item for item in value)
        if isinstance(value, list) and not is_token_list:
            yield from ((line, item) for item in value)
        else:
            yield line, value


def _text_key(record: dict[str, Any], column: str | int | None) -> str:
    keys = {key.lower(): key for key in record}
    names = TEXT_COLUMNS + WORD_COLUMNS if column is None else (str(column).lower(),)
    for name in names:
        # A key such as "sentence" may hold the sentence's number.
        if name in keys and (column or not isinstance(record[keys[name]], int | float)):
            return keys[name]
    raise InputError(
        f"cannot tell which key holds the sentence ({some_names(list(record))}); name it with "
        "--column"
    )


def _tags(record: dict[str, Any], n_words: int) -> list[str]:
    for key in TAG_COLUMNS:
        if _is_strings(record.get(key)) and len(record[key]) == n_words:
            return record[key]
    return [""] * n_words


def _words(value: Any, record: dict[str, Any]) -> list[Word]:
    if value is None or isinstance(value, str):
        return untagged(unescaped(value or "").split())
    if not _is_strings(value):
        raise InputError(f"{shorten(json.dumps(value), 30)} is no text; choose another --column")
    pairs = zip(map(unescaped, value), _tags(record, len(value)), strict=True)
    return [(one_token(word), unescaped(tag) or None) for word, tag in pairs if word.strip()]


def read_json_lines(file: File) -> Iterator[Entry]:
    """Each object is a row of a table, whose columns are its keys."""
    for line, value in _json_values(file):
        is_object = isinstance(value, dict)
        record = value if is_object else {"text": value}
        try:
            key = _text_key(record, file.column if is_object else None)
            cells = tuple(
                cell if isinstance(cell, str) else json.dumps(cell, ensure_ascii=False)
                for cell in record.values()
            )
            "".join(cells).encode()  # Raises on half a surrogate pair, which JSON can spell.
            text = record[key]
            is_several = (
                key != "tokens" and _is_strings(text) and most(" " in item for item in text)
            )
            sentences = [_words(item, record) for item in (text if is_several else [text])]
        except InputError as error:
            raise file.fault(line, str(error)) from None
        except (UnicodeError, RecursionError):
            raise file.fault(line, "half a surrogate pair, or too deep nesting; mend it") from None
        row = TableRow(tuple(record), cells, list(record).index(key))
        yield from (Entry(line, words, row=row) for words in sentences)
