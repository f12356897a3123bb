"""A sheet of results as aligned text or as HTML."""

import html

from nltk_bgi.evaluation.findings import Sheet


def _cells(sheet: Sheet) -> list[list[str]]:
    """The headings and the rows, without empty columns."""
    used = [c for c in sheet.columns if any(row.get(c.key) is not None for row in sheet.rows)]
    body = [
        ["" if row.get(c.key) is None else format(row[c.key], c.style) for c in used]
        for row in sheet.rows
    ]
    return [[column.heading for column in used], *body]


def as_text(sheet: Sheet) -> str:
    cells = _cells(sheet)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    lines = (
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in cells
    )
    return "\n".join([sheet.title, "", *lines])


def as_html(sheet: Sheet) -> str:
    rows = (
        "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for number, row in enumerate(_cells(sheet))
        for tag in ["td" if number else "th"]
    )
    return f"<table><caption>{html.escape(sheet.title)}</caption>{''.join(rows)}</table>"
