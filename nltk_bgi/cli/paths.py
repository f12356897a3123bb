"""Which arguments name files, and the check that no command writes over one that it reads."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import click
import nltk

from nltk_bgi._errors import InputError

FileId = tuple[int, int]  # The device and the inode, which every link to a file shares.


class _PathType(click.types.StringParamType):
    """A path that stays a string, since ``-`` and ``nltk:NAME`` name corpora too."""


INPUT, OUTPUT = _PathType(), _PathType()


def _file_id(file: str | Path | IO[Any]) -> FileId | None:
    """None for all but a regular file: a terminal or a pipe holds nothing to lose."""
    with suppress(OSError, ValueError, AttributeError):
        status = os.stat(file if isinstance(file, str | Path) else file.fileno())
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return None


def _files_read(path: str) -> Iterator[str | Path | IO[Any]]:
    if path == "-":
        yield sys.stdin
    elif path.startswith("nltk:"):
        name = path.split(":")[1]
        for folder in nltk.data.path:
            yield from Path(folder, "corpora", name).rglob("*")
    elif path and os.path.isdir(path):
        for file in Path(path).rglob("*"):
            if not any(part.startswith(".") for part in file.relative_to(path).parts):
                yield file
    else:
        yield path


def _paths(context: click.Context, kind: _PathType) -> Iterator[str]:
    for parameter in context.command.params:
        if parameter.type is kind and (value := context.params[parameter.name or ""]):
            yield from [value] if isinstance(value, str) else value


def check_no_input_is_written(context: click.Context) -> None:
    """Standard output counts too, since ``>>`` would append the results to the input."""
    written = {_file_id(path): path for path in _paths(context, OUTPUT)}
    written.setdefault(_file_id(sys.stdout), "standard output")
    written.pop(None, None)
    if not written:
        return
    for path in _paths(context, INPUT):
        for file in _files_read(path):
            if output := written.get(_file_id(file)):
                name = "standard input" if path == "-" else path
                raise InputError(
                    f"{output} would write over this command's own input, {name}; send the output "
                    "to another file"
                )


class GuardedCommand(click.Command):
    """Every command is one, and gives its paths the types ``INPUT`` and ``OUTPUT``."""

    def invoke(self, ctx: click.Context) -> Any:
        check_no_input_is_written(ctx)
        return super().invoke(ctx)
