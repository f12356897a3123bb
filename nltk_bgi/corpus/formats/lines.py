"""A sentence a line: bare tokens, or words with their tags, perhaps in chunks."""

import re
from collections.abc import Iterable, Iterator, Sequence

from nltk_bgi._errors import shorten
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import most, sample_lines
from nltk_bgi.corpus.punctuation import is_closing, is_stop
from nltk_bgi.corpus.words import Word, one_token, untagged

_SEPARATORS = "/_|\\#^"
_CHUNK_MARK = re.compile(r"\[[A-Z-]*|[A-Z-]*\]|={4,}")
_COMPOUND = re.compile(r"(?<!\S)\[([^\s\[\]/][^\[\]]*/\w+)\]/?\w*(?!\S)")  # [a/n b/n]nt


def _lines(file: File) -> Iterable[tuple[int, str]]:
    return enumerate(file.text.removesuffix("\n").split("\n"), 1)


def read_text(file: File) -> Iterator[Entry]:
    for number, line in _lines(file):
        yield Entry(number, untagged(line.split()))


def split_tag(token: str, separator: str) -> tuple[str, str] | None:
    word, _, tag = token.rpartition(separator)
    return (word, tag) if word and tag else None


def _sample_tokens(text: str) -> list[str]:
    tokens = (token for line in sample_lines(text) for token in line.split())
    return [token for token in tokens if not _CHUNK_MARK.fullmatch(token)]


def _are_tags(pairs: list[tuple[str, str]]) -> bool:
    """Whether what follows a separator is a tag, rather than the end of a name_like_this."""
    tags = [tag for _, tag in pairs]
    capitals = most(tag[0].isupper() and not word.isupper() for word, tag in pairs)
    marks = any(is_stop(word) for word, _ in pairs)
    few = 10 * len(set(tags)) < len({word for word, _ in pairs})
    return (capitals or marks or few) and not most(map(str.isdecimal, tags))


def tag_separator(text: str) -> str | None:
    """What joins the words to their tags, if most have one."""
    tokens = _sample_tokens(text)
    # A token or two, such as and/or, are too little to go by unless the tags are capitals.
    if most((split_tag(t, "/") and (len(tokens) > 2 or not t.islower()) for t in tokens), 0.7):
        return "/"
    for separator in _SEPARATORS[1:]:
        pairs = [pair for token in tokens if (pair := split_tag(token, separator))]
        if len(pairs) > max(0.9 * len(tokens), 1) and _are_tags(pairs):
            return separator
    return None


def _tag_field(tokens: list[str], separator: str) -> int | None:
    """Where the tag is in tokens like word|lemma|TAG; None if they have two fields."""
    if not most((token.count(separator) >= 2 for token in tokens), 0.9):
        return None
    triples = [token.split(separator) for token in tokens if token.count(separator) >= 2]
    return 2 if most(parts[0][:1].lower() == parts[1][:1].lower() for parts in triples) else 1


def _tagged_lines(file: File) -> Iterator[Entry]:
    tokens = _sample_tokens(file.text)
    separator = tag_separator(file.text) or max(_SEPARATORS, key="".join(tokens).count)
    field = _tag_field(tokens, separator)
    spaced = re.compile(rf"(?<!\S)[^\s{re.escape(separator)}\[\]]+\xa0\S+")  # Such as 2 1/2.
    for number, line in _lines(file):
        words: list[Word] = []
        if "\xa0" in line and " " in line:
            line = spaced.sub(lambda word: one_token(word[0]), line)
        for token in (_COMPOUND.sub(r"\1", line) if "]" in line else line).split():
            if pair := split_tag(token, separator):
                parts = token.split(separator) if field else []
                whole = field and len(parts) > 2 and all(parts)
                words.append((parts[0], parts[field]) if field and whole else pair)
            elif not _CHUNK_MARK.fullmatch(token):
                raise file.fault(
                    number,
                    f"{shorten(token)} is not word{separator}TAG; give it a tag, or read the "
                    "file with --format text",
                )
        yield Entry(number, words)


def _joined(lines: Iterator[Entry], rules: set[int]) -> Iterator[Entry]:
    """Sentences that run on to their final punctuation, or to a rule across the page."""
    words, first, ended = list[Word](), 0, False
    for entry in lines:
        items: Sequence[Word | None] = [None] if entry.line in rules else entry.words
        for word in items:
            if words and (word is None or (ended and not is_closing(word[0]))):
                yield Entry(first, words)
                words, ended = [], False
            if word is not None:
                first, ended = first if words else entry.line, ended or is_stop(word[0])
                words.append(word)
    if words:
        yield Entry(first, words)


def read_tagged(file: File) -> Iterator[Entry]:
    """The Penn Treebank's own ``.pos`` files have a line for each chunk."""
    lines = [line for line in sample_lines(file.text) if line]
    chunks = [line for line in lines if line[0] == "[" and line.find(" ]") == len(line) - 2]
    if len(chunks) > max(len(lines) / 4, 1) and any("./." in line for line in lines):
        rules = {number for number, line in file.lines() if line.startswith("====")}
        return _joined(_tagged_lines(file), rules)
    return _tagged_lines(file)
