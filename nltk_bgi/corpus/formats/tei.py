"""TEI editions: the text as an editor would have it read, by ``<s>`` and ``<w>`` if it has them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nltk_bgi._errors import warn
from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.xml_events import Event, events
from nltk_bgi.corpus.punctuation import SentenceBoundaries
from nltk_bgi.corpus.tokenizing import ProseTokenizer
from nltk_bgi.corpus.words import Word, one_token, untagged

ROOTS = ("TEI", "TEI.2", "teiCorpus", "teiCorpus.2", "bncDoc")

_NOT_TEXT = re.compile(
    "teiHeader|facsimile|standOff|note|noteGrp|fw|speaker|del|surplus|figDesc|desc|gap|index"
    "|incident|vocal|kinesic|(?:interp|span|link|join|alt)Grp|interp|fs|f|fLib|fvLib|timeline"
    "|list(?:Person|Place|Org|Wit|Bibl)|witDetail|metamark|binaryObject|formula|rt"
)
_BLOCK = re.compile(
    "text|front|body|back|div[0-7]?|p|ab|head|l|lg|u|sp|stage|list|item|label|table|row|cell"
    "|trailer|byline|dateline|salute|signed|opener|closer|epigraph|argument|titlePart|docAuthor"
    "|docImprint|castItem|post|line|annotationBlock"
)
_BREAKS = {"lb", "pb", "cb", "space", "pause"}
_PREFERRED = {"corr", "reg", "expan", "lem"}  # Among the readings of a <choice> or an <app>.
_TAG_ATTRIBUTES = "pos", "c5", "type", "ana", "msd"
_UNIVERSAL_TAG = re.compile(r"UPosTag=(\w+)")
_JOIN = "\0"  # Where a line ends within a word.
_JOINED = re.compile(r"[-\u2010¬]? ?\0[\0 ]*")


class _Token(NamedTuple):
    text: str
    tag: str | None


def _element(stream: Iterator[Event]) -> Iterator[Event]:
    """The rest of the element that has just begun, without its end."""
    depth = 0
    for event in stream:
        if event[0] and (depth := depth + (-1 if event[1] is None else 1)) < 0:
            return
        yield event


def _one_reading(inside: Iterator[Event]) -> list[Event]:
    readings = [
        (name, list(_element(inside)))
        for name, value, _ in inside
        if name and value is not None and name != "rdgGrp"
    ]
    return max(
        readings, key=lambda own: (own[0] in _PREFERRED, own[0] != "note"), default=("", [])
    )[1]


def _read_text(file: File) -> Iterator[Event]:
    """The events without headers, notes, deletions and other readings."""
    streams, kinds = [events(file)], dict[str, bool]()
    while streams:
        for event in (stream := streams[-1]):
            name, value, line = event
            if not name or value is None:
                yield event
            elif name in ("choice", "app"):
                streams.append(iter(_one_reading(_element(stream))))
                break
            elif kinds[name] if name in kinds else kinds.setdefault(name, _is_aside(name)):
                for _ in _element(stream):
                    pass
            elif name in _BREAKS:
                yield "", _JOIN if value.get("break") == "no" else " ", 0
            else:
                if name == "include":
                    warn(f"{file.name}:{line}: included files are not loaded; give their folder")
                yield event
        else:
            streams.pop()


def _is_aside(name: str) -> bool:
    return bool(_NOT_TEXT.fullmatch(name))


def _plain(text: str) -> str:
    text = " ".join(visible(text).split())
    return _JOINED.sub("", text) if _JOIN in text else text


def _token(name: str, attributes: dict[str, str], inside: Iterator[Event]) -> _Token:
    pieces = (text for own, text, _ in inside if not own and (text == " " or not text.isspace()))
    text = one_token(_plain("".join(pieces)))
    tag = next(filter(None, map(attributes.get, _TAG_ATTRIBUTES)), None)
    if "pos" not in attributes and (found := _UNIVERSAL_TAG.match(attributes.get("msd", ""))):
        tag = found[1]
    return _Token(text, one_token(tag).removeprefix("#") or tag if tag else text * (name != "w"))


def _words(pieces: list[str | _Token], prose: ProseTokenizer) -> list[Word]:
    words, loose = list[Word](), list[str]()
    for piece in [*pieces, _Token("", None)]:
        if isinstance(piece, str):
            loose.append(piece)
            continue
        if (text := "".join(loose)).strip():
            words += untagged(prose.tokens(_plain(text)))
        loose.clear()
        if piece.text:
            words.append((piece.text, piece.tag or None))
    return words


def _sentences(pieces: list[str | _Token], prose: ProseTokenizer) -> list[list[Word]]:
    """Of text outside any ``<s>``. A word that is marked here and there leaves it prose."""
    loose = "".join(piece for piece in pieces if isinstance(piece, str))
    if sum(isinstance(piece, _Token) for piece in pieces) <= len(loose.split()) / 2:
        text = "".join(piece if isinstance(piece, str) else piece.text for piece in pieces)
        return [untagged(tokens) for tokens in prose.sentences(_plain(text))]
    sentences, ends = [list[Word]()], SentenceBoundaries()
    for word in _words(pieces, prose):
        if ends.begins(word[0]):
            sentences.append([])
        sentences[-1].append(word)
    return sentences


def read_tei(file: File, prose: ProseTokenizer) -> Iterator[Entry]:
    marked = {"w", "pc", "c"} if re.search(r"<(?:\w+:)?w[\s>]", file.text) else set()
    stream, pieces, first = _read_text(file), list[str | _Token](), 1
    parts: list[str] = []  # Of each open <s>: I and M say that the next one continues it.
    is_unfinished = False
    for name, value, line in stream:
        if not name:
            pieces.append(value)
        elif name in marked and value is not None:
            pieces.append(_token(name, value, _element(stream)))
        elif name == "s" or (not parts and not is_unfinished and _BLOCK.fullmatch(name)):
            is_sentence = bool(parts) or is_unfinished
            if name == "s" and value is None:
                is_unfinished = parts.pop() in ("I", "M")
            elif name == "s":
                parts.append(value.get("part", "N"))
                is_unfinished &= parts[-1] in ("M", "F")
            if is_unfinished:
                pieces.append(" ")
                continue
            found = [_words(pieces, prose)] if is_sentence else _sentences(pieces, prose)
            yield from (Entry(first, words) for words in found if words)
            pieces, first = [], line or first
        elif _BLOCK.fullmatch(name):
            pieces.append(" ")
    yield from (Entry(first, words) for words in _sentences(pieces, prose) if words)
