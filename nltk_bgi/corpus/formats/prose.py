"""Running text, bare or inside HTML or XML."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.entry import Entry, File, untagged
from nltk_bgi.corpus.tokenizing import Prose

_INLINE = {"a", "abbr", "b", "c", "cite", "code", "em", "hi", "i", "mark", "name", "q", "small"}
_INLINE |= {"span", "strong", "sub", "sup", "u"}
_SPACING = {"br", "lb", "pc", "w"}
_HIDDEN = {"head", "script", "style", "teiheader"}


def read_prose(file: File, prose: Prose) -> Iterator[Entry]:
    line = 1
    for paragraph in re.split(r"(\n\s*\n)", file.text):
        for tokens in prose.sentences(paragraph):
            yield Entry(line, untagged(tokens))
        line += paragraph.count("\n")


class _Paragraphs(HTMLParser):
    """Any tag but an inline one ends a paragraph."""

    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[int, list[str]]] = [(1, [])]
        self._hidden_by: str | None = None

    def _pass(self, tag: str) -> None:
        if tag in _SPACING:
            self.handle_data(" ")
        elif tag not in _INLINE:
            self.found.append((self.getpos()[0], []))

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "body" or (tag in _HIDDEN and not self._hidden_by):
            self._hidden_by = None if tag == "body" else tag
        self._pass(tag)

    def handle_endtag(self, tag: str) -> None:
        self._hidden_by = None if tag == self._hidden_by else self._hidden_by
        self._pass(tag)

    def handle_data(self, data: str) -> None:
        if not self._hidden_by:
            self.found[-1][1].append(data)


def read_markup(file: File, prose: Prose) -> Iterator[Entry]:
    paragraphs = _Paragraphs()
    try:
        paragraphs.feed(file.text)
        paragraphs.close()
    except (AssertionError, ValueError) as error:  # How the parser refuses a declaration.
        raise file.fault(paragraphs.getpos()[0], f"damaged markup ({error}); mend it") from None
    for line, pieces in paragraphs.found:
        for tokens in prose.sentences(visible("".join(pieces))):
            yield Entry(line, untagged(tokens))
