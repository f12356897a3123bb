"""What a comparison finds, as plain data for ``display/`` to lay out.

Pickled reports name these classes and their fields, so none may be renamed.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from nltk_bgi.grammar.pcfg import InducedPCFG

ResultRow = dict[str, Any]  # One line of a table of results, by its columns' keys.


class Column(NamedTuple):
    key: str
    heading: str
    style: str = ""  # As `format` takes it.


class Sheet(NamedTuple):
    title: str
    columns: Sequence[Column]
    rows: list[ResultRow]


class Section(NamedTuple):
    """A table, with the grammars behind it and sentences to draw their parses of."""

    sheet: Sheet
    grammars: dict[str, InducedPCFG]
    sentences: list[list[str]]


class Findings(NamedTuple):
    title: str
    sections: list[Section]
    notes: list[str]
