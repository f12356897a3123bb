"""CoNLL-U, CoNLL-X and CoNLL-U Plus: words, their annotation and their heads.

The ``conllu`` package parses every column of every row, which is several times slower, and its
errors name no line.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError, warn
from nltk_bgi._text import with_newlines
from nltk_bgi.corpus.dependencies import Dependencies, phrase_tree, top_down
from nltk_bgi.corpus.formats.conllu_record import BLANK, ConlluRecord, ConlluRow, filled, token_of
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.words import Word, one_token

ROW_ID = re.compile(r"[0-9]{1,9}(?:[-.][0-9]+)?")  # A word's, a range's or an empty node's.
_DECLARED_COLUMNS = re.compile(r"^\s*#\s*global\.columns\s*=(.*)", re.MULTILINE)
_STANDARD_COLUMNS = [name.upper() for name in ConlluRow._fields]
# CoNLL-U Plus declares its columns on the first line. These allow for some comments above it.
_DECLARATION_LINES = 20
_DECLARATION_CHARACTERS = 10_000


class _Columns(NamedTuple):
    """Where in a row each field is."""

    names: list[str]
    id: int | None
    form: int
    tags: list[int]  # In order of preference.


class _Block(NamedTuple):
    """A sentence's lines, by their numbers."""

    comments: list[int]
    rows: list[int]
    words: dict[int, Word]


def looks_like_conllu(lines: list[str]) -> bool:
    if _DECLARED_COLUMNS.search("\n".join(lines[:_DECLARATION_LINES])):
        return True
    cells = next((line for line in lines if line[0] != "#"), "").split("\t")
    return len(cells) == len(_STANDARD_COLUMNS) and bool(ROW_ID.fullmatch(cells[0]))


def _columns(file: File) -> _Columns:
    declared = _DECLARED_COLUMNS.search(file.text[:_DECLARATION_CHARACTERS])
    names = declared[1].split() if declared else _STANDARD_COLUMNS
    if "FORM" not in names:
        raise file.fault(1, "global.columns names no FORM; add it, or give --format conll")
    return _Columns(
        names,
        id=names.index("ID") if "ID" in names else None,
        form=names.index("FORM"),
        tags=[names.index(name) for name in ("UPOS", "XPOS") if name in names],
    )


def _cells(line: str, columns: _Columns) -> list[str]:
    """Some CoNLL-X has spaces for tabs, and so has a row that was typed in some editors."""
    cells = line.split("\t")
    if len(cells) < len(columns.names) == len(line.split()):
        return line.split()
    return cells


def _word(file: File, line_number: int, cells: list[str], columns: _Columns) -> Word:
    if not (form := one_token(cells[columns.form])):
        raise file.fault(line_number, "the word's form is empty; fill it in")
    for column in columns.tags:
        if (tag := cells[column].strip()) not in ("", BLANK):
            return form, tag
    return form, None


def _blocks(file: File, columns: _Columns) -> Iterator[_Block]:
    """A sentence ends at a blank line, or before a word numbered 1."""
    block = _Block([], [], {})
    comments: list[int] = []  # They belong to the sentence of the next row.
    for number, raw_line in file.lines():
        line = raw_line.strip()
        # Without a column of ids, a row may begin with the word #.
        if line.startswith("#") and (columns.id is not None or "\t" not in line):
            comments.append(number)
            continue
        cells = _cells(line, columns)
        row_id = (
            "0" if columns.id is None or len(cells) <= columns.id else cells[columns.id].strip()
        )
        if line and (len(cells) < len(columns.names) or not ROW_ID.fullmatch(row_id)):
            raise file.fault(
                number,
                f"not a CoNLL-U row, which has a number and {len(columns.names) - 1} more columns "
                "between tabs; mend it, or give --format conll",
            )
        if block.words and (not line or row_id == "1" or row_id.startswith("1-")):
            yield block
            block = _Block([], [], {})
        if not line:
            continue
        block.comments.extend(comments)
        comments.clear()
        block.rows.append(number)
        if row_id.isdecimal():  # Not a multiword token's range, or an empty node.
            block.words[number] = _word(file, number, cells, columns)
    if block.words:
        yield block


