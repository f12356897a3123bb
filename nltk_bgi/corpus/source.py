"""From a file, a folder, standard input or an NLTK corpus to sentences as they are written."""

import gc
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from nltk import Tree
from nltk.corpus.reader import PlaintextCorpusReader

from nltk_bgi._errors import InputError, one_of, warn
from nltk_bgi._files import read_bytes, read_stream
from nltk_bgi._text import decode, visible
from nltk_bgi.corpus.formats import brackets, chat, conllu, lines, rows, tables
from nltk_bgi.corpus.formats.detection import (
    are_single_words,
    detect,
    doubt_about_text,
    doubt_about_tokens,
    is_unsegmented,
)
from nltk_bgi.corpus.formats.entry import Entry, File, Row, Word, most, untagged
from nltk_bgi.corpus.formats.prose import read_markup, read_prose
from nltk_bgi.corpus.installed import Installed, is_reader, open_corpus
from nltk_bgi.corpus.tokenizing import TREEBANK, WORDPUNCT, Prose

_READERS: dict[str, Callable[[File], Iterator[Entry]]] = {
    "text": lines.read_text,
    "tagged": lines.read_tagged,
    "trees": brackets.read_trees,
    "unlabelled": partial(brackets.read_trees, labelled=False),
    "conllu": conllu.read_conllu,
    "conll": rows.read_columns,
    "vertical": partial(rows.read_columns, vertical=True),
    "negra": rows.read_negra,
    "chat": chat.read_chat,
    "jsonl": tables.read_json_lines,
}
_RUNNING = {"prose": read_prose, "markup": read_markup}
TABLES = ("csv", "tsv", "jsonl")
FORMATS = (*_READERS, "csv", "tsv", *_RUNNING)

_NOT_CORPUS = re.compile(
    r"(?i)(read_?me|licen[cs]e|copying|copyright|notice|change(log|s)|citation|contents|authors"
    r"|contributing|manifest|makefile|md5sums?)([-_.].*)?|cats\.txt|categories\.txt|stats\.xml"
    r"|eval\.log|0metadata\.cdc|thumbs\.db|desktop\.ini"
)


class Located(NamedTuple):
    """A sentence as its file has it."""

    file: str
    line: int
    format: str
    words: list[Word]
    tree: Tree | None
    row: Row | None

    @property
    def where(self) -> str:
        return f"{self.file}:{self.line}"


