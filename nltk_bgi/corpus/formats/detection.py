"""Corpus formats: telling them apart, and reading each into words or trees with line numbers."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

import conllu
from conllu.exceptions import ParseException
from nltk import Tree
from nltk.tokenize import NLTKWordTokenizer
from nltk.tokenize.punkt import PunktParameters, PunktSentenceTokenizer, PunktTokenizer

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi.corpus.preprocessing import Word
from nltk_bgi.corpus.treebank import MAX_DEPTH

FORMATS = ("text", "prose", "tagged", "trees", "conllu", "csv", "tsv")
Entry = tuple[int, list[Word] | Tree]  # A sentence and the line on which it begins.

_BY_SUFFIX = {".mrg": "trees", ".ptb": "trees", ".conllu": "conllu", ".csv": "csv", ".tsv": "tsv"}
_TREE_TOKEN = re.compile(r"[()]|[^\s()]+")
_TREE_COMMENT = re.compile(r"^(?:\*x\*|#|;;).*", re.MULTILINE)
_TREE_OPENING = re.compile(r"\s*\((?:\s*\()*[^\s()]+\s+[^\s)]")
_TAGGED = re.compile(r".+/[^/]+")
_CONLLU_ROW = re.compile(r"\d+(?:[-.]\d+)?(?:\t[^\t]*){9}")
_TEXT_COLUMNS = ("sentence", "sentences", "text", "tokens", "utterance")
_ABBREVIATIONS = {"mr", "mrs", "ms", "dr", "prof", "st", "jr", "vs", "e.g", "i.e", "inc", "u.s"}


def _looks_like_trees(text: str) -> bool:
    body = _TREE_COMMENT.sub("", text[:100_000])
    if not _TREE_OPENING.match(body):
        return False
    margin = [line.strip() for line in body.split("\n") if line[:1].strip()]
    opened = sum(line[0] in "()" for line in margin)
    return opened > len(margin) / 2 or not margin


def detect(text: str, name: str) -> str:
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    lines = [line.strip() for line in text[:100_000].split("\n") if line.strip()]
    if _CONLLU_ROW.fullmatch(next((line for line in lines if line[0] != "#"), "")):
        return "conllu"
    if _looks_like_trees(text):
        return "trees"
    tokens = [token for line in lines for token in line.split()]
    # A token or two, such as and/or, are too little to go by unless the tags are capitals.
    likely = tokens if len(tokens) > 2 else [token for token in tokens if not token.islower()]
    tagged = sum(bool(_TAGGED.fullmatch(token)) for token in likely)
    return "tagged" if tagged > 0.7 * len(tokens) else "text"


def _words(tokens: list[str]) -> list[Word]:
    return [(token, None) for token in tokens]


def read_text(text: str) -> Iterator[Entry]:
    for number, line in enumerate(text.split("\n"), 1):
        if tokens := line.split():
            yield number, _words(tokens)


def _sentence_splitter() -> PunktSentenceTokenizer:
    try:
        return PunktTokenizer()
    except LookupError:
        warn(
            "NLTK's English sentence model is not installed, so only common abbreviations are "
            "known; to get it, run: python -m nltk.downloader punkt_tab"
        )
    parameters = PunktParameters()
    parameters.abbrev_types = set(_ABBREVIATIONS)
    return PunktSentenceTokenizer(parameters)


def read_prose(text: str) -> Iterator[Entry]:
    splitter, tokenizer, line = _sentence_splitter(), NLTKWordTokenizer(), 1
    for paragraph in re.split(r"(\n\s*\n)", text):
        for sentence in splitter.tokenize(" ".join(paragraph.split())):
            yield line, _words(tokenizer.tokenize(sentence))
        line += paragraph.count("\n")


def read_tagged(text: str, name: str) -> Iterator[Entry]:
    for number, line in enumerate(text.split("\n"), 1):
        words: list[Word] = []
        for token in line.split():
            if not _TAGGED.fullmatch(token):
                raise InputError(
                    f"{name}:{number}: {shorten(token)} is not word/TAG; give it a tag, or read "
                    "the file with --format text"
                )
            word, _, tag = token.rpartition("/")
            words.append((word, tag))
        if words:
            yield number, words


def read_trees(text: str, name: str) -> Iterator[Entry]:
    def fault(line: int, problem: str) -> InputError:
        return InputError(f"{name}:{line}: {problem}; mend the brackets, or use --format text")

    stack: list[Tree] = []
    opened_on, awaiting_label = 0, False
    for number, line in enumerate(text.split("\n"), 1):
        for token in _TREE_TOKEN.findall(line) if stack or not _TREE_COMMENT.match(line) else ():
            if token == "(":
                opened_on = opened_on if stack else number
                stack.append(Tree("", []))
                if len(stack) > MAX_DEPTH:
                    raise fault(opened_on, f"this tree is over {MAX_DEPTH} levels deep")
            elif not stack:
                raise fault(number, f"unbalanced brackets: {shorten(token)} is outside any tree")
            elif token == ")":
                node = stack.pop()
                if not len(node):
                    raise fault(number, f"the bracket ({node.label()}) holds no word")
                if stack:
                    stack[-1].append(node)
                else:
                    yield opened_on, node
            elif awaiting_label:
                stack[-1].set_label(token)
            else:
                stack[-1].append(token)
            awaiting_label = token == "("
    if stack:
        raise fault(opened_on, "unbalanced brackets: the tree that begins here is never closed")


def _conllu_word(line: str, where: str) -> Word | None:
    """None for a multiword token's range and for an empty node."""
    try:
        if not _CONLLU_ROW.fullmatch(line):
            raise ParseException("it needs a number and nine more columns, between tabs")
        # The library also splits columns at two spaces, which a form may hold.
        row = conllu.parse(re.sub(" +", " ", line), fields=("id", "form", "lemma", "upos", "xpos"))[
            0
        ][0]
    except (ParseException, ValueError) as error:
        raise InputError(
            f"{where}: not a CoNLL-U row ({error}); mend it, or give --format"
        ) from None
    if not isinstance(row["id"], int):
        return None
    if not row["form"].strip():
        raise InputError(f"{where}: the word's form is empty; fill in the second column")
    tags = [tag for tag in (row.get("upos"), row.get("xpos")) if tag and tag != "_"]
    return "_".join(row["form"].split()), tags[0] if tags else None


