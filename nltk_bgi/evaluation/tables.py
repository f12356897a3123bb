"""Tables of results as text, CSV and HTML."""

import csv
import html
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from nltk_bgi.corpus.formats.entry import Row as TableRow
from nltk_bgi.grammar.names import distinct

Row = dict[str, Any]

# Whatever opens as a formula does, but for a lone sign, a dash, a number or a name like -LRB-.
_FORMULA = re.compile(r"(?!(?:-+|[-+][0-9]*\.?[0-9]+|-[A-Z]+-)\Z)\s*[-+=@].", re.DOTALL)


class Column(NamedTuple):
    key: str
    heading: str
    style: str = ""  # As `format` takes it.


class Sheet(NamedTuple):
    title: str
    columns: Sequence[Column]
    rows: list[Row]

    def _cells(self) -> list[list[str]]:
        """The headings and the rows, without empty columns."""
        used = [c for c in self.columns if any(row.get(c.key) is not None for row in self.rows)]
        body = [
            ["" if row.get(c.key) is None else format(row[c.key], c.style) for c in used]
            for row in self.rows
        ]
        return [[column.heading for column in used], *body]

    def text(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        lines = (
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
            for row in cells
        )
        return "\n".join([self.title, "", *lines])

    def html(self) -> str:
        rows = (
            "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for number, row in enumerate(self._cells())
            for tag in ["td" if number else "th"]
        )
        return f"<table><caption>{html.escape(self.title)}</caption>{''.join(rows)}</table>"


class Verbatim(str):
    """A cell of the user's own table, which must come back as it was to be merged by."""


def _would_run(cell: Any) -> bool:
    return isinstance(cell, str) and not isinstance(cell, Verbatim) and bool(_FORMULA.match(cell))


def delimited(rows: Iterable[Iterable[Any]], delimiter: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(
        [f"'{cell}" if _would_run(cell) else cell for cell in row] for row in rows
    )
    return out.getvalue()


def for_json(row: Row) -> Row:
    """JSON has no infinity, so that becomes null."""
    return {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in row.items()
    }


def with_columns(
    rows: Sequence[TableRow], names: Sequence[str], values: Iterable[Sequence[Any]]
) -> Iterator[Sequence[Any]]:
    """The header and the rows of a user's table, with more columns. A name in use gets ``_2``."""
    layouts = {titles: distinct(titles) for titles in dict.fromkeys(row.titles for row in rows)}
    shown = {k: t for titles, keys in layouts.items() for k, t in zip(keys, titles, strict=True)}
    yield [*map(Verbatim, shown.values()), *distinct(names, shown)]
    for row, added in zip(rows, values, strict=True):
        cells = dict(zip(layouts[row.titles], row.cells, strict=True))
        yield [*(Verbatim(cells.get(key, "")) for key in shown), *added]
