"""NLTK's corpus readers, and the corpora that its downloader installs."""

import contextlib
import fnmatch
import html
import importlib
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from nltk import Tree
from nltk.corpus.reader import AlpinoCorpusReader, ConllCorpusReader, CorpusReader
from nltk.corpus.util import LazyCorpusLoader

from nltk_bgi._errors import InputError, InputWarning, shorten, warn
from nltk_bgi.corpus.annotation import with_annotation_of
from nltk_bgi.corpus.formats.entry import Entry, File, FileEntries
from nltk_bgi.corpus.formats.prose import read_prose
from nltk_bgi.corpus.formats.sniffing import SAMPLE_TREES
from nltk_bgi.corpus.formats.trees.crossing import crossing_entry
from nltk_bgi.corpus.formats.trees.dialects import Dialect, Node
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.corpus.sentences import as_items, as_tokens, each_sentence, is_tagged, is_trace
from nltk_bgi.corpus.tokenizing import WORDPUNCT, ProseTokenizer
from nltk_bgi.corpus.words import Word, one_token

_ALPINO_NODE = re.compile(
    r'<node\s(?P<attributes>(?:[^>"]|"[^"]*")*?)(?P<self_closing>/?)>|</node>'
)


def is_reader(value: object) -> bool:
    """Whether this is an NLTK corpus reader, loaded or not."""
    return issubclass(type(value), LazyCorpusLoader | CorpusReader)


def _not_installed(name: str) -> InputError:
    package = name.removeprefix("nltk:")
    package = "treebank" if package.startswith("treebank_") else package
    return InputError(
        f"{name} needs data that is not installed; get it with: python -m nltk.downloader {package}"
    )


def open_corpus(name: str) -> Any:
    """The reader that ``nltk.corpus`` has under this name."""
    # The attribute `nltk.corpus` can be a lazy stand-in for the module, with no corpus in it yet.
    reader = vars(importlib.import_module("nltk.corpus")).get(name)
    if not is_reader(reader):
        raise InputError(f"NLTK has no corpus called {name!r}; try nltk:treebank or nltk:brown")
    return reader


def _as_node(tree: Any) -> Node:
    """NLTK leaves punctuation in brackets as a childless node, and a damaged tree as word pairs."""
    if isinstance(tree, tuple):
        word, tag = tree[:2]
        return [tag, word]
    label = str(tree.label())
    converted = (child if isinstance(child, str) else _as_node(child) for child in tree)
    children = [child for child in converted if child]
    if not children:
        return [label, label] if label and is_punctuation(label) else []
    return [label, *children] if label else children


class _AlpinoWord(NamedTuple):
    position: int
    word: Word
    parent_id: str


def _alpino_sentence(number: int, xml: str, wants_tree: bool) -> Entry:
    leaves: list[_AlpinoWord] = []
    phrases: dict[str, tuple[str, str]] = {}
    open_ids = [""]  # Of the elements around the present one.
    for node_number, match in enumerate(_ALPINO_NODE.finditer(xml)):
        if match["attributes"] is None:  # An end tag.
            del open_ids[-1:]
            continue
        attributes = dict(re.findall(r'(\w+)="([^"]*)"', match["attributes"]))
        if form := one_token(html.unescape(attributes.get("word", ""))):
            word = form, attributes.get("pos")
            leaves.append(_AlpinoWord(int(attributes["begin"]), word, open_ids[-1]))
        elif "cat" in attributes and len(open_ids) > 1:
            phrases[str(node_number)] = attributes["cat"], open_ids[-1]
        if not match["self_closing"]:
            open_ids.append(str(node_number))
    leaves.sort(key=lambda leaf: leaf.position)
    words = [leaf.word for leaf in leaves]
    parents = [leaf.parent_id for leaf in leaves]
    return crossing_entry(
        File("alpino", "", trees=wants_tree), number, words, parents, phrases, "top"
    )


def _read_alpino(text: str, wants_trees: bool) -> list[Entry]:
    """From the XML, since NLTK's trees have the words out of order."""
    sentences = re.split(r"<alpino_ds\b", text)[1:]
    return [_alpino_sentence(number, xml, wants_trees) for number, xml in enumerate(sentences, 1)]


def _words(sentence: Any) -> list[Word]:
    """From tokens, tagged words, or chunks of either."""
    pairs = []
    for item in sentence:
        if isinstance(item, Tree):
            pairs += item.pos()
        else:
            pairs.append((item, None) if isinstance(item, str) else item[:2])
    return [
        (with_annotation_of(word, one_token(word)), one_token(str(tag or "")) or None)
        for word, tag in pairs
        if word.strip()
    ]


def _numbered(sentences: Iterable[Any]) -> list[Entry]:
    return [Entry(number, _words(sentence)) for number, sentence in enumerate(sentences, 1)]


def _tree_entries(trees: Sequence[Tree], name: str, wants_trees: bool) -> list[Entry]:
    nodes = [_as_node(tree) for tree in trees]
    dialect = Dialect.of(nodes[:SAMPLE_TREES], name, labelled=True)
    readings = ((at, dialect.read(node, wants_trees)) for at, node in enumerate(nodes, 1) if node)
    return [
        Entry(number, reading.words, reading.tree, dropped=tuple(reading.dropped))
        for number, reading in readings
    ]


