"""XML as a stream, so that a large file is never a tree in memory. Nothing outside is loaded."""

import re
from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from html.entities import html5
from typing import Any
from xml.parsers import expat

from nltk_bgi import _files
from nltk_bgi.corpus.formats.entry import File
from nltk_bgi.corpus.formats.sniffing import SAMPLE_CHARACTERS

# A start (name, attributes, line), an end (name, None, 0) or text ("", text, 0). These are plain
# tuples because a large file has millions, and a named tuple is slower to make.
Event = tuple[str, Any, int]

_CHUNK_CHARACTERS = 1 << 16  # Few calls to the parser, and yet few events in memory at once.
_REFERENCE = re.compile(r"&([^\s&;#]+);")
_PROLOGUE = re.compile(r"\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>", re.DOTALL)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")


def root_name(text: str) -> str:
    """The first element's name, without its prefix; empty if the text is no XML."""
    position = 0
    while prologue := _PROLOGUE.match(text, position, SAMPLE_CHARACTERS):
        position = prologue.end()
    root = _ROOT.match(text, position)
    return root[1] if root else ""


def _expanded_size(text: str, entities: dict[str, str]) -> int:
    """The text's length with its entities written out, found without writing them out."""
    uses = {name: Counter(_REFERENCE.findall(value)) for name, value in entities.items()}
    sizes: dict[str, int] = {}
    for name in TopologicalSorter(uses).static_order():
        inner = sum(sizes[used] * count for used, count in uses.get(name, Counter()).items())
        sizes[name] = min(len(entities.get(name, "")) + inner, _files.MOST_BYTES + 1)
    return len(text) + sum(sizes.get(used[1], 0) for used in _REFERENCE.finditer(text))


class _Parser:
    def __init__(self, file: File) -> None:
        self._file = file
        self._text = file.text.lstrip()  # Expat allows nothing before the declaration.
        self._n_lines_above = file.text.count("\n", 0, len(file.text) - len(self._text))
        self._entities: dict[str, str] = {}
        self._events: list[Event] = []
        self._expat = parser = expat.ParserCreate()
        add, n_lines_above = self._events.append, self._n_lines_above
        parser.buffer_text = True
        parser.UseForeignDTD(True)  # Reports an undeclared entity to us, and fetches nothing.
        parser.StartElementHandler = lambda name, attributes: add(
            (name.rpartition(":")[2], attributes, parser.CurrentLineNumber + n_lines_above)
        )
        parser.EndElementHandler = lambda name: add((name.rpartition(":")[2], None, 0))
        parser.CharacterDataHandler = lambda text: add(("", text, 0))
        parser.EntityDeclHandler = self._declare
        parser.EndDoctypeDeclHandler = self._check_size
        parser.SkippedEntityHandler = self._resolve_undeclared
        parser.ExternalEntityRefHandler = self._refuse_external

    def _fault(self, problem: str) -> Exception:
        return self._file.fault(self._expat.CurrentLineNumber + self._n_lines_above, problem)

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value and not is_parameter:
            self._entities.setdefault(name, value)

    def _check_size(self) -> None:
        try:
            size = _expanded_size(self._text, self._entities) if self._entities else 0
        except CycleError:
            raise self._fault("an entity stands for itself; mend its declaration") from None
        if size > _files.MOST_BYTES:
            limit = _files.MOST_BYTES >> 20
            raise self._fault(f"its entities expand past the limit of {limit} MiB; remove them")

    def _resolve_undeclared(self, name: str, is_parameter: bool) -> None:
        if not is_parameter:
            if f"{name};" not in html5:
                raise self._fault(f"&{name}; is not declared in this file; write out its text")
            self._events.append(("", html5[f"{name};"], 0))

    def _refuse_external(self, *_: object) -> int:
        raise self._fault("this entity is an outside file, which is never loaded; paste its text")

    def events(self) -> Iterator[Event]:
        for start in range(0, len(self._text) + 1, _CHUNK_CHARACTERS):
            end = start + _CHUNK_CHARACTERS
            is_last = end > len(self._text)
            try:
                self._expat.Parse(self._text[start:end], is_last)
            except expat.ExpatError as error:
                cause = expat.ErrorString(error.code)
                raise self._fault(f"damaged XML ({cause}); mend it, or export it again") from None
            yield from self._events
            self._events.clear()


def events(file: File) -> Iterator[Event]:
    """The file's tags and text, in order. Names are without their prefixes."""
    return _Parser(file).events()
