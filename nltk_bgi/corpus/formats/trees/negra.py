"""NEGRA's export format: a row for each word and each phrase, which names its parent."""

import re
from collections.abc import Iterator

from nltk_bgi._errors import shorten
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.formats.entry import INDEX, SECONDARY_EDGE, Entry, File
from nltk_bgi.corpus.formats.features import features_in, filled
from nltk_bgi.corpus.formats.rows import split_cells
from nltk_bgi.corpus.formats.trees.crossing import crossing_entry
from nltk_bgi.corpus.words import Word, one_token

_PHRASE_ID = re.compile(r"#[5-9][0-9][0-9]")  # The format numbers phrases from 500 to 999.
# The columns of version 3: the word, its tag, its morphology, its edge's label and its parent.
_TAG_COLUMN = 1
_PARENT_COLUMN = 4


def _entry(file: File, first_line: int, rows: list[tuple[int, list[str]]]) -> Entry:
    """Version 4 has a lemma after the word, which moves the other columns along."""
    has_lemmas = not all(cells[_PARENT_COLUMN].isdecimal() for _, cells in rows)
    shift = 1 if has_lemmas else 0
    words: list[Word] = []
    parents: list[str] = []
    phrases: dict[str, tuple[str, str]] = {}
    dropped: list[str] = []
    for number, cells in rows:
        if len(cells) <= _PARENT_COLUMN + shift:
            raise file.fault(number, "this row has no parent; mend it, or give --format")
        label, parent = cells[_TAG_COLUMN + shift], cells[_PARENT_COLUMN + shift]
        edge_label, _, *secondary_edges = cells[_PARENT_COLUMN + shift - 1 :]
        dropped += [INDEX] if filled(edge_label) else []
        dropped += [SECONDARY_EDGE for cell in secondary_edges if cell.isdecimal()]
        if _PHRASE_ID.fullmatch(cells[0]):
            phrases[cells[0].removeprefix("#")] = label, parent
        else:
            word, lemma = one_token(cells[0]), filled(cells[1]) if has_lemmas else None
            if file.annotations:
                word = Token(
                    word, label, lemma, features=features_in(cells[_TAG_COLUMN + shift + 1])
                )
            words.append((word, label))
            parents.append(parent)
    entry = crossing_entry(file, first_line, words, parents, phrases)
    return entry._replace(dropped=(*entry.dropped, *dropped)) if file.trees else entry


def read_negra(file: File) -> Iterator[Entry]:
    """A sentence lies between ``#BOS`` and ``#EOS``. Tables, from ``#BOT`` on, are passed over."""
    first_line: int | None = None  # Of the sentence that is open.
    rows: list[tuple[int, list[str]]] = []
    is_in_table, sentence_id = False, None
    for number, raw_line in file.lines():
        line = raw_line.partition("%%")[0].strip()
        keyword = line[: len("#BOS")]
        if keyword in ("#BOT", "#EOT"):
            is_in_table = keyword == "#BOT"
        elif keyword == "#BOS" and not first_line:
            first_line, rows, sentence_id = number, [], "".join(line.split()[1:2]) or None
        elif keyword == "#EOS" and first_line:
            if (entry := _entry(file, first_line, rows)).words:
                yield entry._replace(id=sentence_id)
            first_line = None
        elif first_line and keyword != "#BOS" and len(cells := split_cells(line)) > _PARENT_COLUMN:
            rows.append((number, cells))
        elif line and not is_in_table and not line.startswith("#FORMAT"):
            raise file.fault(
                number,
                f"{shorten(line)} is no row of five columns between #BOS and #EOS; mend it, or "
                "give --format",
            )
    if first_line:
        raise file.fault(first_line, "this sentence has no #EOS; add it")
