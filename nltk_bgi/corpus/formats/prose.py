"""Running text, bare or inside HTML or XML."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from html.parser import HTMLParser
from typing import NamedTuple

from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.sniffing import (
    SAMPLE_CHARACTERS,
)
from nltk_bgi.corpus.tokenizing import ProseTokenizer
from nltk_bgi.corpus.words import untagged

# Tags within a sentence; tags that end one; tags that stand for a space; and those around no text.
_INLINE = {"a", "abbr", "b", "bdi", "bdo", "big", "c", "cite", "code", "del", "dfn", "em", "font"}
_INLINE |= {"hi", "i", "img", "ins", "kbd", "mark", "name", "nobr", "q", "ruby", "samp", "small"}
_INLINE |= {"span", "strike", "strong", "sub", "sup", "time", "tt", "u", "var", "wbr"}
_BLOCKS = {"address", "article", "aside", "blockquote", "body", "caption", "center", "dd", "div"}
_BLOCKS |= {"dl", "dt", "figcaption", "figure", "footer", "form", "head", "header", "hr", "li"}
_BLOCKS |= {"main", "nav", "ol", "option", "p", "pre", "section", "table", "td", "th", "title"}
_BLOCKS |= {"tr", "ul", "h1", "h2", "h3", "h4", "h5", "h6", "doc", "headline"}
_SPACING = {"br", "lb", "pc", "w"}
_HIDDEN = {"script", "style", "teiheader", "template", "rt", "rp"}
_CDATA = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)


def read_prose(file: File, prose: ProseTokenizer) -> Iterator[Entry]:
    """A sentence may run over several lines, but not past a blank one."""
    line = 1
    for paragraph in re.split(r"(\n\s*\n)", file.text):
        for tokens in prose.sentences(paragraph):
            yield Entry(line, untagged(tokens))
        line += paragraph.count("\n")


@dataclass
class _Element:
    name: str
    has_text: bool = False  # Of its own, outside the elements in it.


class _Break(NamedTuple):
    """A tag at which a paragraph may end."""

    line: int
    unless_text_in: _Element | None  # For a tag that we do not know, the element around it.


class _ParagraphParser(HTMLParser):
    """A tag that we do not know ends a paragraph, unless there is text beside its element."""

    def __init__(self, is_html: bool) -> None:
        super().__init__()
        self._hidden = _HIDDEN | {"head"} if is_html else _HIDDEN
        self._hidden_by: str | None = None
        self._open = [_Element("")]
        self._n_open = Counter[str]()  # By name.
        self._pieces: list[str | _Break] = []

    def _note_tag(self, tag: str) -> None:
        if tag in _SPACING:
            self._add(" ")
        elif tag not in _INLINE:
            line, _ = self.getpos()
            self._pieces.append(_Break(line, None if tag in _BLOCKS else self._open[-1]))

    def _add(self, text: str) -> None:
        if not self._hidden_by:
            self._pieces.append(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "body":  # HTML's <head> need not be closed.
            self._hidden_by = None
        elif tag in self._hidden and not self._hidden_by:
            self._hidden_by = tag
        self._note_tag(tag)
        if tag not in _INLINE and tag not in _SPACING:
            self._open.append(_Element(tag))
            self._n_open[tag] += 1

    def handle_endtag(self, tag: str) -> None:
        ends_ruby = tag == "ruby" and self._hidden_by in ("rt", "rp")
        if tag == self._hidden_by or ends_ruby:
            self._hidden_by = None
        while self._n_open[tag]:  # Elements that were left open inside it end too.
            closed = self._open.pop().name
            self._n_open[closed] -= 1
            if closed == tag:
                break
        self._note_tag(tag)

    def handle_data(self, data: str) -> None:
        if not self._hidden_by and data.strip():
            self._open[-1].has_text = True
        self._add(data)

    def paragraphs(self) -> list[tuple[int, list[str]]]:
        """Each one's line, and its pieces of text."""
        texts: list[str] = []
        paragraphs = [(1, texts)]
        for piece in self._pieces:
            if isinstance(piece, str):
                texts.append(piece)
            elif piece.unless_text_in is None or not piece.unless_text_in.has_text:
                texts = []
                paragraphs.append((piece.line, texts))
        return paragraphs


def _without_cdata(section: re.Match[str]) -> str:
    """A feed's sections hold HTML; any other is text."""
    return section[1] if re.search(r"</\w+>|<br", section[1]) else html.escape(section[1])


def read_markup(file: File, prose: ProseTokenizer) -> Iterator[Entry]:
    """The prose inside HTML or XML, without scripts, styles and headers."""
    is_html = bool(re.search(r"(?i)<(?:html|title|meta)\b", file.text[:SAMPLE_CHARACTERS]))
    parser = _ParagraphParser(is_html)
    try:
        parser.feed(_CDATA.sub(_without_cdata, file.text))
        parser.close()
    except (AssertionError, ValueError) as error:  # How the parser refuses a declaration.
        raise file.fault(parser.getpos()[0], f"damaged markup ({error}); mend it") from None
    for line, pieces in parser.paragraphs():
        for tokens in prose.sentences(visible("".join(pieces))):
            yield Entry(line, untagged(tokens))
