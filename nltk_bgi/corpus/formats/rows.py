"""A token a row: the older CoNLL formats, vertical text, and NEGRA's export format."""

import html
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from nltk_bgi._errors import InputError, shorten
from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.conllu import ROW_ID, looks_like_conllu
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import SAMPLE, most, sample_lines
from nltk_bgi.corpus.punctuation import SentenceBoundaries, is_stop
from nltk_bgi.corpus.treebank import continuous_tree
from nltk_bgi.corpus.words import Word, one_token

Rows = list[list[str]]

_STRUCTURE = re.compile(r"<(?!(?i:unk)>)[/?!]?([A-Za-z][\w:-]*)(?:\s[^\t]*)?/?>")
_MECAB_END = re.compile(r"\t[^\t\n]*\n+ *EOS[ \t]*$", re.MULTILINE)
_CHUNK_TAG = re.compile(r"O|[BIESLU](?:-.+)?")
_SENTENCE_TAGS, _PARAGRAPH_TAGS = {"s", "sentence", "seg"}, {"p", "doc", "text", "head", "u"}


def _cells(line: str) -> list[str]:
    return (
        [cell.strip() for cell in line.split("\t") if cell.strip()]
        if "\t" in line
        else line.split()
    )


def _comment_test(text: str) -> Callable[[str], bool]:
    """A row for a word like # or #owls has a tab, only tags after it, or the shape of the rest."""
    lines = (line for line in sample_lines(text) if line and not _STRUCTURE.fullmatch(line))
    rows = [_cells(line) for line in lines if line[0] != "#"]
    widths, last_cells = {len(row) for row in rows}, {row[-1] for row in rows}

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
    if not _MECAB_END.search(text, 0, SAMPLE):
        return text
    return re.sub(r"(?m)^ *EOS[ \t]*$|(\t[^\t,\n]+),[^\t\n]*", r"\1", text)


def _sample_blocks(text: str) -> list[Rows]:
    blocks: list[Rows] = [[]]
    is_comment = _comment_test(text)
    for line in sample_lines(text):
        if not line or _STRUCTURE.fullmatch(line) or line.startswith("-DOCSTART-"):
            blocks.append([])
        elif not is_comment(line):
            blocks[-1].append(_cells(line))
    return [block for block in blocks if block]


def _counting_column(blocks: list[Rows]) -> int | None:
    """The column that numbers each sentence's words, if one of the first three does."""
    for column in range(3):
        cells = [[row[column] for row in rows if len(row) > column + 1] for rows in blocks]
        if most((ROW_ID.fullmatch(cell) for own in cells for cell in own), 0.9):
            numbers = [[int(c) for c in own if c.isdecimal() and len(c) < 9] for own in cells]
            steps = [b - a == 1 or b <= 1 < a for own in numbers for a, b in pairwise(own)]
            if most(steps, 0.9) and most(own[0] <= 1 for own in numbers if own):
                return column
    return None


def _tag_column(rows: Rows, word: int) -> int | None:
    """The first column after the word's that is no lemma, number or blank."""
    for column in range(word + 1, max(map(len, rows), default=0)):
        pairs = [(row[word], row[column]) for row in rows if len(row) > column]
        lemmas = (
            w[0].lower() == c[0].lower() and (c == w or not c.isupper())
            for w, c in pairs
            if w[0].isalpha()
        )
        if not most(lemmas) and not most(c in "_-" or c.isdecimal() for _, c in pairs):
            return column
    return None


def _has_a_column_of_tags(rows: Rows, tabs: bool) -> bool:
    words, *others = zip(*rows, strict=True)
    if most((word.isupper() for word in words if word[0].isalpha()), 0.9):
        return False
    for cells in others:
        few = 3 * len(set(cells)) < len(set(words))
        capitals = most((not cell[0].islower() and not cell.istitle() for cell in cells), 0.8)
        lettered = most(cell[0].isalpha() for cell in cells)
        if most(map(_CHUNK_TAG.fullmatch, cells), 0.95) or (
            lettered and (capitals or (tabs and few))
        ):
            return True
    return False


def row_format(text: str) -> str | None:
    """``conllu``, ``conll``, ``vertical`` or ``negra``, if the text has a token a row."""
    lines = [line for line in sample_lines(text) if line]
    if _MECAB_END.search(text, 0, SAMPLE) and most("\t" in line for line in lines):
        return "conll"
    if any(line.startswith(("#BOS ", "#BOS\t", "#FORMAT ")) for line in lines):
        return "negra"
    if looks_like_conllu(lines):
        return "conllu"
    blocks = _sample_blocks(text)
    rows, tabs = [row for block in blocks for row in block], most("\t" in line for line in lines)
    if not rows:
        return None
    width = Counter(map(len, rows)).most_common(1)[0][0]
    even = [row for row in rows if len(row) == width]
    single = most((len(row[0].split()) == 1 for row in rows), 0.9) and len(even) > 0.9 * len(rows)
    marked = any(map(_STRUCTURE.fullmatch, lines)) and not most("<" in row[0] for row in rows)
    if (
        single
        and marked
        and (width == 1 or "\t" in "".join(lines) or _has_a_column_of_tags(even, tabs))
    ):
        return "vertical"
    if width > 1 and "-DOCSTART-" in text[:1000]:
        return "conll"
    if (column := _counting_column(blocks)) is not None:
        words = [row[column + 1] for row in rows if len(row) > column + 1]
        restarts = sum(row[column : column + 1] == ["1"] for row in rows) > 1
        blanks = most("_" in row for row in rows)
        level = most(len({len(row) for row in block}) == 1 for block in blocks)
        if level and (restarts or blanks) and not most((" " in word for word in words), 0.2):
            return "conll"
        return None
    parted = len(blocks) > 1 or any(is_stop(row[0]) for row in rows)
    chunked = any(cell.startswith("B-") for row in even for cell in row[1:])
    if single and width > 1 and (parted or chunked) and len(rows) > len(blocks):
        return "conll" if _has_a_column_of_tags(even, tabs) else None
    return None


