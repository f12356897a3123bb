"""Imports that Ctrl-C can stop. They take seconds, so it may well come during them."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from nltk_bgi._errors import INTERRUPTED


def _stop_at_once(*_: Any) -> NoReturn:
    """An exception would not do: a library that is being imported may turn it into another."""
    print("nltk-bgi: interrupted", file=sys.stderr, flush=True)
    os._exit(INTERRUPTED)


@contextmanager
def stoppable_imports() -> Iterator[None]:
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, _stop_at_once)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