@contextmanager
def no_collection() -> Iterator[None]:
    """Reading makes no cycles, and the collector would go over a large corpus again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _folder_files(folder: str) -> list[Path]:
    inner = (path.relative_to(folder) for path in sorted(Path(folder).rglob("*")) if path.is_file())
    shown = [path for path in inner if not any(p[0] == "." or p == "__MACOSX" for p in path.parts)]
    if passed := [str(path) for path in shown if _NOT_CORPUS.fullmatch(path.name)]:
        listed = ", ".join(passed[:5]) + " ..." * (len(passed) > 5)
        warn(f"{folder}: passed over {listed}; to read such a file, name it itself")
    return [Path(folder, path) for path in shown if str(path) not in passed]


@dataclass
class Source:
    path: Any
    format: str | None = None
    encoding: str | None = None
    column: str | int | None = None
    fileids: Sequence[str] = ()
    speakers: str | Sequence[str] = ()
    trees: bool | None = False  # Whether trees are needed; None to keep any that are written.
    characters: bool = False  # Whether words will be split into characters.
    tokenizer: str = ""  # A model's, for plain lines and cells; afterwards, the one that was used.
    whole_rows: bool = False  # Keep blank lines, and let no line or row be several sentences.
    by_word: bool | None = False  # Whether a table has a word a row; None if it may have.

    def _contents(self) -> Iterator[tuple[str, bytes]]:
        name = os.fspath(self.path)
        if name == "-":
            yield "<stdin>", read_stream(sys.stdin.buffer, "<stdin>")
        elif name and os.path.isdir(name):
            yield from ((str(path), read_bytes(path)) for path in _folder_files(name))
        else:
            yield name, read_bytes(name)

    def _installed(self) -> Iterator[tuple[str, str, Iterable[Entry]]]:
        reader, name, listed = self.path, "the corpus", ""
        if isinstance(self.path, str):
            name, _, listed = self.path.removeprefix("nltk:").partition(":")
            reader, name = open_corpus(name), f"nltk:{name}"
        if self.format or self.encoding or self.column or self.speakers:
            raise InputError(
                f"NLTK reads {name} itself; drop --format, --encoding, --column and --speakers"
            )
        installed = Installed(reader, name, self.trees is not False)
        if isinstance(reader, PlaintextCorpusReader):
            self.tokenizer = WORDPUNCT
        return installed.files([*filter(None, listed.split(",")), *self.fileids])

    def _kind(self, file: File) -> str:
        """The format of the file itself, which for prose may be a table."""
        kind = self.format or detect(file.text, file.name)
        if self.trees and not self.format and kind == "text":
            kind = "trees" if brackets.opens_with_bracket(file.text) else kind
        if kind == "prose" and (found := detect(file.text, file.name)) in TABLES:
            return found
        if self.column is None or kind in (*TABLES, "conll", "vertical"):
            return kind
        if kind == "conllu" and not self.format:
            return "conll"
        if self.format not in (None, "prose"):
            raise InputError(f"--column is for tables, not --format {kind}; drop one of them")
        return "tsv" if "\t" in file.text.lstrip().partition("\n")[0] else "csv"

    def _tokenised(self, entries: Iterable[Entry], prose: Prose) -> Iterator[Entry]:
        for entry in entries:
            found = prose.sentences(" ".join(word for word, _ in entry.words))
            whole = [[token for tokens in found for token in tokens]]
            for tokens in (
                found if found and self.format == "prose" and not self.whole_rows else whole
            ):
                yield entry._replace(words=untagged(tokens))

    def _doubt(self, file: File, kind: str, entries: list[Entry]) -> str | None:
        if self.characters or (self.format and kind not in (*TABLES, "prose")):
            return None
        if kind == "text":
            return doubt_about_text(file.text, raw_is_fine=bool(self.tokenizer))
        sentences = [[word for word, _ in entry.words] for entry in entries[:200] if entry.words]
        if kind in (*TABLES, "prose") and is_unsegmented([w for own in sentences for w in own]):
            return "looks unsegmented; put spaces between the words, or give --characters"
        if kind in TABLES and self.by_word is False and are_single_words(sentences):
            return (
                "has one token a row, so each is a sentence; give --column the sentences' column, "
                "or --characters for the structure of words"
            )
        is_raw = kind in TABLES and not self.tokenizer and not self.by_word
        return doubt_about_tokens([own for own in sentences if len(own) > 1]) if is_raw else None

    def _entries(self, file: File, kind: str, prose: Prose) -> list[Entry]:
        if kind in _RUNNING:
            entries = list(_RUNNING[kind](file, prose))
        elif kind in _READERS:
            entries = list(_READERS[kind](file))
        else:
            entries = list(tables.read_table(file, kind, bool(self.by_word)))
        if doubt := self._doubt(file, kind, entries):
            warn(f"{file.name}: {doubt}")
        if kind in TABLES and self.by_word is not False:
            filled = (len(entry.words) == 1 for entry in entries if entry.words)
            if self.by_word or (len(entries) > 1 and most(filled, 0.7)):
                return entries
        is_raw = kind in TABLES or (kind == "text" and not self.format)
        if is_raw and self.tokenizer and not any(tag for e in entries for _, tag in e.words):
            entries = list(self._tokenised(entries, prose))
        if self.whole_rows:
            return entries
        if empty := [entry.line for entry in entries if entry.row and not entry.words]:
            warn(
                f"{file.name}:{empty[0]}: {len(empty)} row(s) have no sentence and were passed over"
            )
        return [entry._replace(row=None) for entry in entries if entry.words]

    def _files(self) -> Iterator[tuple[str, str, Iterable[Entry]]]:
        if self.fileids:
            raise InputError(
                f"{self.path}: file ids are for nltk:NAME corpora; name the file itself"
            )
        given = [self.speakers] if isinstance(self.speakers, str) else self.speakers
        speakers = tuple(re.findall(r"[^\s,*:]+", " ".join(map(str, given))))
        if self.format in _RUNNING:
            self.tokenizer = self.tokenizer or TREEBANK
        prose, heard = Prose(self.tokenizer, quiet=self.format not in _RUNNING), set[str]()
        for name, data in self._contents():
            text = visible(decode(data, name, self.encoding))
            file = File(name, text, self.column, speakers)
            kind = self._kind(file)
            file = file._replace(trees=kind != "conllu" if self.trees is None else self.trees)
            if speakers and kind != "chat":
                raise InputError(f"{name}: --speakers is for CHAT transcripts, not {kind}; drop it")
            heard |= chat.speakers_in(file) if speakers else set()
            yield name, kind, self._entries(file, kind, prose)
        for code in speakers:
            if code.upper() not in map(str.upper, heard):
                raise InputError(
                    f"{self.path}: nobody is called {code}; give --speakers some of "
                    f"{', '.join(sorted(heard))}"
                )

    def read(self) -> list[Located]:
        by_nltk = is_reader(self.path) or (isinstance(self.path, str) and self.path[:5] == "nltk:")
        if not by_nltk and not isinstance(self.path, str | os.PathLike):
            raise InputError(
                f"the corpus is a {type(self.path).__name__}; give a path, nltk:NAME or a reader"
            )
        if self.format is not None:
            one_of("format", self.format, FORMATS)
        with no_collection():
            found = [
                Located(name, entry.line, kind, *entry[1:])
                for name, kind, entries in (self._installed() if by_nltk else self._files())
                for entry in entries
            ]
        if not any(sentence.words for sentence in found):
            name = "the corpus" if is_reader(self.path) else os.fspath(self.path)
            name = "<stdin>" if name == "-" else name
            raise InputError(f"{name}: empty, with no sentence; give text with a sentence a line")
        if len(kinds := {sentence.format: sentence.file for sentence in found}) > 1:
            listed = ", ".join(f"{name} as {kind}" for kind, name in kinds.items())
            warn(f"the files are of several formats, such as {listed}; check that all are corpus")
        return found
