"""A zip file of one JSON document and flat little-endian arrays. Reading one runs no code."""

import io
import json
import zipfile
import zlib
from typing import Any

import numpy as np

from nltk_bgi._errors import InputError
from nltk_bgi._files import MOST_BYTES, atomic_write
from nltk_bgi._types import Array, FilePath

_DOCUMENT = "model.json"
_TYPES = {"i8": "<i8", "f4": "<f4", "f8": "<f8"}
# What a file may unpack to: an allowance, and so much more for each of its bytes.
_BYTES, _JSON_VALUES = (16 << 20, 200), (50_000, 4)


def _json_values(text: bytes) -> int:
    """At least the number of values, each of which costs Python up to 100 bytes."""
    return sum(map(text.count, b"[{,:"))


def _is_inflated(amount: int, limit: tuple[int, int], packed: int) -> bool:
    return amount > limit[0] + limit[1] * packed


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
    if _is_inflated(size, _BYTES, len(data)) or _is_inflated(values, _JSON_VALUES, len(data)):
        data = _zipped(members, zipfile.ZIP_STORED)  # So regular that reading would refuse it.
    with atomic_write(path) as stream:
        stream.write(data)


def read_archive(data: bytes, name: str, on_disk: int = 0) -> tuple[Any, dict[str, Array]]:
    """``on_disk`` is the file's size, if it was packed once more."""
    packed = on_disk or len(data)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)
            if size > MOST_BYTES:
                raise ValueError(f"it unpacks to over the limit of {MOST_BYTES >> 20} MiB")
            if _is_inflated(size, _BYTES, packed):
                raise ValueError("it unpacks to far more than a model of its size")
            if any(
                m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members
            ):
                raise ValueError("unknown compression")
            contents = {m.filename: archive.open(m).read(m.file_size + 1) for m in members}
        if _is_inflated(_json_values(contents[_DOCUMENT]), _JSON_VALUES, packed):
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
