"""From a file, a folder, standard input or an NLTK corpus to sentences as they are written."""

import gc
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from nltk import Tree
from nltk.corpus.reader import PlaintextCorpusReader

from nltk_bgi._errors import InputError, one_of, warn
from nltk_bgi._files import read_bytes, read_stream
from nltk_bgi._text import decode_as_written, visible, with_newlines
from nltk_bgi.corpus.formats import brackets, chat
from nltk_bgi.corpus.formats.binary import is_workbook, refuse_binary
from nltk_bgi.corpus.formats.entry import Entry, File, TableRow
from nltk_bgi.corpus.formats.fieldwork.tiers import MissingTierError
from nltk_bgi.corpus.formats.sniffing import are_single_words, most
from nltk_bgi.corpus.formats.tables.separated import read_separated
from nltk_bgi.corpus.formats.tables.workbooks import read_workbook
from nltk_bgi.corpus.reading import format_warnings
from nltk_bgi.corpus.reading.detection import detect
from nltk_bgi.corpus.reading.installed import Installed, is_reader, open_corpus
from nltk_bgi.corpus.reading.readers import FORMATS, READERS, RUNNING, TABLES, TIERED, UNTOKENISED
from nltk_bgi.corpus.reading.running_text import warn_if_running_text
from nltk_bgi.corpus.tokenizing import TREEBANK, WORDPUNCT, ProseTokenizer
from nltk_bgi.corpus.words import Word, untagged

_VERSE_RANGE = re.compile(r"(?m)^[ \t]*<range>[ \t]*$")  # A verse that the one before includes.
_NOT_CORPUS = re.compile(
    r"(?i)(read_?me|licen[cs]e|copying|copyright|notice|change(log|s)|citation|contents|authors"
    r"|contributing|manifest|makefile|md5sums?)([-_.].*)?|cats\.txt|categories\.txt|stats\.xml"
    r"|eval\.log|0metadata\.cdc|thumbs\.db|desktop\.ini|~\$.*"
    r"|.*\.(pfsx?|eaf\.[0-9]+|typ|lng|prj|wav|mp[34g]|flac|mov)"  # Beside ELAN's and Toolbox's.
)


