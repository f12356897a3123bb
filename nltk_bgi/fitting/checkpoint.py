"""Checkpoints: each stage of a run keeps its latest state in a file of its own."""

import contextlib
import shutil
import time
from pathlib import Path
from typing import Any

from nltk_bgi._archive import read_archive, write_archive
from nltk_bgi._errors import InputError, warn
from nltk_bgi._files import check_writable, read_bytes
from nltk_bgi._types import Array, FilePath

_LEAST_INTERVAL = 1.0  # Seconds between saves: less work than that is not worth a file.
_INTERVAL_PER_SAVE = 30  # Times what a save takes, so that saving costs about 3% of a run.
_PREFIX = "run-"


class Checkpoint:
    """Keeps nothing without a folder. A run's files lie under a digest of its data and options."""

    def __init__(
        self, folder: FilePath | None = None, digest: str = "", resume: bool = False
    ) -> None:
        self._folder = None if folder is None else Path(folder) / (_PREFIX + digest)
        self._next_save = 0.0
        if self._folder is None:
            return
        if resume and not self._folder.exists():
            if any(self._folder.parent.glob(_PREFIX + "*")):
                raise InputError(
                    f"{folder}: the checkpoint is from other data or options; repeat the "
                    "interrupted run's, or drop --resume to start anew"
                )
            warn(
                f"{folder}: there is no checkpoint to resume, so training starts from the beginning"
            )
        try:
            if not resume:
                shutil.rmtree(self._folder, ignore_errors=True)
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{folder}: cannot hold a checkpoint ({error.strerror}); choose another"
            ) from None
        check_writable(self._folder / "probe")

    def load(self, key: str) -> tuple[Any, dict[str, Array]] | None:
        """What ``save`` was given under this key; None if nothing."""
        if self._folder is None or not (path := self._folder / f"{key}.zip").exists():
            return None
        try:
            return read_archive(read_bytes(path), str(path))
        except InputError:
            raise InputError(
                f"{path}: this part of the checkpoint is damaged; delete it and resume"
            ) from None

    @property
    def due(self) -> bool:
        """Whether unfinished work is worth saving now."""
        return self._folder is not None and time.monotonic() >= self._next_save

    def save(self, key: str, document: Any, arrays: dict[str, Array]) -> None:
        if self._folder is not None:
            began = time.monotonic()
            write_archive(self._folder / f"{key}.zip", document, arrays, compress=False)
            seconds = time.monotonic() - began
            self._next_save = began + max(_LEAST_INTERVAL, _INTERVAL_PER_SAVE * seconds)

    def discard(self) -> None:
        if self._folder is not None:
            shutil.rmtree(self._folder, ignore_errors=True)
            self.remove_if_empty()

    def remove_if_empty(self) -> None:
        if self._folder is None:
            return
        for folder in self._folder, self._folder.parent:
            with contextlib.suppress(OSError):
                folder.rmdir()
