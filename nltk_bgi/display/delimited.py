"""Rows as CSV, TSV or JSON, for spreadsheets and statistics programs."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any

from nltk_bgi.corpus.formats.entry import TableRow
from nltk_bgi.evaluation.findings import ResultRow
from nltk_bgi.grammar.rules.names import distinct

# Whatever opens as a formula does, but for a lone sign, a dash, a number or a name like -LRB-.
_FORMULA = re.compile(r"(?!(?:-+|[-+][0-9]*\.?[0-9]+|-[A-Z]+-)\Z)\s*[-+=@].", re.DOTALL)


class Verbatim(str):
    """A cell of the user's own table, which must come back as it was to be merged by."""


def _would_run(cell: Any) -> bool:
    return isinstance(cell, str) and not isinstance(cell, Verbatim) and bool(_FORMULA.match(cell))


def delimited(rows: Iterable[Iterable[Any]], delimiter: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    lines: list[str] = []
    # Before Python 3.13, a carriage return is quoted only if the writer ends its lines with one.
    writer = csv.writer(SimpleNamespace(write=lines.append), delimiter=delimiter)
    writer.writerows([f"'{cell}" if _would_run(cell) else cell for cell in row] for row in rows)
    return "".join(line.removesuffix("\r\n") + "\n" for line in lines)


def for_json(row: ResultRow) -> ResultRow:
    """JSON has no infinity, so that becomes null."""
    return {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in row.items()
    }


def with_columns(
    rows: Sequence[TableRow], names: Sequence[str], values: Iterable[Sequence[Any]]
) -> Iterator[Sequence[Any]]:
    """The header and the rows of a user's table, with more columns. A name in use gets ``_2``."""
    # The rows may come from several files. A column's key is its title, made distinct in its file.
    layouts = {titles: distinct(titles) for titles in dict.fromkeys(row.titles for row in rows)}
    title_by_key: dict[str, str] = {}
    for titles, keys in layouts.items():
        title_by_key.update(zip(keys, titles, strict=True))
    yield [*map(Verbatim, title_by_key.values()), *distinct(names, title_by_key)]
    for row, added in zip(rows, values, strict=True):
        cells = dict(zip(layouts[row.titles], row.cells, strict=True))
        yield [*(Verbatim(cells.get(key, "")) for key in title_by_key), *added]
