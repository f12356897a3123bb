"""``read_corpus``: from a file, a folder, standard input or an NLTK corpus to sentences."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError, one_of, warn, whole_number
from nltk_bgi._files import decode, read_bytes, read_stream
from nltk_bgi._types import FilePath
from nltk_bgi.corpus.formats.detection import FORMATS, Entry, detect, read_format
from nltk_bgi.corpus.installed import read_installed
from nltk_bgi.corpus.preprocessing import Preprocessing, Word, tree_words
from nltk_bgi.corpus.sentences import MAX_LENGTH, check_length


class Corpus(list[Any]):
    """A list of sentences that knows how it was read, so that a trainer can record it."""

    def __init__(
        self,
        sentences: Iterable[Any] = (),
        format: str = "text",
        preprocessing: Preprocessing | None = None,
    ) -> None:
        super().__init__(sentences)
        self.format = format
        self._preprocessing = preprocessing or Preprocessing()

    def __add__(self, other: list[Any]) -> "Corpus":
        return Corpus(super().__add__(other), self.format, self._preprocessing)

    def copy(self) -> "Corpus":
        return self[:]

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return (
            Corpus(found, self.format, self._preprocessing) if isinstance(index, slice) else found
        )


def preprocessing_of(sentences: object, otherwise: Preprocessing | None = None) -> Preprocessing:
    read = sentences._preprocessing if isinstance(sentences, Corpus) else Preprocessing()
    return otherwise if otherwise and read == Preprocessing() else read


class Located(NamedTuple):
    """A sentence as its file has it."""

    where: str
    format: str
    words: list[Word]
    tree: Tree | None


class Source(NamedTuple):
    path: FilePath
    format: str | None = None
    encoding: str | None = None
    column: str | int | None = None
    fileids: Sequence[str] = ()

    def _contents(self) -> Iterator[tuple[str, bytes]]:
        name = os.fspath(self.path)
        if name == "-":
            yield "<stdin>", read_stream(sys.stdin.buffer, "<stdin>")
        elif name and os.path.isdir(name):
            for path in sorted(Path(name).rglob("*")):
                if path.is_file() and not any(p[0] == "." for p in path.relative_to(name).parts):
                    yield str(path), read_bytes(path)
        else:
            yield name, read_bytes(name)

    def _files(self) -> Iterator[tuple[str, str, Iterable[Entry]]]:
        if isinstance(self.path, str) and self.path.startswith("nltk:"):
            if self.format or self.encoding or self.column:
                raise InputError(
                    f"NLTK reads {self.path} itself; drop --format, --encoding and --column"
                )
            name, _, listed = self.path.removeprefix("nltk:").partition(":")
            yield from read_installed(name, [*filter(None, listed.split(",")), *self.fileids])
            return
        if self.fileids:
            raise InputError(
                f"{self.path}: file ids are for nltk:NAME corpora; name the file itself"
            )
        for name, data in self._contents():
            text = decode(data, name, self.encoding)
            kind = self.format or detect(text, name)
            if self.column is not None and kind not in ("csv", "tsv"):
                if self.format:
                    raise InputError(
                        f"--column is for tables, not --format {kind}; drop one of them"
                    )
                kind = "tsv" if "\t" in text.lstrip().partition("\n")[0] else "csv"
            yield name, kind, read_format(text, name, kind, self.column)

    def read(self) -> list[Located]:
        if not isinstance(self.path, str | os.PathLike):
            raise InputError(
                f"the corpus is a {type(self.path).__name__}; give a path or nltk:NAME"
            )
        if self.format is not None:
            one_of("format", self.format, FORMATS)
        found = []
        for name, kind, entries in self._files():
            for line, sentence in entries:
                if isinstance(sentence, Tree):
                    found.append(Located(f"{name}:{line}", kind, tree_words(sentence), sentence))
                else:
                    found.append(Located(f"{name}:{line}", kind, sentence, None))
        if not found:
            name = "<stdin>" if self.path == "-" else os.fspath(self.path)
            raise InputError(f"{name}: empty, with no sentence; give text with a sentence a line")
        return found


def require_tags(located: Sequence[Located]) -> None:
    for sentence in located:
        if any(tag is None for _, tag in sentence.words):
            raise InputError(
                f"{sentence.where}: --tags needs a tag on every word, and this {sentence.format} "
                "lacks some; drop --tags, or give word/TAG text, trees or CoNLL-U"
            )


def prepare(
    located: Sequence[Located], preprocessing: Preprocessing, max_length: int, trees: bool = False
) -> Corpus:
    corpus = Corpus([], ", ".join(dict.fromkeys(s.format for s in located)), preprocessing)
    emptied = []
    for sentence in located:
        tokens = preprocessing.tokens(sentence.words)
        check_length(len(tokens), max_length, sentence.where)
        if trees and sentence.tree is None:
            raise InputError(
                f"{sentence.where}: this is {sentence.format}, with no brackets; give trees"
            )
        if tokens:
            corpus.append(preprocessing.tree(sentence.tree) if trees else tokens)
        else:
            emptied.append(sentence.where)
    if not corpus:
        raise InputError(
            f"{emptied[0]}: nothing is left but punctuation or traces; give other text"
        )
    if emptied:
        warn(f"{emptied[0]}: {len(emptied)} sentence(s) of only punctuation or traces passed over")
    return corpus


def read_corpus(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    column: str | int | None = None,
    fileids: str | Sequence[str] = (),
    tags: bool = False,
    lower: bool = False,
    punctuation: bool = True,
    trees: bool = False,
    max_length: int = MAX_LENGTH,
) -> Corpus:
    """Read a file, a folder, ``"-"`` or ``"nltk:NAME"`` into a list of token lists.

    The format is detected unless given, and the list's ``format`` attribute reports it. With
    ``trees=True`` the sentences are cleaned ``nltk.Tree`` objects. See ``docs/corpora.md``.
    """
    whole_number("max_length", max_length)
    files = [fileids] if isinstance(fileids, str) else fileids
    located = Source(path, format, encoding, column, files).read()
    if tags:
        require_tags(located)
    return prepare(
        located, Preprocessing(bool(tags), bool(lower), bool(punctuation)), max_length, trees
    )
