"""The ``nltk-bgi`` command: arguments and printing only."""

from nltk_bgi.cli.program import main

__all__ = ["main"]
