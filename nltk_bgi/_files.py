"""Reading users' files, and writing files so that none is ever left half written."""

import bz2
import gzip
import io
import lzma
import os
import re
import secrets
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from nltk_bgi._errors import InputError
from nltk_bgi._types import FilePath

MOST_BYTES = 1 << 30  # Of one text file or model, unpacked: each is held whole in memory.

_COMPRESSIONS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](?:1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}


def _within_limit(stream: Any, name: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 24):
        chunks.append(chunk)
        size += len(chunk)
        if size > MOST_BYTES:
            raise InputError(f"{name}: over the limit of {MOST_BYTES >> 20} MiB; use a part of it")
    return b"".join(chunks)


def read_stream(stream: BinaryIO, name: str) -> bytes:
    """All of a stream, unpacked if it is gzip, bzip2 or xz."""
    data = _within_limit(stream, name)
    for kind, (magic, unpack) in _COMPRESSIONS.items():
        if re.match(magic, data):
            try:
                return _within_limit(unpack(io.BytesIO(data)), name)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(
                    f"{name}: damaged {kind} file ({error}); pack or fetch it again"
                ) from None
    return data


def read_bytes(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as stream:
            return read_stream(stream, str(path))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None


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