def read_conllu(text: str, name: str) -> Iterator[Entry]:
    words: list[Word] = []
    first = 0
    for number, raw in enumerate([*text.split("\n"), ""], 1):
        line = raw.strip()
        if words and (not line or line.startswith(("1\t", "1-"))):
            yield first, words
            words = []
        if line and line[0] != "#" and (word := _conllu_word(line, f"{name}:{number}")):
            first = first if words else number
            words.append(word)


def _table_rows(text: str, name: str, delimiter: str) -> list[tuple[int, list[str]]]:
    def parse(quoting: Any) -> list[tuple[int, list[str]]]:
        rows, reader = (
            [],
            csv.reader(io.StringIO(text), delimiter=delimiter, strict=True, quoting=quoting),
        )
        try:
            for row in reader:
                if any(cell.strip() for cell in row) and not row[0].startswith("sep="):
                    rows.append((reader.line_num, [cell.strip() for cell in row]))
        except csv.Error as error:
            raise InputError(f"{name}:{reader.line_num}: {error}; mend the row's quotes") from None
        return rows

    if delimiter != "\t":
        return parse(csv.QUOTE_MINIMAL)
    # Many programs write TSV with no quoting, so a quote may open a sentence.
    opened = re.findall(r'(?:^|(?<=\t))"[^\t\n]*', text, re.MULTILINE)
    if all(re.fullmatch(r'"(?:[^"]|"")*"', cell) for cell in opened):
        return parse(csv.QUOTE_MINIMAL)
    rows = parse(csv.QUOTE_NONE)
    ragged = len({len(row) for _, row in rows}) > 1  # As when a quoted cell holds a line break.
    return parse(csv.QUOTE_MINIMAL) if ragged else rows


def _delimiter(text: str, kind: str) -> str:
    if declared := re.match(r"sep=([,;\t|])\n", text):
        return declared[1]
    default = "\t" if kind == "tsv" else ","
    lines = [re.sub('"[^"]*"', "", line) for line in text[:20_000].split("\n")[:20] if line.strip()]
    for mark in (default, ";", "\t", ",", "|"):
        if lines and (mark in lines[0] or all(mark in line for line in lines[1:] or [""])):
            header = any(cell.strip().lower() in _TEXT_COLUMNS for cell in lines[0].split(mark))
            if mark in lines[0] or not header:
                return mark
    return default


def _find_column(
    rows: list[tuple[int, list[str]]], name: str, column: str | int | None
) -> tuple[int, int]:
    """The header's place among the rows (-1 if there is none), and the column's in a row."""
    wanted = _TEXT_COLUMNS if column is None else (str(column).strip().lower(),)
    for place, (_, row) in enumerate(rows[:10]):
        if found := [index for index, cell in enumerate(row) if cell.lower() in wanted]:
            if len(found) == 1:
                return place, found[0]
            break
    header = rows[0][1]
    if str(column).isdecimal() and 1 <= int(str(column)) <= len(header):
        index = int(str(column)) - 1
        return (0 if header[index].lower() in _TEXT_COLUMNS else -1), index
    names = ", ".join(shorten(cell, 20) for cell in header[:10])
    raise InputError(
        f"{name}:{rows[0][0]}: cannot tell which column holds the sentences ({names}); give "
        "--column with its name, or with its number if the file has no header"
    )


def read_table(text: str, name: str, kind: str, column: str | int | None) -> Iterator[Entry]:
    if not (rows := _table_rows(text, name, _delimiter(text, kind))):
        return
    header, index = _find_column(rows, name, column)
    titles, empty = rows[max(header, 0)][1], []
    for number, row in rows[header + 1 :]:
        if len(row) <= index or any(row[len(titles) :]):
            raise InputError(
                f"{name}:{number}: {len(row)} cells where the first row has {len(titles)}; put "
                "quotes around a cell that holds the separator"
            )
        if header >= 0 and row == titles:
            continue
        if row[index]:
            yield number, _words(row[index].split())
        else:
            empty.append(number)
    if empty:
        warn(f"{name}:{empty[0]}: {len(empty)} row(s) have no sentence and were passed over")


def read_format(text: str, name: str, kind: str, column: str | int | None) -> Iterator[Entry]:
    if kind in ("csv", "tsv"):
        return read_table(text, name, kind, column)
    if kind in ("text", "prose"):
        return read_text(text) if kind == "text" else read_prose(text)
    return {"tagged": read_tagged, "trees": read_trees, "conllu": read_conllu}[kind](text, name)