def _sentences(words: Iterable[tuple[int, Word | None]]) -> Iterator[Entry]:
    """Words with their lines, and None between sentences."""
    sentence, first = list[Word](), 0
    for number, word in words:
        if word is not None:
            first = first if sentence else number
            sentence.append(word)
        elif sentence:
            yield Entry(first, sentence)
            sentence = []
    if sentence:
        yield Entry(first, sentence)


def _word_column(file: File, counting: int | None) -> int:
    if file.column is None:
        return 0 if counting is None else counting + 1
    if not re.fullmatch("[1-9][0-9]{0,3}", str(file.column)):
        raise file.fault(1, "these columns have no names; give --column a number from 1")
    return int(file.column) - 1


def _column_words(file: File, unescape: bool) -> Iterator[tuple[int, Word | None]]:
    blocks = _sample_blocks(file.text)
    counting, rows = _counting_column(blocks), [row for block in blocks for row in block]
    word = _word_column(file, counting)
    tag = _tag_column([row for row in rows if len(row) > word], word)
    found = {m[1].lower() for line in sample_lines(file.text) if (m := _STRUCTURE.fullmatch(line))}
    gaps = not found and "" in sample_lines(file.text.strip())
    by_stops = not (gaps or found & _SENTENCE_TAGS or counting is not None)
    ends, is_comment = SentenceBoundaries(), _comment_test(file.text)
    for number, raw in file.lines():
        line = raw.strip()
        if structure := line[:1] == "<" and _STRUCTURE.fullmatch(line):
            if structure[1].lower() in _SENTENCE_TAGS | _PARAGRAPH_TAGS:
                yield number, None
        elif not line or line.startswith("-DOCSTART-"):
            if not found & _SENTENCE_TAGS:
                yield number, None
        elif not (is_comment(line) or (counting is not None and line[0] == "#")):
            cells = _cells(line)
            if len(cells) <= word:
                raise file.fault(
                    number, f"{shorten(line)} has no column {word + 1}; mend it, or give --column"
                )
            own = "" if counting is None or len(cells) <= counting else cells[counting]
            has_entity = unescape and ";" in cells[word]
            form = one_token(visible(html.unescape(cells[word])) if has_entity else cells[word])
            if (own == "1" and not gaps) or (by_stops and ends.begins(form)):
                yield number, None
            if form and (own.isdecimal() or not ROW_ID.fullmatch(own)):
                has_tag = tag is not None and len(cells) > tag and cells[tag] != "_"
                yield number, (form, one_token(cells[tag]) if tag and has_tag else None)


def read_columns(file: File, vertical: bool = False) -> Iterator[Entry]:
    """Sentences end at blank lines, ``</s>`` or a word numbered 1; failing all, at full stops."""
    return _sentences(_column_words(file._replace(text=_without_mecab(file.text)), vertical))


def _negra_entry(file: File, first: int, rows: list[tuple[int, list[str]]]) -> Entry:
    """Version 4 has a lemma after the word, and so its parent in the sixth column."""
    shift = 0 if all(row[4].isdecimal() for _, row in rows) else 1
    words, parents, phrases = list[Word](), list[str](), dict[str, tuple[str, str]]()
    for number, row in rows:
        if len(row) < 5 + shift:
            raise file.fault(number, "this row has no parent; mend it, or give --format")
        if re.fullmatch(r"#[5-9][0-9][0-9]", row[0]):
            phrases[row[0][1:]] = row[1 + shift], row[4 + shift]
        else:
            words.append((one_token(row[0]), row[1 + shift]))
            parents.append(row[4 + shift])
    try:
        tree = continuous_tree("VROOT", words, parents, phrases) if file.trees and words else None
    except InputError as error:
        raise file.fault(first, str(error)) from None
    return Entry(first, words, tree)


def read_negra(file: File) -> Iterator[Entry]:
    first, rows, in_table = 0, list[tuple[int, list[str]]](), False
    for number, raw in file.lines():
        line = raw.partition("%%")[0].strip()
        key = line[:4]
        if key in ("#BOT", "#EOT"):
            in_table = key == "#BOT"
        elif key == "#BOS" and not first:
            first, rows = number, []
        elif key == "#EOS" and first:
            if (entry := _negra_entry(file, first, rows)).words:
                yield entry
            first = 0
        elif first and key != "#BOS" and len(row := _cells(line)) >= 5:
            rows.append((number, row))
        elif line and not in_table and not line.startswith("#FORMAT"):
            raise file.fault(
                number,
                f"{shorten(line)} is no row of five columns between #BOS and #EOS; mend it, or "
                "give --format",
            )
    if first:
        raise file.fault(first, "this sentence has no #EOS; add it")
