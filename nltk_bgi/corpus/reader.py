"""``read_corpus``: from a file, a folder, standard input or an NLTK corpus to sentences."""

from collections.abc import Iterable, Sequence
from typing import Any

from nltk_bgi._errors import InputError, warn, whole_number
from nltk_bgi.corpus.formats.entry import Word
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.sentences import MAX_LENGTH, check_length
from nltk_bgi.corpus.source import Located, Source, no_collection
from nltk_bgi.corpus.vocabulary import UNKNOWN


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


def with_tags(located: list[Located]) -> list[Located]:
    """A few words without a tag get the unknown one."""
    lacking = [one for one in located for _, tag in one.words if tag is None]
    if not lacking:
        return located
    if 4 * len(lacking) > sum(len(one.words) for one in located):
        raise InputError(
            f"{lacking[0].where}: --tags needs a tag on every word, and this {lacking[0].format} "
            "lacks many; drop --tags, or give word/TAG text, trees, CoNLL-U or a tier of tags"
        )
    warn(f"{lacking[0].where}: {len(lacking)} word(s) have no tag, and get {UNKNOWN}")
    return [one._replace(words=[(w, tag or UNKNOWN) for w, tag in one.words]) for one in located]


def tokens_of(
    located: Sequence[Located], preprocessing: Preprocessing, max_length: int, skip_long: bool
) -> list[list[str]]:
    """Each sentence's tokens; none for one that is left out."""
    known: dict[Word, list[str]] = {}
    with no_collection():
        found = [preprocessing.tokens(sentence.words, known) for sentence in located]
    long = [place for place, tokens in enumerate(found) if len(tokens) > max_length]
    if long and not skip_long:
        check_length(len(found[long[0]]), max_length, located[long[0]].where)
    emptied = [one for one, tokens in zip(located, found, strict=True) if one.words and not tokens]
    for place in long:
        found[place] = []
    if not any(found):
        cause = f"sentences of over {max_length} tokens" if long else "punctuation or traces"
        raise InputError(f"{located[0].where}: there is nothing but {cause}; give other text")
    if long:
        where = located[long[0]].where
        warn(f"{where}: {len(long)} sentence(s) of over {max_length} tokens left out")
    if emptied:
        where = emptied[0].where
        warn(f"{where}: {len(emptied)} sentence(s) of only punctuation or traces passed over")
    return found


def prepare(
    located: Sequence[Located],
    preprocessing: Preprocessing,
    max_length: int,
    trees: bool = False,
    skip_long: bool = False,
) -> Corpus:
    corpus = Corpus([], ", ".join(dict.fromkeys(s.format for s in located)), preprocessing)
    found = tokens_of(located, preprocessing, max_length, skip_long)
    for sentence, tokens in zip(located, found, strict=True):
        if trees and sentence.tree is None:
            raise InputError(
                f"{sentence.where}: this is {sentence.format}, with no brackets; give trees"
            )
        if tokens:
            corpus.append(preprocessing.tree(sentence.tree) if trees else tokens)
    return corpus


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
