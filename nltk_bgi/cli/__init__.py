"""The ``nltk-bgi`` command: arguments and printing only."""

import os
import signal
import sys
from typing import Any, NoReturn

from nltk_bgi._errors import INTERRUPTED

__all__ = ["main"]


def _stop_at_once(*_: Any) -> NoReturn:
    """An exception would not do: a library that is being imported may turn it into another."""
    print("nltk-bgi: interrupted", file=sys.stderr, flush=True)
    os._exit(INTERRUPTED)


def main() -> NoReturn:
    """The imports take seconds, so Ctrl-C may well come during them."""
    usual_handler = signal.getsignal(signal.SIGINT)
    if usual_handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, _stop_at_once)
    from nltk_bgi.cli.program import main as run_program

    if usual_handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, usual_handler)
    run_program()
