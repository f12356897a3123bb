"""NLTK's corpus readers, and the corpora that its downloader installs."""

import contextlib
import fnmatch
import html
import importlib
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from nltk import Tree
from nltk.corpus.reader import AlpinoCorpusReader, ConllCorpusReader, CorpusReader
from nltk.corpus.util import LazyCorpusLoader

from nltk_bgi._errors import InputError, InputWarning, shorten, warn
from nltk_bgi.corpus.formats.dialects import Dialect, Node
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.prose import read_prose
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.corpus.tokenizing import WORDPUNCT, ProseTokenizer
from nltk_bgi.corpus.treebank import continuous_tree
from nltk_bgi.corpus.words import Word, one_token

_NODE = re.compile(r'<node\s((?:[^>"]|"[^"]*")*?)(/?)>|</node>')
_SAMPLE_TREES = 300


def is_reader(value: object) -> bool:
    return issubclass(type(value), LazyCorpusLoader | CorpusReader)


def _missing(name: str) -> InputError:
    package = name.removeprefix("nltk:")
    package = "treebank" if package.startswith("treebank_") else package
    return InputError(
        f"{name} needs data that is not installed; get it with: python -m nltk.downloader {package}"
    )


def open_corpus(name: str) -> Any:
    # The attribute `nltk.corpus` can be a lazy stand-in for the module, with no corpus in it yet.
    reader = vars(importlib.import_module("nltk.corpus")).get(name)
    if not is_reader(reader):
        raise InputError(f"NLTK has no corpus called {name!r}; try nltk:treebank or nltk:brown")
    return reader


def _as_node(tree: Any) -> Node:
    """NLTK leaves a mark in brackets as a childless node, and a damaged tree as tagged words."""
    if isinstance(tree, tuple):
        return [tree[1], tree[0]]
    label = str(tree.label())
    children = [child if isinstance(child, str) else _as_node(child) for child in tree]
    children = [child for child in children if child] or [label] * (
        label != "" and is_punctuation(label)
    )
    return [*filter(None, [label]), *children] if children else []


def _alpino(text: str, trees: bool) -> Iterator[Entry]:
    """From the XML, since NLTK's trees have the words out of order."""
    for number, sentence in enumerate(re.split(r"<alpino_ds\b", text)[1:], 1):
        leaves, phrases, above = [], dict[str, tuple[str, str]](), [""]
        for key, node in enumerate(_NODE.finditer(sentence)):
            given = dict(re.findall(r'(\w+)="([^"]*)"', node[1] or ""))
            if word := one_token(html.unescape(given.get("word", ""))):
                leaves.append((int(given["begin"]), word, given.get("pos"), above[-1]))
            elif "cat" in given and len(above) > 1:
                phrases[str(key)] = given["cat"], above[-1]
            above = above[:-1] if node[1] is None else above if node[2] else [*above, str(key)]
        leaves.sort(key=lambda leaf: leaf[0])
        words: list[Word] = [(word, tag) for _, word, tag, _ in leaves]
        parents = [leaf[3] for leaf in leaves]
        yield Entry(
            number, words, continuous_tree("top", words, parents, phrases) if trees else None
        )


def _words(sentence: Any) -> list[Word]:
    """From tokens, tagged words, or chunks of either."""
    words: list[Word] = []
    for item in sentence:
        for word, tag in (
            item.pos()
            if isinstance(item, Tree)
            else [(item, None) if isinstance(item, str) else item[:2]]
        ):
            if word.strip():
                words.append((one_token(word), one_token(str(tag or "")) or None))
    return words


class Installed:
    """A reader's files, each in the richest form that it has."""

    def __init__(self, reader: Any, name: str, trees: bool) -> None:
        self._reader, self._name, self._trees = reader, name, trees
        self._prose = ProseTokenizer(WORDPUNCT)
        self._damaged: list[str] = []
        try:
            self._available = list(reader.fileids())
        except LookupError:
            raise _missing(name) from None
        if not any(hasattr(reader, view) for view in ("sents", "tagged_sents", "parsed_sents")):
            raise InputError(f"{name} has no sentences; choose a corpus that has, as nltk:brown")

    def _chosen(self, patterns: Sequence[str]) -> list[str]:
        chosen = []
        for pattern in patterns:
            if not (matches := fnmatch.filter(self._available, pattern)):
                examples = ", ".join(self._available[:3])
                raise InputError(
                    f"{self._name} has no file {pattern!r}; its file ids begin {examples}"
                )
            chosen += matches
        return list(dict.fromkeys(chosen)) or self._available

    def _from_trees(self, fileid: str) -> list[Entry] | None:
        """None if the corpus has no phrase-structure trees."""
        if not hasattr(self._reader, "parsed_sents"):
            return None
        try:
            trees = self._reader.parsed_sents(fileid)
            if not isinstance(next(iter(trees), None), Tree):
                return None
        except (ValueError, NotImplementedError):
            if isinstance(self._reader, ConllCorpusReader):  # It has no column of trees.
                return None
            raise
        trees = list(trees)
        for number, tree in enumerate(trees, 1):
            if len(tree) and isinstance(tree[0], tuple):
                self._damaged.append(f"{self._name}:{fileid}:{number}")
        nodes = [_as_node(tree) for tree in trees]
        dialect = Dialect.of(nodes[:_SAMPLE_TREES], fileid, labelled=True)
        return [
            Entry(n, *dialect.read(node, self._trees)) for n, node in enumerate(nodes, 1) if node
        ]

    def _file(self, fileid: str) -> tuple[str, list[Entry]]:
        reader = self._reader
        if isinstance(reader, AlpinoCorpusReader):
            return "trees", list(_alpino(reader.raw(fileid), self._trees))
        if (entries := self._from_trees(fileid)) is not None:
            return "trees", entries
        if hasattr(reader, "tagged_sents"):
            with contextlib.suppress(ValueError, NotImplementedError):  # No column of tags.
                tagged = map(_words, reader.tagged_sents(fileid))
                return "tagged", [Entry(n, words) for n, words in enumerate(tagged, 1)]
        try:
            return "text", [Entry(n, _words(s)) for n, s in enumerate(reader.sents(fileid), 1)]
        except (LookupError, ValueError) as error:
            if not re.search("punkt|sentence tokenizer", str(error)):
                raise
        return "text", list(read_prose(File(fileid, reader.raw(fileid)), self._prose))

    def files(self, patterns: Sequence[str]) -> Iterator[tuple[str, str, list[Entry]]]:
        """Each file's name, format and sentences."""
        for fileid in self._chosen(patterns):
            name = f"{self._name}:{fileid}"
            try:
                with (
                    contextlib.redirect_stderr(io.StringIO()),
                    warnings.catch_warnings(record=True) as said,
                ):
                    kind, entries = self._file(fileid)
            except (InputError, InputWarning):
                raise
            except Exception as error:  # NLTK's readers raise whatever a file provokes.
                if type(error) is LookupError:
                    raise _missing(self._name) from None
                raise InputError(
                    f"{name}: NLTK cannot read its sentences ({type(error).__name__}: "
                    f"{shorten(str(error))}); choose other files with --fileids"
                ) from None
            for warning in said:
                if warning.category is InputWarning:
                    warn(str(warning.message))
            yield name, kind, [entry for entry in entries if entry.words]
        if self._damaged and self._trees:
            warn(
                f"{self._damaged[0]}: {len(self._damaged)} tree(s) have unbalanced brackets, and "
                "are read as words with no phrases"
            )
