"""A token a row: the older CoNLL formats and vertical text, whose columns have no names."""

import html
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from statistics import mode

from nltk_bgi._errors import shorten
from nltk_bgi._text import visible
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.formats.conllu import ROW_ID, looks_like_conllu
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.features import features_in, filled
from nltk_bgi.corpus.formats.sniffing import (
    NEARLY_ALL,
    SAMPLE_CHARACTERS,
    most,
    nearly_all,
    over_share,
    sample_lines,
)
from nltk_bgi.corpus.punctuation import SentenceBoundaries, is_stop
from nltk_bgi.corpus.words import Word, one_token

Cells = list[str]
Block = list[Cells]  # The rows between two blank lines or structural tags.

_STRUCTURE = re.compile(r"<(?!(?i:unk)>)[/?!]?([A-Za-z][\w:-]*)(?:\s[^\t]*)?/?>")
_MECAB_END = re.compile(r"\t[^\t\n]*\n+ *EOS[ \t]*$", re.MULTILINE)
_CHUNK_TAG = re.compile(r"O|[BIESLU](?:-.+)?")
_FEATURES = re.compile(r"\w[=|]\w")
_SENTENCE_TAGS = {"s", "sentence", "seg"}
_PARAGRAPH_TAGS = {"p", "doc", "text", "head", "u"}

_ID_COLUMNS = 3  # OntoNotes has a document and a part before the word's number.
_MAX_ID_DIGITS = 8  # A longer number is an identifier, and counts no words.
_DOCSTART_CHARACTERS = 1000  # -DOCSTART- is the first row of a file that has it.
# What tells a column of tags from a second column of words:
_MIN_WORDS_PER_TAG = 3  # Tags repeat far more than words do, even in a short sample.
_CAPITALS_SHARE = 0.8  # Most tag sets are in capitals throughout.
_CHUNK_TAG_SHARE = 0.95  # Stricter than elsewhere, since O and I are words too.
_SPACED_WORD_SHARE = 0.2  # Of cells: if more hold a space, the rows are numbered sentences.


def split_cells(line: str) -> Cells:
    """At tabs, if the line has one; else at spaces."""
    if "\t" not in line:
        return line.split()
    return [cell.strip() for cell in line.split("\t") if cell.strip()]


def _comment_test(text: str) -> Callable[[str], bool]:
    """A row for a word like # or #owls has a tab, only tags after it, or the shape of the rest."""
    lines = (line for line in sample_lines(text) if line and not _STRUCTURE.fullmatch(line))
    rows = [split_cells(line) for line in lines if line[0] != "#"]
    widths = {len(row) for row in rows}
    last_cells = {row[-1] for row in rows}

    def is_comment(line: str) -> bool:
        if line[0] != "#" or "\t" in line or line == "#":
            return False
        cells = line.split()
        is_word = cells[0] not in ("#", "#begin", "#end") and "=" not in line
        if len(cells) in widths and (is_word or cells[-1] in last_cells):
            return False
        return "=" in line or any(cell.islower() for cell in line[1:].split())

    return is_comment


def _without_mecab(text: str) -> str:
    """MeCab ends a sentence with ``EOS``, and has the tag first in a list of features."""
    if not _MECAB_END.search(text, 0, SAMPLE_CHARACTERS):
        return text
    return re.sub(r"(?m)^ *EOS[ \t]*$|(\t[^\t,\n]+),[^\t\n]*", r"\1", text)


def _sample_blocks(text: str) -> list[Block]:
    blocks: list[Block] = [[]]
    is_comment = _comment_test(text)
    for line in sample_lines(text):
        if not line or _STRUCTURE.fullmatch(line) or line.startswith("-DOCSTART-"):
            blocks.append([])
        elif not is_comment(line):
            blocks[-1].append(split_cells(line))
    return [block for block in blocks if block]


def _count_words(ids_by_block: list[list[str]]) -> bool:
    """Whether these cells count up from 0 or 1, and only ever go back to begin again."""
    if not nearly_all(ROW_ID.fullmatch(cell) for ids in ids_by_block for cell in ids):
        return False
    starts_low, steps_on = [], []
    for ids in ids_by_block:
        numbers = [int(cell) for cell in ids if cell.isdecimal() and len(cell) <= _MAX_ID_DIGITS]
        if numbers:
            starts_low.append(numbers[0] <= 1)
        for previous, number in pairwise(numbers):
            restarts = number <= 1 and previous > 1
            steps_on.append(number == previous + 1 or restarts)
    return nearly_all(steps_on) and most(starts_low)


