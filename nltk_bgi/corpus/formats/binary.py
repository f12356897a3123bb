"""Telling binary files by their first bytes, so that a refusal can say what to export."""

import io
import re
import zipfile

from nltk_bgi._errors import InputError

_TEXT, _TABLE = "save it as plain text, and give --format prose", "export it as CSV"
_WORKBOOK, _UNPACK = "save it as .xlsx or CSV", "unpack it, and give the folder"
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_BY_START = {
    rb"\s*%PDF-[0-9]": (
        "a PDF file",
        "export its text, as pdftotext does, and give --format prose",
    ),
    rb"\{\\rtf1": ("an RTF document", _TEXT),
    rb"PAR1[\x00-\x1f]": ("a Parquet file", "export it as CSV or JSON lines, as pandas does"),
    rb"ARROW1\0|FEA1\0|\xff{4}..\0\0": ("an Arrow or Feather file", f"{_TABLE} or JSON lines"),
    rb"SQLite format 3\0": ("an SQLite database", "export its table as CSV"),
    rb"\x89HDF\r\n": ("an HDF5 file", _TABLE),
    rb"\x93NUMPY": ("a NumPy array", "write it as text, a sentence a line"),
    rb"\x80[\x02-\x05].*\.\Z": ("a Python pickle", "write it as text, CSV or JSON"),
    rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]": ("an R data file", "export it with write.csv"),
    rb"\$FL[23]@": ("an SPSS file", _TABLE),
    rb"<stata_dta>": ("a Stata file", _TABLE),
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
_BY_MEMBER = {
    "word/document.xml": ("a Word document", _TEXT),
    "ppt/presentation.xml": ("a PowerPoint file", _TEXT),
    "xl/workbook.bin": ("a binary Excel workbook", _WORKBOOK),
    "META-INF/container.xml": ("an EPUB book", _TEXT),
    "Index/Document.iwa": ("a Pages or Numbers file", f"{_TABLE} or plain text"),
}
_BY_STREAM = {
    "WordDocument": ("a Word document", _TEXT),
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
    if data.startswith(_COMPOUND):
        others = any(_has_stream(data, name) for name in _BY_STREAM)
        return not others and (_has_stream(data, "Workbook") or _has_stream(data, "Book"))
    return data.startswith(_ZIP) and "xl/workbook.xml" in _members(data)


def _named(data: bytes) -> tuple[str, str] | None:
    if data.startswith(_COMPOUND):
        found = (named for stream, named in _BY_STREAM.items() if _has_stream(data, stream))
        return next(found, ("a binary Office file", _TEXT))
    if not data.startswith(_ZIP):
        found = (named for start, named in _BY_START.items() if re.match(start, data, re.DOTALL))
        return next(found, None)
    if b"opendocument.spreadsheet" in data[:200]:
        return "an OpenDocument spreadsheet", _WORKBOOK
    if b"opendocument" in data[:200]:
        return "an OpenDocument file", _TEXT
    if not (members := _members(data)):
        return "a damaged zip archive or Office file", "save or fetch it again"
    found = (named for member, named in _BY_MEMBER.items() if member in members)
    return next(found, ("a zip archive", _UNPACK))


def refuse_binary(data: bytes, name: str) -> None:
    if named := _named(data):
        raise InputError(f"{name}: {named[0]}, which is not read; {named[1]}")