def _without_traces(entries: list[Entry]) -> list[Entry]:
    """``treebank.sents()`` has no tags to tell them by. Beside others, ``*`` and ``0`` are too."""
    if not any(is_trace(word) for entry in entries for word, _ in entry.words):
        return entries

    def is_word(token: str) -> bool:
        return not (is_trace(token) or re.fullmatch(r"0|\*(?:[A-Z]+\*)?", token))

    n_dropped = sum(not is_word(word) for entry in entries for word, _ in entry.words)
    warn(
        f"{n_dropped:,} token(s) that look like a treebank's traces are left out, with any "
        "* and 0; "
        "to tell those from words, give tagged_sents() or parsed_sents()"
    )
    return [
        entry._replace(words=[pair for pair in entry.words if is_word(pair[0])])
        for entry in entries
    ]


def read_view(sentences: Iterable[Any], wants_trees: bool) -> FileEntries:
    """Sentences that are in memory, as a slice of a reader's ``sents()`` or other view is."""
    name, listed = "the sentences", list[Any]()
    for sentence, where in each_sentence(sentences):
        items = as_items(sentence, where)
        as_tokens([item[0] if is_tagged(item) else item for item in items], where)  # Checks them.
        listed.append(sentence if isinstance(sentence, Tree) else items)
    if listed and all(isinstance(sentence, Tree) for sentence in listed):
        return name, "trees", _tree_entries(listed, name, wants_trees)
    entries = _numbered(one.pos() if isinstance(one, Tree) else one for one in listed)
    if any(tag for entry in entries for _, tag in entry.words):
        return name, "tagged", entries
    return name, "text", _without_traces(entries)


class InstalledCorpus:
    """An NLTK reader's files, each in the richest form that it has: trees, tags or words."""

    def __init__(self, reader: Any, name: str, trees: bool) -> None:
        self._reader, self._name, self._wants_trees = reader, name, trees
        self._prose = ProseTokenizer(WORDPUNCT)
        self._damaged_trees: list[str] = []
        try:
            self._fileids = list(reader.fileids())
        except LookupError:
            raise _not_installed(name) from None
        if not any(hasattr(reader, view) for view in ("sents", "tagged_sents", "parsed_sents")):
            raise InputError(f"{name} has no sentences; choose a corpus that has, as nltk:brown")

    def _matching_fileids(self, patterns: Sequence[str]) -> list[str]:
        fileids = []
        for pattern in patterns:
            if not (matches := fnmatch.filter(self._fileids, pattern)):
                examples = ", ".join(self._fileids[:3])
                raise InputError(
                    f"{self._name} has no file {pattern!r}; its file ids begin {examples}"
                )
            fileids += matches
        return list(dict.fromkeys(fileids)) or self._fileids

    def _read_trees(self, fileid: str) -> list[Entry] | None:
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
                self._damaged_trees.append(f"{self._name}:{fileid}:{number}")
        return _tree_entries(trees, fileid, self._wants_trees)

    def _read_file(self, fileid: str) -> tuple[str, list[Entry]]:
        reader = self._reader
        if isinstance(reader, AlpinoCorpusReader):
            return "trees", _read_alpino(reader.raw(fileid), self._wants_trees)
        if (entries := self._read_trees(fileid)) is not None:
            return "trees", entries
        if hasattr(reader, "tagged_sents"):
            with contextlib.suppress(ValueError, NotImplementedError):  # No column of tags.
                return "tagged", _numbered(reader.tagged_sents(fileid))
        try:
            return "text", _numbered(reader.sents(fileid))
        except (LookupError, ValueError) as error:
            if not re.search("punkt|sentence tokenizer", str(error)):
                raise
        # The reader needs a sentence model that is not installed.
        return "text", list(read_prose(File(fileid, reader.raw(fileid)), self._prose))

    def files(self, patterns: Sequence[str]) -> Iterator[FileEntries]:
        """The files whose ids match the wildcard patterns; all of them if there is none."""
        for fileid in self._matching_fileids(patterns):
            name = f"{self._name}:{fileid}"
            try:
                with (
                    contextlib.redirect_stderr(io.StringIO()),
                    warnings.catch_warnings(record=True) as caught,
                ):
                    format, entries = self._read_file(fileid)
            except (InputError, InputWarning):
                raise
            except Exception as error:  # NLTK's readers raise whatever a file provokes.
                if type(error) is LookupError:
                    raise _not_installed(self._name) from None
                raise InputError(
                    f"{name}: NLTK cannot read its sentences ({type(error).__name__}: "
                    f"{shorten(str(error))}); choose other files with --fileids"
                ) from None
            for warning in caught:
                if warning.category is InputWarning:
                    warn(str(warning.message))
            yield name, format, [entry for entry in entries if entry.words]
        if self._damaged_trees and self._wants_trees:
            warn(
                f"{self._damaged_trees[0]}: {len(self._damaged_trees)} tree(s) have unbalanced "
                "brackets, and are read as words with no phrases"
            )