def _id_column(blocks: list[Block]) -> int | None:
    """The column that numbers each sentence's words, if one does."""
    for column in range(_ID_COLUMNS):
        if _count_words(
            [[row[column] for row in rows if len(row) > column + 1] for rows in blocks]
        ):
            return column
    return None


def _may_be_lemma(word: str, cell: str) -> bool:
    return word[0].lower() == cell[0].lower() and (cell == word or not cell.isupper())


def _tag_column(rows: list[Cells], word_column: int) -> int | None:
    """The first column after the word's that is no lemma, number or blank."""
    for column in range(word_column + 1, max(map(len, rows), default=0)):
        pairs = [(row[word_column], row[column]) for row in rows if len(row) > column]
        has_lemmas = most(_may_be_lemma(word, cell) for word, cell in pairs if word[0].isalpha())
        has_blanks_or_numbers = most(cell in "_-" or cell.isdecimal() for _, cell in pairs)
        if not has_lemmas and not has_blanks_or_numbers:
            return column
    return None


def _lemma_and_feature_columns(
    rows: list[Cells], word_column: int, tag_column: int | None
) -> tuple[int | None, int | None]:
    """The first of each after the word's."""
    lemma_columns, feature_columns = [], []
    for column in range(word_column + 1, max(map(len, rows), default=0)):
        pairs = [(row[word_column], row[column]) for row in rows if len(row) > column]
        pairs = [(word, cell) for word, cell in pairs if word[0].isalpha() and filled(cell)]
        if column != tag_column and most(_may_be_lemma(word, cell) for word, cell in pairs):
            lemma_columns.append(column)
        elif column != tag_column and most(_FEATURES.search(cell) for _, cell in pairs):
            feature_columns.append(column)
    return next(iter(lemma_columns), None), next(iter(feature_columns), None)


def _has_a_column_of_tags(rows: list[Cells], has_tabs: bool) -> bool:
    words, *other_columns = zip(*rows, strict=True)
    if nearly_all(word.isupper() for word in words if word[0].isalpha()):
        return False  # Lines of tags, or text in capitals.
    for cells in other_columns:
        if over_share(_CHUNK_TAG_SHARE, map(_CHUNK_TAG.fullmatch, cells)):
            return True
        in_capitals = (not cell[0].islower() and not cell.istitle() for cell in cells)
        are_capitals = over_share(_CAPITALS_SHARE, in_capitals)
        are_few = _MIN_WORDS_PER_TAG * len(set(cells)) < len(set(words))
        if most(cell[0].isalpha() for cell in cells) and (are_capitals or (has_tabs and are_few)):
            return True
    return False


def _are_numbered_words(blocks: list[Block], id_column: int) -> bool:
    """Rather than a text's numbered sentences."""
    rows = [row for block in blocks for row in block]
    words = [row[id_column + 1] for row in rows if len(row) > id_column + 1]
    if over_share(_SPACED_WORD_SHARE, (" " in word for word in words)):
        return False
    are_rectangles = most(len({len(row) for row in block}) == 1 for block in blocks)
    restarts = sum(len(row) > id_column and row[id_column] == "1" for row in rows) > 1
    has_blank_cells = most("_" in row for row in rows)
    return are_rectangles and (restarts or has_blank_cells)


def row_format(text: str) -> str | None:
    """``conllu``, ``conll``, ``vertical`` or ``negra``, if the text has a token a row."""
    lines = [line for line in sample_lines(text) if line]
    has_tabs = most("\t" in line for line in lines)
    if has_tabs and _MECAB_END.search(text, 0, SAMPLE_CHARACTERS):
        return "conll"
    if any(line.startswith(("#BOS ", "#BOS\t", "#FORMAT ")) for line in lines):
        return "negra"
    if looks_like_conllu(lines):
        return "conllu"

    blocks = _sample_blocks(text)
    rows = [row for block in blocks for row in block]
    if not rows:
        return None
    width = mode(map(len, rows))
    regular_rows = [row for row in rows if len(row) == width]
    is_regular = len(regular_rows) > NEARLY_ALL * len(rows)
    has_a_token_a_row = is_regular and nearly_all(len(row[0].split()) == 1 for row in rows)
    has_structure = any(map(_STRUCTURE.fullmatch, lines)) and not most(
        "<" in row[0] for row in rows
    )
    if has_a_token_a_row and has_structure:
        has_a_tab = any("\t" in line for line in lines)
        if width == 1 or has_a_tab or _has_a_column_of_tags(regular_rows, has_tabs):
            return "vertical"
    if width > 1 and "-DOCSTART-" in text[:_DOCSTART_CHARACTERS]:
        return "conll"
    if (id_column := _id_column(blocks)) is not None:
        return "conll" if _are_numbered_words(blocks, id_column) else None
    if not has_a_token_a_row or width == 1 or len(rows) == len(blocks):
        return None
    has_sentences = len(blocks) > 1 or any(is_stop(row[0]) for row in rows)
    has_chunks = any(cell.startswith("B-") for row in regular_rows for cell in row[1:])
    if (has_sentences or has_chunks) and _has_a_column_of_tags(regular_rows, has_tabs):
        return "conll"
    return None


