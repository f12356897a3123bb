"""``read_corpus``: from a file, a folder, standard input or an NLTK corpus to sentences."""

from collections.abc import Sequence
from typing import Any

from nltk_bgi._errors import whole_number
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.preparing import prepare, with_tags
from nltk_bgi.corpus.reading.source import Source
from nltk_bgi.corpus.sentences import MAX_LENGTH


def read_corpus(
    path: Any,
    *,
    format: str | None = None,
    encoding: str | None = None,
    column: str | int | None = None,
    fileids: str | Sequence[str] = (),
    speakers: str | Sequence[str] | None = (),
    tier: str | Sequence[str] | None = (),
    tags: bool = False,
    lower: bool = False,
    punctuation: bool = True,
    characters: bool = False,
    trees: bool = False,
    max_length: int = MAX_LENGTH,
    skip_long: bool = False,
) -> Corpus:
    """Read a file, a folder, ``"-"``, ``"nltk:NAME"`` or a corpus reader into token lists.

    The format is detected unless given, and the list's ``format`` attribute reports it. With
    ``trees=True`` the sentences are cleaned ``nltk.Tree`` objects. See ``docs/corpora.md``.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "owls.txt").write_text("Owls/NNS sleep/VBP ./.")
    ...     words = read_corpus(folder, lower=True, punctuation=False)
    ...     tags = read_corpus(folder, tags=True)
    >>> words, words.format, tags
    ([['owls', 'sleep']], 'tagged', [['NNS', 'VBP', '.']])
    """
    whole_number("max_length", max_length)
    files = [fileids] if isinstance(fileids, str) else fileids
    source = Source(path, format, encoding, column, files, speakers or (), bool(trees), characters)
    source.tier, source.tags = tier or (), bool(tags)
    located = with_tags(source.read()) if tags else source.read()
    flags = bool(tags), bool(lower), bool(punctuation), bool(characters)
    return prepare(located, Preprocessing(*flags, source.tokenizer), max_length, trees, skip_long)
