"""JSON: a value a line, or one list of sentences."""

import json
import re
from collections.abc import Iterator
from typing import Any

from nltk_bgi._errors import InputError, shorten
from nltk_bgi._text import unescaped
from nltk_bgi.corpus.formats.entry import Entry, File, TableRow
from nltk_bgi.corpus.formats.sniffing import SAMPLE, most
from nltk_bgi.corpus.formats.tables.columns import TAG_COLUMNS, TEXT_COLUMNS, WORD_COLUMNS
from nltk_bgi.corpus.words import Word, one_token, untagged

_START = re.compile(
    r'\s*(?:\[\s*)?\{\s*"[^"\n]*":|\s*\[\s*\[?\s*"[^"\s](?:[^"\\\n]|\\.)*"(?:,|\s*\]\s*$)'
)


def looks_like_json(text: str) -> bool:
    return bool(_START.match(text, 0, SAMPLE))


def _json_values(file: File) -> Iterator[tuple[int, Any]]:
    """A value a line, values one after another, or the items of one array."""
    decoder, text, gap = (
        json.JSONDecoder(),
        file.written or file.text,
        re.compile(r"[\s\ufeff\u200b]*"),
    )
    at = counted = 0
    line = 1
    while (at := gap.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        line, counted = line + text.count("\n", counted, at), at
        is_first = not text[:at].strip() if at < SAMPLE else False
        try:
            value, at = decoder.raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            reason = getattr(error, "msg", "nested too deeply, or too long a number")
            where = getattr(error, "lineno", line)
            raise file.fault(where, f"not JSON ({reason}); mend it, or give --format") from None
        is_sentence = _is_strings(value) and not most(" " in item for item in value)
        if is_sentence and is_first and gap.fullmatch(text, at):  # The file is this one list.
            laid_out = "\n" in text[counted:at] or file.name.lower().endswith(".json")
            is_sentence = not laid_out and not any(" " in item for item in value)
        for item in value if isinstance(value, list) and not is_sentence else [value]:
            yield line, item


def _is_strings(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _json_key(record: dict[str, Any], column: str | int | None) -> str:
    keys = {key.lower(): key for key in record}
    for name in TEXT_COLUMNS + WORD_COLUMNS if column is None else [str(column).lower()]:
        if name in keys and (column or not isinstance(record[keys[name]], int | float)):
            return keys[name]
    names = ", ".join(shorten(key, 20) for key in list(record)[:10])
    raise InputError(f"cannot tell which key holds the sentence ({names}); name it with --column")


def _json_words(value: Any, record: dict[str, Any]) -> list[Word]:
    if value is None or isinstance(value, str):
        return untagged(unescaped(value or "").split())
    if not _is_strings(value):
        raise InputError(f"{shorten(json.dumps(value), 30)} is no text; choose another --column")
    given = (record[key] for key in TAG_COLUMNS if _is_strings(record.get(key)))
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
            own = record[key]
            is_many = key != "tokens" and _is_strings(own) and most(" " in item for item in own)
            found = [_json_words(text, record) for text in (own if is_many else [own])]
        except InputError as error:
            raise file.fault(line, str(error)) from None
        except (UnicodeError, RecursionError):
            raise file.fault(line, "half a surrogate pair, or too deep nesting; mend it") from None
        row = TableRow(tuple(record), cells, list(record).index(key))
        yield from (Entry(line, words, row=row) for words in found)
