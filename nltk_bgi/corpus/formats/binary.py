"""Telling binary files by their first bytes, so that a refusal can say what to export."""

import io
import re
import zipfile

from nltk_bgi._errors import InputError

Refusal = tuple[str, str]  # What a file is, and the remedy.

_SAVE_AS_TEXT = "save it as plain text, and give --format prose"
_EXPORT_CSV = "export it as CSV"
_SAVE_AS_XLSX = "save it as .xlsx or CSV"
_UNPACK = "unpack it, and give the folder"

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # The container of older Office files.
_MEDIA_TYPE_BYTES = 200  # An OpenDocument file names its type in its first member, uncompressed.

_BY_START = {
    rb"\s*%PDF-[0-9]": (
        "a PDF file",
        "export its text, as pdftotext does, and give --format prose",
    ),
    rb"\{\\rtf1": ("an RTF document", _SAVE_AS_TEXT),
    rb"PAR1[\x00-\x1f]": ("a Parquet file", "export it as CSV or JSON lines, as pandas does"),
    rb"ARROW1\0|FEA1\0|\xff{4}..\0\0": ("an Arrow or Feather file", f"{_EXPORT_CSV} or JSON lines"),
    rb"SQLite format 3\0": ("an SQLite database", "export its table as CSV"),
    rb"\x89HDF\r\n": ("an HDF5 file", _EXPORT_CSV),
    rb"\x93NUMPY": ("a NumPy array", "write it as text, a sentence a line"),
    rb"\x80[\x02-\x05].*\.\Z": ("a Python pickle", "write it as text, CSV or JSON"),
    rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]": ("an R data file", "export it with write.csv"),
    rb"\$FL[23]@": ("an SPSS file", _EXPORT_CSV),
    rb"<stata_dta>": ("a Stata file", _EXPORT_CSV),
    rb"ooBinaryFile": ("a binary Praat file", "save the TextGrid as a text file"),
    rb"RIFF....WAVE|ID3[\x02-\x04]|fLaC[\0\x80]|OggS\0|\0\0\0.ftyp": (
        "a recording",
        "give its transcript",
    ),
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*": ("a binary image", "give its text, by OCR"),
    rb".{257}ustar[\0 ]{1,2}[0\0]": ("a tar archive", _UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7-Zip or RAR archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard file", "unpack it"),
}
_BY_ZIP_MEMBER = {
    "word/document.xml": ("a Word document", _SAVE_AS_TEXT),
    "ppt/presentation.xml": ("a PowerPoint file", _SAVE_AS_TEXT),
    "xl/workbook.bin": ("a binary Excel workbook", _SAVE_AS_XLSX),
    "META-INF/container.xml": ("an EPUB book", _SAVE_AS_TEXT),
    "Index/Document.iwa": ("a Pages or Numbers file", f"{_EXPORT_CSV} or plain text"),
}
_BY_COMPOUND_STREAM = {
    "WordDocument": ("a Word document", _SAVE_AS_TEXT),
    "EncryptedPackage": ("an Office file with a password", "save it without one"),
}


def _members(data: bytes) -> list[str]:
    try:
        return zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []


def _has_stream(data: bytes, name: str) -> bool:
    return f"{name}\0".encode("utf-16-le") in data


def is_workbook(data: bytes) -> bool:
    """Whether this is an ``.xlsx`` or ``.xls`` file."""
    if not data.startswith(_COMPOUND):
        return data.startswith(_ZIP) and "xl/workbook.xml" in _members(data)
    if any(_has_stream(data, name) for name in _BY_COMPOUND_STREAM):
        return False  # Such as a document with a workbook inside.
    return _has_stream(data, "Workbook") or _has_stream(data, "Book")


def _zip_refusal(data: bytes) -> Refusal:
    if b"opendocument.spreadsheet" in data[:_MEDIA_TYPE_BYTES]:
        return "an OpenDocument spreadsheet", _SAVE_AS_XLSX
    if b"opendocument" in data[:_MEDIA_TYPE_BYTES]:
        return "an OpenDocument file", _SAVE_AS_TEXT
    if not (members := _members(data)):
        return "a damaged zip archive or Office file", "save or fetch it again"
    for member, refusal in _BY_ZIP_MEMBER.items():
        if member in members:
            return refusal
    return "a zip archive", _UNPACK


def _refusal(data: bytes) -> Refusal | None:
    if data.startswith(_ZIP):
        return _zip_refusal(data)
    if data.startswith(_COMPOUND):
        for stream, refusal in _BY_COMPOUND_STREAM.items():
            if _has_stream(data, stream):
                return refusal
        return "a binary Office file", _SAVE_AS_TEXT
    for start, refusal in _BY_START.items():
        if re.match(start, data, re.DOTALL):
            return refusal
    return None


def refuse_binary(data: bytes, file_name: str) -> None:
    """Raise ``InputError`` if the file is of a binary format that we know."""
    if refusal := _refusal(data):
        description, remedy = refusal
        raise InputError(f"{file_name}: {description}, which is not read; {remedy}")
