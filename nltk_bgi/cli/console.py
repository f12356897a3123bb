"""Standard error: notes, warnings and progress."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event
from tqdm import tqdm

from nltk_bgi._errors import InputWarning


class Console(event.Listener):
    """Away from a terminal, notes wait for the end, so that a refusal is the only line."""

    def __init__(self) -> None:
        self.progress = sys.stderr.isatty()
        self.quiet = False
        self._pending: list[str] = []
        self._has_announced_compiling = False

    def _say(self, line: str) -> None:
        self._pending.append(line)
        if self.progress:
            self.flush()

    def note(self, line: str) -> None:
        if not self.quiet:
            self._say(line)

    def warn(self, message: Any, *_: Any, **__: Any) -> None:
        self._say(f"warning: {message}")

    def flush(self) -> None:
        lines, self._pending = self._pending, []
        for line in lines:
            tqdm.write(line, file=sys.stderr)

    def on_start(self, _: Any) -> None:
        if not self._has_announced_compiling:
            self._has_announced_compiling = True
            self.note(
                "Compiling the kernels that this needs. Each is compiled once, in under a minute."
            )
            self.flush()

    def on_end(self, _: Any) -> None:
        """Numba asks for this; there is nothing to say."""

    @contextmanager
    def listening(self) -> Iterator[None]:
        with warnings.catch_warnings(), event.install_listener("numba:compile", self):
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = self.warn
            yield
