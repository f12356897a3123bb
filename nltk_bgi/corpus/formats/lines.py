"""A sentence a line: bare tokens, or words with their tags, perhaps in chunks."""

import re
from collections.abc import Iterable, Iterator

from nltk_bgi._errors import shorten
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import NEARLY_ALL, most, nearly_all, over_share, sample_lines
from nltk_bgi.corpus.punctuation import is_closing, is_stop
from nltk_bgi.corpus.words import Word, one_token, untagged

_SEPARATORS = "/_|\\#^"
_CHUNK_BOUNDARY = re.compile(r"\[[A-Z-]*|[A-Z-]*\]|={4,}")
_COMPOUND = re.compile(r"(?<!\S)\[([^\s\[\]/][^\[\]]*/\w+)\]/?\w*(?!\S)")  # [a/n b/n]nt

# Of tokens. A slash is the usual separator and is rare in words, so it needs less evidence than
# the others, of which names and code are full.
_SLASHED_SHARE = 0.7
_MIN_WORDS_PER_TAG = 10  # A tag set is small beside a vocabulary.
_CHUNK_LINE_SHARE = 0.25  # Of lines: chunks alternate with the words between them, and with rules.


def _lines(file: File) -> Iterable[tuple[int, str]]:
    return enumerate(file.text.removesuffix("\n").split("\n"), 1)


def read_text(file: File) -> Iterator[Entry]:
    """Each line, split at its spaces."""
    for number, line in _lines(file):
        yield Entry(number, untagged(line.split()))


def split_tag(token: str, separator: str) -> tuple[str, str] | None:
    """The word and the tag of a token like ``1/2/CD``; None if it lacks either."""
    word, _, tag = token.rpartition(separator)
    return (word, tag) if word and tag else None


def _sample_tokens(text: str) -> list[str]:
    tokens = (token for line in sample_lines(text) for token in line.split())
    return [token for token in tokens if not _CHUNK_BOUNDARY.fullmatch(token)]


def _are_tags(pairs: list[tuple[str, str]]) -> bool:
    """Whether what follows a separator is a tag, rather than the end of a name_like_this."""
    tags = [tag for _, tag in pairs]
    if most(map(str.isdecimal, tags)):
        return False
    have_capitals = most(tag[0].isupper() and not word.isupper() for word, tag in pairs)
    stops_have_them = any(is_stop(word) for word, _ in pairs)
    are_few = _MIN_WORDS_PER_TAG * len(set(tags)) < len({word for word, _ in pairs})
    return have_capitals or stops_have_them or are_few


def tag_separator(text: str) -> str | None:
    """What joins the words to their tags, if most have one."""
    tokens = _sample_tokens(text)
    # A token or two, such as and/or, are too little to go by unless the tags are capitals.
    is_enough = len(tokens) > 2
    slashed = (split_tag(token, "/") and (is_enough or not token.islower()) for token in tokens)
    if over_share(_SLASHED_SHARE, slashed):
        return "/"
    for separator in _SEPARATORS.removeprefix("/"):
        pairs = [pair for token in tokens if (pair := split_tag(token, separator))]
        if len(pairs) > max(NEARLY_ALL * len(tokens), 1) and _are_tags(pairs):
            return separator
    return None


def _tag_field(tokens: list[str], separator: str) -> int | None:
    """Where the tag is in tokens like word|lemma|TAG; None if they have two fields."""
    if not nearly_all(token.count(separator) >= 2 for token in tokens):
        return None
    triples = [token.split(separator) for token in tokens if token.count(separator) >= 2]
    lemma_is_second = most(word[:1].lower() == second[:1].lower() for word, second, *_ in triples)
    return 2 if lemma_is_second else 1


def _tagged_word(
    token: str, separator: str, tag_field: int | None, annotations: bool
) -> Word | None:
    if tag_field is not None:
        fields = token.split(separator)
        if len(fields) > 2 and all(fields):
            word, tag, other = fields[0], fields[tag_field], fields[3 - tag_field]
            is_lemma = tag_field == 2 or word[0].lower() == other[0].lower() or other.islower()
            return Token(word, tag, other) if annotations and is_lemma else word, tag
    return split_tag(token, separator)


def _tagged_lines(file: File) -> Iterator[Entry]:
    sample = _sample_tokens(file.text)
    separator = tag_separator(file.text) or max(_SEPARATORS, key="".join(sample).count)
    tag_field = _tag_field(sample, separator)
    # One word with a no-break space in it, such as 2 1/2.
    spaced_word = re.compile(rf"(?<!\S)[^\s{re.escape(separator)}\[\]]+\xa0\S+")
    for number, line in _lines(file):
        if "\xa0" in line and " " in line:
            line = spaced_word.sub(lambda match: one_token(match[0]), line)
        if "]" in line:
            line = _COMPOUND.sub(r"\1", line)
        words: list[Word] = []
        for token in line.split():
            if word := _tagged_word(token, separator, tag_field, file.annotations):
                words.append(word)
            elif not _CHUNK_BOUNDARY.fullmatch(token):
                raise file.fault(
                    number,
                    f"{shorten(token)} is not word{separator}TAG; give it a tag, or read the "
                    "file with --format text",
                )
        yield Entry(number, words)


def _joined_into_sentences(lines: Iterator[Entry], ruled_lines: set[int]) -> Iterator[Entry]:
    """Sentences that run on to their final punctuation, or to a rule across the page."""
    sentence: Entry | None = None
    has_stop = False
    for entry in lines:
        if entry.line in ruled_lines:
            if sentence:
                yield sentence
            sentence = None
            continue
        for word, tag in entry.words:
            if sentence and has_stop and not is_closing(word):
                yield sentence
                sentence = None
            if sentence is None:
                sentence, has_stop = Entry(entry.line, []), False
            sentence.words.append((word, tag))
            has_stop = has_stop or is_stop(word)
    if sentence:
        yield sentence


def _is_one_chunk(line: str) -> bool:
    return line.startswith("[") and line.find(" ]") == len(line) - len(" ]")


def read_tagged(file: File) -> Iterator[Entry]:
    """A sentence a line; but the Penn Treebank's own ``.pos`` files have a line for each chunk."""
    lines = [line for line in sample_lines(file.text) if line]
    n_chunks = sum(map(_is_one_chunk, lines))
    if n_chunks > max(_CHUNK_LINE_SHARE * len(lines), 1) and any("./." in line for line in lines):
        ruled_lines = {number for number, line in file.lines() if line.startswith("====")}
        return _joined_into_sentences(_tagged_lines(file), ruled_lines)
    return _tagged_lines(file)
