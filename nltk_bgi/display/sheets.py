"""A sheet of results as aligned text or as HTML."""

import html

from nltk_bgi.evaluation.findings import Column, ResultRow, Sheet


def _cell(row: ResultRow, column: Column) -> str:
    value = row.get(column.key)
    return "" if value is None else format(value, column.style)


def _cells(sheet: Sheet) -> list[list[str]]:
    """The headings and the rows, without empty columns."""
    columns = [
        column
        for column in sheet.columns
        if any(row.get(column.key) is not None for row in sheet.rows)
    ]
    body = [[_cell(row, column) for column in columns] for row in sheet.rows]
    return [[column.heading for column in columns], *body]


def as_text(sheet: Sheet) -> str:
    cells = _cells(sheet)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    lines = (
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in cells
    )
    return "\n".join([sheet.title, "", *lines])


def _html_row(cells: list[str], tag: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def as_html(sheet: Sheet) -> str:
    headings, *body = _cells(sheet)
    rows = [_html_row(headings, "th"), *(_html_row(cells, "td") for cells in body)]
    return f"<table><caption>{html.escape(sheet.title)}</caption>{''.join(rows)}</table>"
