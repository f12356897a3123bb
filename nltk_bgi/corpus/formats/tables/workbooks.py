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
from nltk_bgi.corpus.formats.tables.columns import MissingColumnError, NumberedRows, entries_of

_CELL_BYTES = 32  # What even an empty cell takes, within a sheet's last row and column.
# Digits or letters beyond these name no real cell, and would only make the numbers huge.
_MAX_ROW_DIGITS = 18
_MAX_COLUMN_LETTERS = 9

# A cell's column and row, as B7, or a row's number.
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)["']""")
_SHARED_STRING = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*>\s*<(?:\w+:)?v>([0-9]{1,9})<""")
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c(?:\s[^<>]*)?(?:/>|>\s*</(?:\w+:)?c>)")
_EMPTY_ROW = re.compile(rb"<(?:\w+:)?row(?:\s[^<>]*)?(?:/>|>\s*</(?:\w+:)?row>)")
_CELL_WITHOUT_REFERENCE = re.compile(rb"<(?:\w+:)?c(?=[\s>])(?![^<>]*\sr\s*=)")


def _without_empty_cells(sheet_xml: bytes) -> bytes:
    """Cells and rows that have only a format take no memory, wherever they lie."""
    filled = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", sheet_xml))
    # A cell that does not say where it is follows the one before, which may be an empty one.
    return sheet_xml if _CELL_WITHOUT_REFERENCE.search(filled) else filled


def _column_number(letters: bytes) -> int:
    """1 for A, 26 for Z, and 27 for AA."""
    number = 0
    for letter in letters[-_MAX_COLUMN_LETTERS:].upper():
        number = 26 * number + letter - ord("A") + 1
    return number


def _n_cells(sheet_xml: bytes) -> int:
    """Of the rectangle from A1 to the last filled row and column, which is all held in memory."""
    references = _REFERENCE.findall(_without_empty_cells(sheet_xml))
    width = max(map(_column_number, {letters for letters, _ in references}), default=0)
    height = max((int(digits[:_MAX_ROW_DIGITS]) for _, digits in references), default=0)
    return max(width, 1) * height


def _holds_shared_strings(member_name: str) -> bool:
    return "sharedstrings" in member_name.lower()


def _unpacked_size(data: bytes) -> int:
    """With each shared string written out in its cells, and the empty cells between them."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    if size > _files.MOST_BYTES:
        return size
    string_lengths: list[int] = []
    for name in sorted(archive.namelist(), key=_holds_shared_strings, reverse=True):
        with archive.open(name) as member:
            xml = member.read(archive.getinfo(name).file_size)
        if _holds_shared_strings(name):
            string_lengths = [len(string) for string in re.split(rb"<(?:\w+:)?si\b", xml)[1:]]
        elif b"sheetData" in xml:
            size += _CELL_BYTES * _n_cells(xml)
            numbers = map(int, _SHARED_STRING.findall(xml))
            size += sum(
                string_lengths[number] for number in numbers if number < len(string_lengths)
            )
    return size


def _text(value: object) -> str:
    """As Excel shows it: ``TRUE``, and 7 for 7.0."""
    if isinstance(value, bool):
        return str(value).upper()
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _sheets(name: str, data: bytes) -> dict[str, NumberedRows]:
    """The visible sheets that are not empty, by name."""
    try:
        if data.startswith(b"PK") and _unpacked_size(data) > _files.MOST_BYTES:
            raise InputError(
                f"{name}: unpacked, over the limit of {_files.MOST_BYTES >> 20} MiB; use a part of "
                "it, or delete its stray cells"
            )
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        values = {
            sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        }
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
    sheets: dict[str, NumberedRows] = {}
    for sheet_name, rows in values.items():
        for number, row in enumerate(rows, 1):
            if row.count("") < len(row):
                sheets.setdefault(sheet_name, []).append((number, [_text(cell) for cell in row]))
    return sheets


def read_workbook(file: File, data: bytes, by_word: bool = False) -> Iterator[Entry]:
    """A sheet without the column, such as one of instructions, is passed over with a warning."""
    sheets = _sheets(file.name, data)
    skipped: dict[str, InputError] = {}
    for sheet, rows in sheets.items():
        sheet_file = file._replace(name=f"{file.name}[{sheet}]") if len(sheets) > 1 else file
        try:
            yield from entries_of(sheet_file, rows, by_word)
        except MissingColumnError as error:
            skipped[sheet] = error
    if skipped and len(skipped) == len(sheets):
        raise next(iter(skipped.values()))
    if skipped:
        names = ", ".join(skipped)
        warn(f"{file.name}: passed over the sheet(s) {names}, without such a column")
