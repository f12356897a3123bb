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


def write_archive(
    path: FilePath, document: Any, arrays: dict[str, Array], compress: bool = True
) -> None:
    members = {_DOCUMENT: json.dumps(document).encode()}
    for name, array in arrays.items():
        kind = f"f{array.itemsize}" if array.dtype.kind == "f" else "i8"
        members[f"{name}.{kind}"] = array.astype(_TYPES[kind]).tobytes()
    if compress and sum(map(len, members.values())) > MOST_BYTES:
        raise InputError(f"{path}: the model is over {MOST_BYTES >> 20} MiB; train a smaller one")
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    with atomic_write(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        for name, data in members.items():
            archive.writestr(
                zipfile.ZipInfo(name), data, method
            )  # Undated, so equal models are equal files.


def read_archive(data: bytes, name: str) -> tuple[Any, dict[str, Array]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > MOST_BYTES:
                raise ValueError(f"it unpacks to over the limit of {MOST_BYTES >> 20} MiB")
            if any(
                m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members
            ):
                raise ValueError("unknown compression")
            contents = {m.filename: archive.open(m).read(m.file_size + 1) for m in members}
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
