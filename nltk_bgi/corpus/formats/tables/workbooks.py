"""Excel workbooks: each visible sheet is a table."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from nltk_bgi import _files
from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.tables.columns import MissingColumnError, Rows, entries_of

_CELL_BYTES = 32  # What even an empty cell takes, within a sheet's last row and column.
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)["']""")
_SHARED = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*>\s*<(?:\w+:)?v>([0-9]{1,9})<""")
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c(?:\s[^<>]*)?(?:/>|>\s*</(?:\w+:)?c>)")
_EMPTY_ROW = re.compile(rb"<(?:\w+:)?row(?:\s[^<>]*)?(?:/>|>\s*</(?:\w+:)?row>)")
_CELL_WITHOUT_REFERENCE = re.compile(rb"<(?:\w+:)?c(?=[\s>])(?![^<>]*\sr\s*=)")


def _without_empty_cells(sheet_xml: bytes) -> bytes:
    """Cells and rows that have only a format take no memory, wherever they lie."""
    filled = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", sheet_xml))
    # A cell that does not say where it is follows the one before, which may be an empty one.
    return sheet_xml if _CELL_WITHOUT_REFERENCE.search(filled) else filled


def _unpacked_size(data: bytes) -> int:
    """With each shared string written out in its cells, and the empty cells between them."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if (size := sum(member.file_size for member in archive.infolist())) > _files.MOST_BYTES:
        return size
    lengths: list[int] = []
    for name in sorted(archive.namelist(), key=lambda name: "sharedstrings" not in name.lower()):
        with archive.open(name) as member:
            part = member.read(archive.getinfo(name).file_size)
        if "sharedstrings" in name.lower():
            lengths = [len(string) for string in re.split(rb"<(?:\w+:)?si\b", part)[1:]]
        elif b"sheetData" in part:
            places = _PLACE.findall(_without_empty_cells(part))
            letters = max(
                {own.upper() for own, _ in places}, key=lambda own: (len(own), own), default=b""
            )
            width = sum((letter - 64) * 26**at for at, letter in enumerate(letters[::-1][:9]))
            size += (
                _CELL_BYTES * max(width, 1) * max((int(row[:18]) for _, row in places), default=0)
            )
            size += sum(lengths[at] for at in map(int, _SHARED.findall(part)) if at < len(lengths))
    return size


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _sheets(name: str, data: bytes) -> dict[str, Rows]:
    try:
        if data.startswith(b"PK") and _unpacked_size(data) > _files.MOST_BYTES:
            raise InputError(
                f"{name}: unpacked, over the limit of {_files.MOST_BYTES >> 20} MiB; use a part of "
                "it, or delete its stray cells"
            )
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [
            own.name for own in book.sheets_metadata if own.visible == SheetVisibleEnum.Visible
        ]
        values = {own: book.get_sheet_by_name(own).to_python(False) for own in shown}
    except InputError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
    ) as error:
        raise InputError(f"{name}: damaged workbook ({error}); save it again, or as CSV") from None
    sheets = {
        sheet: [
            (n, [*map(_text, row)]) for n, row in enumerate(rows, 1) if row.count("") < len(row)
        ]
        for sheet, rows in values.items()
    }
    return {sheet: rows for sheet, rows in sheets.items() if rows}


def read_workbook(file: File, data: bytes, by_word: bool = False) -> Iterator[Entry]:
    """A sheet without the column, such as one of instructions, is passed over with a warning."""
    sheets, passed = _sheets(file.name, data), dict[str, InputError]()
    for sheet, rows in sheets.items():
        own = file._replace(name=f"{file.name}[{sheet}]") if len(sheets) > 1 else file
        try:
            yield from entries_of(own, rows, by_word)
        except MissingColumnError as error:
            passed[sheet] = error
    if passed and len(passed) == len(sheets):
        raise next(iter(passed.values()))
    if passed:
        warn(f"{file.name}: passed over the sheet(s) {', '.join(passed)}, without such a column")
