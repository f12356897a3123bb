"""The group of commands, and how every one of them ends."""

import errno
import gc
import io
import os
import sys
from collections import UserDict
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from nltk_bgi import __version__
from nltk_bgi._errors import BAD_INPUT, INTERRUPTED, InputError
from nltk_bgi.cli.starting import stoppable_imports

# A command makes millions of small objects and few cycles. Python's default is 700.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

# In the order of use. Each command is a function of that name, in a module of that name.
_SUMMARIES = {
    "demo": "Recover a small English-like grammar from its sentences.",
    "induce": "Learn a grammar from sentences, from trees, or from both.",
    "parse": "Print a tree for each sentence.",
    "tag": "Print each word with its tag.",
    "suggest": "Draft the trees that are most worth correcting.",
    "evaluate": "Score a model's trees and tags against a treebank.",
    "show": "List a grammar's symbols and rules, or write a page of them.",
    "sketch": "Make a small grammar that draws nearly the same trees.",
    "simplify": "Make a small grammar that predicts nearly as well.",
    "blend": "Make the best predictor, from n-gram counts and a grammar.",
    "score": "Print a text's entropy.",
    "surprisal": "Print a table of each token's bits.",
    "sample": "Print random sentences.",
    "export": "Convert a model to text that NLTK reads, or back.",
    "compare": "Compare our methods with NLTK's on your corpus.",
    "reproduce": "Print the paper's tables, with our figures beside its own.",
}


class _LazyCommands(UserDict[str, Any]):
    """Imports only the command that runs, so that the list of them need not wait for NLTK."""

    def __getitem__(self, name: str) -> click.Command:
        if name not in self:
            raise KeyError(name)
        with stoppable_imports():
            return getattr(import_module(f"nltk_bgi.cli.{name}"), name)


class _Program(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([*_SUMMARIES.items()])


@click.group(
    cls=_Program,
    commands=_LazyCommands(_SUMMARIES),
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(__version__)
def program() -> None:
    """Learn a small probabilistic grammar from plain sentences, and use it.

    CORPUS is a file, a folder, - for standard input, or an NLTK corpus such as nltk:treebank.
    MODEL is a .bgi or .pcfg file.
    """


def _fail(message: str, status: int = BAD_INPUT) -> int:
    print("nltk-bgi: " + " ".join(message.split("\n")), file=sys.stderr)
    return status


def _memory_advice(arguments: Sequence[str]) -> str:
    """Name only the options that this command has, and that save memory in it."""
    name = arguments[0] if arguments else ""
    parameters = program.commands[name].params if name in program.commands else []
    flags = [flag for parameter in parameters for flag in parameter.opts]
    remedies = []
    if name in ("induce", "compare"):  # Elsewhere, -n counts sentences.
        remedies.append("lower -n")
    if "--max-length" in flags:
        remedies.append("leave long sentences out with --max-length and --skip-long")
    if "--jobs" in flags:
        remedies.append("lower --jobs")
    return "out of memory; " + (", or ".join(remedies) or "close other programs")


def is_closed_pipe(error: OSError, platform: str = sys.platform) -> bool:
    on_windows = platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return on_windows or isinstance(error, BrokenPipeError)


def _invoke(context: click.Context) -> None:
    with stoppable_imports():
        from nltk_bgi.cli.console import Console  # It needs Numba, which --help does not.
    console = context.obj = Console()
    try:
        with console.listening():
            program.invoke(context)
            sys.stdout.flush()
    except KeyboardInterrupt:
        console.flush()
        raise
    console.flush()


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    try:
        with program.make_context("nltk-bgi", [*arguments] or ["-h"]) as context:
            _invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        return _fail(f"{error.format_message()} See --help.")
    except InputError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except MemoryError:
        return _fail(_memory_advice(arguments), 1)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or exit would flush it.
        return 0 if is_closed_pipe(error) else _fail(str(error), 1)
    return 0


def main() -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = run(sys.argv[1:])
    if status == INTERRUPTED:  # Python's own exit would wait for a kernel on another thread.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    sys.exit(status)
