"""The ``nltk-bgi`` command: arguments and printing only."""

from typing import NoReturn

from nltk_bgi.cli.starting import stoppable_imports

__all__ = ["main"]


def main() -> NoReturn:
    with stoppable_imports():
        from nltk_bgi.cli.program import main as run_program
    run_program()