def _sentences(words: Iterable[tuple[int, Word | None]]) -> Iterator[Entry]:
    """From words with their lines, and None between sentences."""
    sentence: Entry | None = None
    for number, word in words:
        if word is not None:
            sentence = sentence or Entry(number, [])
            sentence.words.append(word)
        elif sentence:
            yield sentence
            sentence = None
    if sentence:
        yield sentence


def _word_column(file: File, id_column: int | None) -> int:
    if file.column is None:
        return 0 if id_column is None else id_column + 1
    if not re.fullmatch("[1-9][0-9]{0,3}", str(file.column)):
        raise file.fault(1, "these columns have no names; give --column a number from 1")
    return int(file.column) - 1


def _cell(cells: Cells, column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _column_words(file: File, has_entities: bool) -> Iterator[tuple[int, Word | None]]:
    """Each word with its line, and None wherever a sentence ends."""
    blocks = _sample_blocks(file.text)
    id_column = _id_column(blocks)
    word_column = _word_column(file, id_column)
    rows = [row for block in blocks for row in block if len(row) > word_column]
    tag_column = _tag_column(rows, word_column)
    lemma_column, feature_column = _lemma_and_feature_columns(rows, word_column, tag_column)

    structures = filter(None, map(_STRUCTURE.fullmatch, sample_lines(file.text)))
    element_names = {structure[1].lower() for structure in structures}
    ends_at_tags = bool(element_names & _SENTENCE_TAGS)
    ends_at_blank_lines = not element_names and "" in sample_lines(file.text.strip())
    ends_at_stops = not (ends_at_tags or ends_at_blank_lines or id_column is not None)

    boundaries = SentenceBoundaries()
    is_comment = _comment_test(file.text)
    for number, raw_line in file.lines():
        line = raw_line.strip()
        if line.startswith("<") and (structure := _STRUCTURE.fullmatch(line)):
            if structure[1].lower() in _SENTENCE_TAGS | _PARAGRAPH_TAGS:
                yield number, None
            continue
        if not line or line.startswith("-DOCSTART-"):
            if not ends_at_tags:
                yield number, None
            continue
        if is_comment(line) or (id_column is not None and line[0] == "#"):
            continue
        cells = split_cells(line)
        if len(cells) <= word_column:
            problem = f"{shorten(line)} has no column {word_column + 1}; mend it, or give --column"
            raise file.fault(number, problem)
        row_id, form, tag = _cell(cells, id_column), cells[word_column], _cell(cells, tag_column)
        if has_entities and ";" in form:
            form = visible(html.unescape(form))
        form = one_token(form)
        if (row_id == "1" and not ends_at_blank_lines) or (
            ends_at_stops and boundaries.begins(form)
        ):
            yield number, None
        is_range_or_empty_node = not row_id.isdecimal() and ROW_ID.fullmatch(row_id)
        if form and not is_range_or_empty_node:
            word_tag = None if tag in ("", "_") else one_token(tag)
            if file.annotations:
                lemma, features = filled(_cell(cells, lemma_column)), _cell(cells, feature_column)
                form = Token(form, word_tag, lemma, features=features_in(features))
            yield number, (form, word_tag)


def read_columns(file: File, vertical: bool = False) -> Iterator[Entry]:
    """Sentences end at blank lines, ``</s>`` or a word numbered 1; failing all, at full stops."""
    file = file._replace(text=_without_mecab(file.text))
    return _sentences(_column_words(file, has_entities=vertical))
