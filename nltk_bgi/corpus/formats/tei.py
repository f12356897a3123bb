"""TEI editions: the text as an editor would have it read, by ``<s>`` and ``<w>`` if it has them."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from nltk_bgi._errors import warn
from nltk_bgi._text import visible
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.features import features_in
from nltk_bgi.corpus.formats.xml_events import Event, events
from nltk_bgi.corpus.punctuation import SentenceBoundaries
from nltk_bgi.corpus.tokenizing import ProseTokenizer
from nltk_bgi.corpus.words import Word, one_token, untagged

ROOTS = ("TEI", "TEI.2", "teiCorpus", "teiCorpus.2", "bncDoc")

# Elements whose content is not the author's text.
_NOT_TEXT = re.compile(
    "teiHeader|facsimile|standOff|note|noteGrp|fw|speaker|del|surplus|figDesc|desc|gap|index"
    "|incident|vocal|kinesic|(?:interp|span|link|join|alt)Grp|interp|fs|f|fLib|fvLib|timeline"
    "|list(?:Person|Place|Org|Wit|Bibl)|witDetail|metamark|binaryObject|formula|rt"
)
# Elements at whose edges a sentence ends.
_BLOCK = re.compile(
    "text|front|body|back|div[0-7]?|p|ab|head|l|lg|u|sp|stage|list|item|label|table|row|cell"
    "|trailer|byline|dateline|salute|signed|opener|closer|epigraph|argument|titlePart|docAuthor"
    "|docImprint|castItem|post|line|annotationBlock"
)
_BREAKS = {"lb", "pb", "cb", "space", "pause"}
_PREFERRED_READINGS = {"corr", "reg", "expan", "lem"}  # Of those in a <choice> or an <app>.
_TAG_ATTRIBUTES = "pos", "c5", "type", "ana", "msd"  # In order of preference.
_UNIVERSAL_TAG = re.compile(r"UPosTag=(\w+)")
_JOIN = "\0"  # Where a line ends within a word.
_JOINED = re.compile(r"[-\u2010¬]? ?\0[\0 ]*")


class _Token(NamedTuple):
    """A word or punctuation that has an element to itself: ``<w>``, ``<pc>`` or ``<c>``."""

    text: str
    tag: str | None


_Piece = str | _Token  # A string is text outside any token's element.


def _rest_of_element(stream: Iterator[Event]) -> Iterator[Event]:
    """The rest of the element that has just begun, without its end."""
    depth = 0
    for event in stream:
        name, value, _ = event
        if name:
            depth += -1 if value is None else 1
            if depth < 0:
                return
        yield event


def _one_reading(inside: Iterator[Event]) -> list[Event]:
    """Of the readings in a ``<choice>`` or an ``<app>``, the editor's, or else the first."""
    readings: dict[str, list[Event]] = {}
    for name, value, _ in inside:
        if name and value is not None and name != "rdgGrp":
            readings.setdefault(name, list(_rest_of_element(inside)))
    preferred = [name for name in readings if name in _PREFERRED_READINGS]
    names = preferred or [name for name in readings if name != "note"] or list(readings)
    return readings[names[0]] if names else []


@lru_cache
def _is_aside(name: str) -> bool:
    return bool(_NOT_TEXT.fullmatch(name))


def _text_events(file: File) -> Iterator[Event]:
    """The events without headers, notes, deletions and other readings."""
    streams = [events(file)]  # The file's, and above it that of each reading that we are in.
    while streams:
        stream = streams[-1]
        for event in stream:
            name, value, line = event
            if not name or value is None:
                yield event
            elif name in ("choice", "app"):
                streams.append(iter(_one_reading(_rest_of_element(stream))))
                break
            elif _is_aside(name):
                for _ in _rest_of_element(stream):
                    pass
            elif name in _BREAKS:
                yield "", _JOIN if value.get("break") == "no" else " ", 0
            else:
                if name == "include":
                    warn(f"{file.name}:{line}: included files are not loaded; give their folder")
                yield event
        else:
            streams.pop()


def _normalised(text: str) -> str:
    text = " ".join(visible(text).split())
    return _JOINED.sub("", text) if _JOIN in text else text


