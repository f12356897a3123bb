"""Corpora installed with NLTK's downloader."""

import fnmatch
import importlib
from collections.abc import Iterator, Sequence
from typing import Any

from nltk.corpus.reader import BracketParseCorpusReader, CorpusReader, SinicaTreebankCorpusReader
from nltk.corpus.util import LazyCorpusLoader

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.formats.detection import Entry


def _missing(name: str, error: LookupError) -> InputError:
    package = "punkt_tab" if "punkt" in str(error) else name
    return InputError(
        f"nltk:{name} needs data that is not installed; get it with: "
        f"python -m nltk.downloader {package}"
    )


def open_corpus(name: str) -> Any:
    # The attribute `nltk.corpus` can be a lazy stand-in for the module, with no corpus in it yet.
    reader = vars(importlib.import_module("nltk.corpus")).get(name)
    if not issubclass(type(reader), LazyCorpusLoader | CorpusReader):
        raise InputError(f"NLTK has no corpus called {name!r}; try nltk:treebank or nltk:brown")
    try:
        getattr(reader, "fileids", None)  # Loads it.
    except LookupError as error:
        raise _missing(name, error) from None
    return reader


def _chosen_files(reader: Any, name: str, patterns: Sequence[str]) -> list[str]:
    available, chosen = reader.fileids(), []
    for pattern in patterns:
        if not (matches := fnmatch.filter(available, pattern)):
            examples = ", ".join(available[:3])
            raise InputError(f"nltk:{name} has no file {pattern!r}; its file ids begin {examples}")
        chosen += matches
    return list(dict.fromkeys(chosen)) or available


def read_installed(name: str, patterns: Sequence[str]) -> Iterator[tuple[str, str, list[Entry]]]:
    """Each file's name, format and sentences, in the richest form that the corpus has."""
    reader = open_corpus(name)
    if not hasattr(reader, "sents"):
        raise InputError(f"nltk:{name} has no sentences; choose a corpus that has, as nltk:brown")
    has_trees = isinstance(reader, BracketParseCorpusReader | SinicaTreebankCorpusReader)
    has_tags = hasattr(reader, "tagged_sents")
    for fileid in _chosen_files(reader, name, patterns):
        try:
            if has_trees:
                kind, sentences = "trees", list(reader.parsed_sents(fileid))
            elif has_tags:
                kind, sentences = "tagged", [list(words) for words in reader.tagged_sents(fileid)]
            else:
                kind, sentences = (
                    "text",
                    [[(w, None) for w in words] for words in reader.sents(fileid)],
                )
        except LookupError as error:
            raise _missing(name, error) from None
        yield (
            f"nltk:{name}:{fileid}",
            kind,
            [entry for entry in enumerate(sentences, 1) if entry[1]],
        )