def _row(line: str, position: int, columns: _Columns) -> ConlluRow:
    """In the ten standard columns. Any others become attributes in MISC."""
    cells = [cell.strip() or BLANK for cell in _cells(line.strip(), columns)]
    if columns.names == _STANDARD_COLUMNS and len(cells) == len(_STANDARD_COLUMNS):
        return ConlluRow(*cells)
    unnamed = (f"Column{number + 1}" for number in range(len(columns.names), len(cells)))
    by_name = {"ID": str(position)} | dict(zip([*columns.names, *unnamed], cells, strict=False))
    row = ConlluRow(*(by_name.pop(name, BLANK) for name in _STANDARD_COLUMNS))
    misc = [] if row.misc == BLANK else [row.misc]
    misc += [f"{name}={cell}" for name, cell in by_name.items() if cell != BLANK]
    return row._replace(misc="|".join(misc) or BLANK)


def _record(block: _Block, lines: list[str], columns: _Columns) -> ConlluRecord:
    comments = (lines[number - 1].lstrip() for number in block.comments)
    return ConlluRecord(
        [comment for comment in comments if not _DECLARED_COLUMNS.match(comment)],
        [_row(lines[number - 1], at, columns) for at, number in enumerate(block.rows, 1)],
        tuple(block.words),
    )


def _heads(file_name: str, record: ConlluRecord) -> list[int | None]:
    """As ``Dependencies`` has them."""
    rows, lines = record.words, record.word_lines
    position_of = {row.id: position for position, row in enumerate(rows)}
    heads: list[int | None] = []
    for position, (row, line) in enumerate(zip(rows, lines, strict=True)):
        if row.head not in (BLANK, "0") and row.head not in position_of:
            raise InputError(
                f"{file_name}:{line}: its sentence has no word {row.head}; mend the HEAD"
            )
        heads.append(position if row.head == "0" else position_of.get(row.head))
    under_themselves = {position for position, row in enumerate(rows) if row.head == row.id != "0"}
    if unreached := set(range(len(rows))).difference(top_down(heads)) | under_themselves:
        line = lines[min(unreached)]
        raise InputError(
            f"{file_name}:{line}: the heads from this word reach no root; mend their HEAD"
        )
    return heads


def _as_written(file_name: str, words: list[Word], record: ConlluRecord) -> Dependencies:
    heads, relations = _heads(file_name, record), [filled(row.deprel) for row in record.words]
    return Dependencies([word for word, _ in words], [tag for _, tag in words], heads, relations)


def dependencies_in(file_name: str, words: list[Word], record: ConlluRecord) -> Dependencies:
    """The basic tree of a sentence that was read, as far as it has one."""
    tree = _as_written(file_name, words, record)
    if len(words) > 1 and tree.heads == list(range(len(words))) and not any(tree.relations):
        return tree._replace(heads=[None] * len(words))  # Every HEAD is 0: a tool's "no tree".
    return tree


def _tree(file: File, words: list[Word], record: ConlluRecord) -> Tree | None:
    """None if some word has no head yet."""
    dependencies = _as_written(file.name, words, record)
    if None in dependencies.heads:
        return None
    try:
        return phrase_tree(dependencies)
    except InputError as error:
        raise file.fault(record.word_lines[0], str(error)) from None


def read_conllu(file: File) -> Iterator[Entry]:
    """With annotation, each entry has a ``ConlluRecord``."""
    columns = _columns(file)
    needs_records = file.annotations or file.trees
    lines = with_newlines(file.raw_text or file.text).split("\n") if needs_records else []
    unfinished, has_trees = [], False
    for block in _blocks(file, columns):
        line, words = min(block.words), list(block.words.values())
        if not needs_records:
            yield Entry(line, words)
            continue
        record = _record(block, lines, columns)
        if file.annotations:
            pairs = zip(words, record.words, strict=True)
            words = [(token_of(form, row), tag) for (form, tag), row in pairs]
        entry = Entry(line, words, _tree(file, words, record) if file.trees else None)
        if file.trees and entry.tree is None:
            heads = _heads(file.name, record)
            unfinished.append(record.word_lines[heads.index(None)])
            continue
        has_trees = True
        if file.annotations:
            sentence_id = record.metadata.get("sent_id")
            entry = entry._replace(id=sentence_id, translation=record.translation, record=record)
        yield entry
    if unfinished and not has_trees:
        raise file.fault(
            unfinished[0],
            "this word has no HEAD, and no sentence has all its heads; fill them in, give trees, "
            "or teach with --dependencies",
        )
    if unfinished:
        warn(
            f"{file.name}:{unfinished[0]}: {len(unfinished):,} sentence(s) lack some heads, and "
            "are passed over"
        )