def _tag(attributes: dict[str, str]) -> str | None:
    if "pos" not in attributes and (universal := _UNIVERSAL_TAG.match(attributes.get("msd", ""))):
        return universal[1]
    for attribute in _TAG_ATTRIBUTES:
        if value := attributes.get(attribute):
            return one_token(value).removeprefix("#") or value  # @ana is a pointer, as #NN.
    return None


def _token(
    name: str, attributes: dict[str, str], inside: Iterator[Event], annotations: bool
) -> _Token:
    texts = (value for element, value, _ in inside if not element)
    without_indentation = (text for text in texts if text == " " or not text.isspace())
    text = one_token(_normalised("".join(without_indentation)))
    default_tag = None if name == "w" else text  # Punctuation is its own tag.
    tag = _tag(attributes) or default_tag
    if annotations:  # The BNC calls a lemma its headword.
        lemma, description = (
            attributes.get("lemma") or attributes.get("hw"),
            attributes.get("msd", ""),
        )
        features = features_in(_UNIVERSAL_TAG.sub("", description) if "=" in description else "")
        text = Token(text, tag, lemma, features=features)
    return _Token(text, tag)


def _words(pieces: list[_Piece], prose: ProseTokenizer) -> list[Word]:
    """The tokens, and those that the tokeniser finds in the text between them."""
    words: list[Word] = []
    loose_texts: list[str] = []
    for piece in [*pieces, _Token("", None)]:  # The empty token ends the last text.
        if isinstance(piece, str):
            loose_texts.append(piece)
            continue
        if (text := "".join(loose_texts)).strip():
            words += untagged(prose.tokens(_normalised(text)))
        loose_texts.clear()
        if piece.text:
            words.append((piece.text, piece.tag))
    return words


def _sentences(pieces: list[_Piece], prose: ProseTokenizer) -> list[list[Word]]:
    """Of text outside any ``<s>``. A ``<w>`` here and there leaves it prose."""
    n_tokens = sum(isinstance(piece, _Token) for piece in pieces)
    loose_text = "".join(piece for piece in pieces if isinstance(piece, str))
    if n_tokens <= len(loose_text.split()) / 2:
        text = "".join(piece if isinstance(piece, str) else piece.text for piece in pieces)
        return [untagged(tokens) for tokens in prose.sentences(_normalised(text))]
    sentences: list[list[Word]] = [[]]
    boundaries = SentenceBoundaries()
    for word, tag in _words(pieces, prose):
        if boundaries.begins(word):
            sentences.append([])
        sentences[-1].append((word, tag))
    return sentences


def read_tei(file: File, prose: ProseTokenizer) -> Iterator[Entry]:
    """Each ``<s>`` is a sentence, and text outside them is split as prose."""
    has_word_elements = re.search(r"<(?:\w+:)?w[\s>]", file.text)
    token_elements = {"w", "pc", "c"} if has_word_elements else set()
    pieces: list[_Piece] = []  # Since the last sentence.
    first_line = 1
    # One sentence may be several <s>, whose attribute `part` is I(nitial), M(edial) or F(inal).
    open_parts: list[str] = []
    is_unfinished = False
    stream = _text_events(file)
    for name, value, line in stream:
        is_in_sentence = bool(open_parts) or is_unfinished
        if not name:
            pieces.append(value)
        elif name in token_elements and value is not None:
            pieces.append(_token(name, value, _rest_of_element(stream), file.annotations))
        elif name == "s" or (not is_in_sentence and _BLOCK.fullmatch(name)):
            if name == "s" and value is None:
                is_unfinished = open_parts.pop() in ("I", "M")
            elif name == "s":
                open_parts.append(value.get("part", "N"))
                is_unfinished = is_unfinished and open_parts[-1] in ("M", "F")
            if is_unfinished:
                pieces.append(" ")
                continue
            sentences = [_words(pieces, prose)] if is_in_sentence else _sentences(pieces, prose)
            yield from (Entry(first_line, words) for words in sentences if words)
            pieces = []
            first_line = line or first_line
        elif _BLOCK.fullmatch(name):
            pieces.append(" ")
    yield from (Entry(first_line, words) for words in _sentences(pieces, prose) if words)
