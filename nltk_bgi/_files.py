"""Reading users' text files, and writing files so that none is ever left half written."""

import codecs
import gzip
import io
import os
import re
import secrets
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from nltk_bgi._errors import InputError, warn
from nltk_bgi._types import FilePath

MOST_BYTES = 1 << 30  # Of one text file or model, unpacked.

_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1b\ud800-\udfff]")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_FOREIGN_WORD = re.compile(rb"[\xc0-\xff]{4}")


def _within_limit(stream: BinaryIO | gzip.GzipFile, name: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 24):
        chunks.append(chunk)
        size += len(chunk)
        if size > MOST_BYTES:
            raise InputError(f"{name}: over the limit of {MOST_BYTES >> 20} MiB; use a part of it")
    return b"".join(chunks)


def read_stream(stream: BinaryIO, name: str) -> bytes:
    """All of a stream, unpacked if it is gzip."""
    data = _within_limit(stream, name)
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)), name)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: damaged gzip file ({error}); pack or fetch it again") from None


def read_bytes(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as stream:
            return read_stream(stream, str(path))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None


def _detect_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _line_at(text: str) -> int:
    return 1 + len(re.findall("\r\n|\r|\n", text))


def _decode_unmarked(data: bytes, name: str) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        mixed = _UTF8_SEQUENCE.search(data[: error.start]) or len(_UTF8_SEQUENCE.findall(data)) > 2
        if mixed or _FOREIGN_WORD.search(data):
            raise
        line = _line_at(data[: error.start].decode())
    text = data.decode("cp1252")
    if not _CONTROL.search(text):
        warn(f"{name}:{line}: not UTF-8, so read as Windows-1252; if it is not, give --encoding")
    return text


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with ``\\n`` line ends and no byte-order mark."""
    binary = InputError(f"{name}: a binary file, not text; save it as plain text in UTF-8")
    chosen = encoding or _detect_encoding(data)
    try:
        text = data.decode(chosen) if chosen else _decode_unmarked(data, name)
    except LookupError:
        raise InputError(f"no text encoding is called {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeError as error:
        if not chosen and b"\0" in data:
            raise binary from None
        line = _line_at(data[: getattr(error, "start", 0)].decode(chosen or "latin-1", "replace"))
        raise InputError(
            f"{name}:{line}: not valid {chosen or 'UTF-8'}; save it as UTF-8, or name its "
            "encoding with --encoding"
        ) from None
    text = re.sub("(?m)^\ufeff+", "", text.removesuffix("\x1a"))
    if _CONTROL.search(text):
        raise binary
    return text.replace("\r\n", "\n").replace("\r", "\n")


def composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _unwritable(path: FilePath, reason: str | None) -> InputError:
    return InputError(f"{path}: cannot be written ({reason}); choose another path")


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _temporary_beside(path: Path) -> Path:
    return path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.tmp")


def check_writable(path: FilePath) -> None:
    """Fail now, rather than after the work whose result goes there."""
    try:
        target = Path(os.path.realpath(path))
        if target.is_dir() or str(path).endswith(os.sep):
            raise _unwritable(path, "it is a folder")
        if not _is_device(Path(path)):
            probe = _temporary_beside(target)
            probe.touch()
            probe.unlink()
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


@contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """A stream whose bytes replace ``path`` only once they are all on disk."""
    check_writable(path)
    if _is_device(Path(path)):
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    temporary = _temporary_beside(target)
    try:
        with open(temporary, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        os.replace(temporary, target)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: FilePath, text: str) -> None:
    with atomic_write(path) as stream:
        stream.write(text.encode("utf-8"))
