"""A zip file of one JSON document and flat little-endian arrays. Reading one runs no code."""

import io
import json
import zipfile
import zlib
from typing import Any, NamedTuple

import numpy as np

from nltk_bgi._errors import InputError
from nltk_bgi._files import MOST_BYTES, atomic_write
from nltk_bgi._types import Array, FilePath

_DOCUMENT = "model.json"
_TYPES = {"i8": "<i8", "f4": "<f4", "f8": "<f8"}


class _Allowance(NamedTuple):
    """What a file may unpack to, so that a small one cannot fill the memory."""

    fixed: int
    for_each_byte: int

    def is_exceeded(self, amount: int, file_size: int) -> bool:
        return amount > self.fixed + self.for_each_byte * file_size


# Deflate can shrink data a thousandfold. A model that packs better than this is saved unpacked.
_BYTES, _JSON_VALUES = _Allowance(16 << 20, 200), _Allowance(50_000, 4)
_COMPRESSIONS = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED


def _json_values(text: bytes) -> int:
    """At least the number of values, each of which costs Python up to 100 bytes."""
    return sum(map(text.count, b"[{,:"))


def _zipped(members: dict[str, bytes], method: int) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)  # Undated, so files repeat.
    return out.getvalue()


def write_archive(
    path: FilePath, document: Any, arrays: dict[str, Array], compress: bool = True
) -> None:
    members = {_DOCUMENT: json.dumps(document).encode()}
    for name, array in arrays.items():
        kind = f"f{array.itemsize}" if array.dtype.kind == "f" else "i8"
        members[f"{name}.{kind}"] = array.astype(_TYPES[kind]).tobytes()
    size = sum(map(len, members.values()))
    if compress and size > MOST_BYTES:
        raise InputError(f"{path}: the model is over {MOST_BYTES >> 20} MiB; train a smaller one")
    data = _zipped(members, zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED)
    values = _json_values(members[_DOCUMENT])
    if _BYTES.is_exceeded(size, len(data)) or _JSON_VALUES.is_exceeded(values, len(data)):
        data = _zipped(members, zipfile.ZIP_STORED)  # So regular that reading would refuse it.
    with atomic_write(path) as stream:
        stream.write(data)


def read_archive(data: bytes, name: str, on_disk: int = 0) -> tuple[Any, dict[str, Array]]:
    """``on_disk`` is the file's size, if it was packed once more."""
    file_size = on_disk or len(data)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)
            if size > MOST_BYTES:
                raise ValueError(f"it unpacks to over the limit of {MOST_BYTES >> 20} MiB")
            if _BYTES.is_exceeded(size, file_size):
                raise ValueError("it unpacks to far more than a model of its size")
            if any(member.compress_type not in _COMPRESSIONS for member in members):
                raise ValueError("unknown compression")
            contents = {
                member.filename: archive.open(member).read(member.file_size + 1)
                for member in members
            }
        if _JSON_VALUES.is_exceeded(_json_values(contents[_DOCUMENT]), file_size):
            raise ValueError("it holds far more values than a model of its size")
        document, arrays = json.loads(contents[_DOCUMENT]), {}
        for member, content in contents.items():
            key, _, kind = member.rpartition(".")
            if kind in _TYPES:
                arrays[key] = np.frombuffer(content, _TYPES[kind]).astype(kind)
    except (
        zipfile.BadZipFile,
        zlib.error,
        ValueError,
        KeyError,
        EOFError,
        RuntimeError,
        OverflowError,
    ) as error:
        raise damaged(name, str(error)) from None
    return document, arrays


def damaged(name: str, reason: str) -> InputError:
    return InputError(
        f"{name}: damaged, or not written by nltk_bgi ({reason[:100]}); copy or make it again"
    )