class Located(NamedTuple):
    """A sentence as its file has it."""

    file: str
    line: int
    format: str
    words: list[Word]
    tree: Tree | None
    row: TableRow | None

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
    tier: str | Sequence[str] = ()
    tags: bool = False  # Whether tags are wanted, where they lie in a tier of their own.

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
        if self.format or self.encoding or self.column or self.speakers or self.tier:
            raise InputError(
                f"NLTK reads {name} itself; drop --format, --encoding, --column, --speakers "
                "and --tier"
            )
        installed = Installed(reader, name, self.trees is not False)
        if isinstance(reader, PlaintextCorpusReader):
            self.tokenizer = WORDPUNCT
        return installed.files([*filter(None, listed.split(",")), *self.fileids])

    def _opened(self, name: str, data: bytes) -> tuple[File, str]:
        """The file's text, and its format. A workbook has no text."""
        given = [self.speakers] if isinstance(self.speakers, str) else self.speakers
        speakers = tuple(re.findall(r"[^\s,*:]+", " ".join(map(str, given))))
        tiers = self.tier if isinstance(self.tier, list | tuple) else [self.tier]
        file = File(name, "", self.column, speakers, tiers=tuple(map(str, tiers)), tags=self.tags)
        if is_workbook(data) and self.format not in (None, "excel", "prose"):
            raise InputError(f"{name}: an Excel workbook; give --format excel, or no --format")
        if is_workbook(data):
            return file, "excel"
        refuse_binary(data, name)
        if self.format == "excel":
            raise InputError(f"{name}: no Excel workbook; give no --format")
        written = decode_as_written(data, name, self.encoding)
        text = visible(with_newlines(written))
        if "<range>" in text and "</range>" not in text:
            text = _VERSE_RANGE.sub("", text)
        kind = self._kind(file := file._replace(text=text))
        keeps_cells = kind in TABLES and (self.whole_rows or self.by_word is not False)
        trees = kind != "conllu" if self.trees is None else self.trees
        return file._replace(trees=trees, written=written if keeps_cells else ""), kind

    def _kind(self, file: File) -> str:
        """The format of the file itself, which for prose may be a table or have tiers."""
        kind = self.format or detect(file.text, file.name)
        if self.trees and not self.format and kind == "text":
            kind = "trees" if brackets.opens_with_bracket(file.text) else kind
        if kind in ("prose", "markup"):
            found = detect(file.text, file.name)
            within = (*UNTOKENISED, "flex", "subtitles") if kind == "prose" else ()
            kind = found if found == "tei" or found in within else kind
        if self.column is None or kind in (*TABLES, "conll", "vertical"):
            return kind
        if kind == "conllu" and not self.format:
            return "conll"
        if self.format not in (None, "prose") or kind in (*TIERED, "tei", "subtitles"):
            raise InputError(f"{file.name}: --column is for tables, not the format {kind}; drop it")
        return "tsv" if "\t" in file.text.lstrip().partition("\n")[0] else "csv"

    def _tokenised(self, entries: list[Entry], prose: ProseTokenizer, name: str) -> Iterator[Entry]:
        lines = [prose.sentences(" ".join(word for word, _ in entry.words)) for entry in entries]
        if self.format != "prose":
            warn_if_running_text(name, [entry.line for entry in entries], lines)
        for entry, found in zip(entries, lines, strict=True):
            whole = [[token for tokens in found for token in tokens]]
            for tokens in (
                found if found and self.format == "prose" and not self.whole_rows else whole
            ):
                yield entry._replace(words=untagged(tokens))

    def _doubt(self, file: File, kind: str, entries: list[Entry]) -> str | None:
        sentences = [[word for word, _ in entry.words] for entry in entries[:200] if entry.words]
        doubt = None
        if kind in ("text", "tagged", "prose", "markup"):
            doubt = format_warnings.doubt_about_file(file, kind)
        elif kind == "vertical":
            doubt = format_warnings.doubt_about_lines([word for own in sentences for word in own])
        elif kind in TABLES:
            doubt = format_warnings.doubt_about_lines([" ".join(own) for own in sentences])
            doubt = doubt and f"its column {doubt.partition(';')[0]}; clean it, or choose another"
        if not self.characters and kind in ("text", *UNTOKENISED, *RUNNING):
            doubt = doubt or format_warnings.doubt_about_spaces(sentences)
        if kind == "text" and not self.format:
            return doubt or format_warnings.doubt_about_text(
                file.text, bool(self.tokenizer), self.characters
            )
        if doubt or self.characters or kind not in UNTOKENISED:
            return doubt
        if kind in TABLES and self.by_word is False and are_single_words(sentences):
            return (
                "has one token a row, so each is a sentence; give --column the sentences' column, "
                "or --characters for the structure of words"
            )
        is_raw = not self.tokenizer and not self.by_word
        return (
            format_warnings.doubt_about_tokens([s for s in sentences if len(s) > 1])
            if is_raw
            else None
        )

    def _entries(self, file: File, kind: str, data: bytes, prose: ProseTokenizer) -> list[Entry]:
        if kind in RUNNING:
            entries = list(RUNNING[kind](file, prose))
        elif kind in READERS:
            entries = list(READERS[kind](file))
        elif kind == "excel":
            entries = list(read_workbook(file, data, bool(self.by_word)))
        else:
            entries = list(read_separated(file, kind, bool(self.by_word)))
        if doubt := self._doubt(file, kind, entries):
            warn(f"{file.name}: {doubt}")
        if kind in TABLES and self.by_word is not False:
            filled = (len(entry.words) == 1 for entry in entries if entry.words)
            if self.by_word or (len(entries) > 1 and most(filled, 0.7)):
                return entries
        is_raw = kind in UNTOKENISED or (kind == "text" and not self.format)
        if is_raw and self.tokenizer and not any(tag for e in entries for _, tag in e.words):
            entries = list(self._tokenised(entries, prose, file.name))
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
        if self.format in ("prose", "markup"):
            self.tokenizer = self.tokenizer or TREEBANK
        prose = ProseTokenizer(
            self.tokenizer or TREEBANK, bool(self.tokenizer) and self.format not in RUNNING
        )
        speakers, heard = tuple[str, ...](), set[str]()
        lacking, has_tier = list[MissingTierError](), False
        for name, data in self._contents():
            file, kind = self._opened(name, data)
            if (speakers := file.speakers) and kind != "chat":
                raise InputError(f"{name}: --speakers is for CHAT transcripts, not {kind}; drop it")
            if file.tiers and kind not in TIERED:
                raise InputError(f"{name}: --tier is for {', '.join(TIERED)}, not {kind}; drop it")
            heard |= chat.speakers_in(file) if speakers else set()
            try:
                yield name, kind, self._entries(file, kind, data, prose)
                has_tier = True
            except MissingTierError as error:
                lacking.append(error)
        if lacking and not has_tier:
            raise InputError(str(lacking[0]))
        if lacking:
            warn(f"{len(lacking)} file(s) without the tier passed over, such as {lacking[0]}")
        self.tokenizer = self.tokenizer or TREEBANK * prose.was_used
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
