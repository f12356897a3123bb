"""The group of commands, and how every one of them ends."""

import errno
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from nltk_bgi import __version__
from nltk_bgi._errors import BAD_INPUT, INTERRUPTED, InputError
from nltk_bgi.cli.blend import blend
from nltk_bgi.cli.compare import compare
from nltk_bgi.cli.console import Console
from nltk_bgi.cli.demo import demo
from nltk_bgi.cli.evaluate import evaluate
from nltk_bgi.cli.export import export
from nltk_bgi.cli.induce import induce
from nltk_bgi.cli.parse import parse
from nltk_bgi.cli.reproduce import reproduce
from nltk_bgi.cli.sample import sample
from nltk_bgi.cli.score import score
from nltk_bgi.cli.show import show
from nltk_bgi.cli.simplify import simplify
from nltk_bgi.cli.sketch import sketch
from nltk_bgi.cli.suggest import suggest
from nltk_bgi.cli.surprisal import surprisal
from nltk_bgi.cli.tag import tag


@click.group(
    commands=[
        demo,
        induce,
        sketch,
        simplify,
        blend,
        score,
        parse,
        tag,
        suggest,
        sample,
        surprisal,
        show,
        export,
        evaluate,
        compare,
        reproduce,
    ],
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
    command = program.commands.get(arguments[0] if arguments else "")
    parameters = command.params if command else []
    flags = [flag for parameter in parameters for flag in parameter.opts]
    remedies = []
    if command in (induce, compare):  # Elsewhere, -n counts sentences.
        remedies.append("lower -n")
    if "--max-length" in flags:
        remedies.append("leave long sentences out with --max-length and --skip-long")
    if "--jobs" in flags:
        remedies.append("lower --jobs")
    return "out of memory; " + (", or ".join(remedies) or "close other programs")


def is_closed_pipe(error: OSError, platform: str = sys.platform) -> bool:
    on_windows = platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return on_windows or isinstance(error, BrokenPipeError)


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    console = Console()
    try:
        with (
            console.listening(),
            program.make_context("nltk-bgi", [*arguments] or ["-h"], obj=console) as context,
        ):
            program.invoke(context)
            sys.stdout.flush()
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        return _fail(f"{error.format_message()} See --help.")
    except InputError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        console.flush()
        return _fail("interrupted", INTERRUPTED)
    except MemoryError:
        return _fail(_memory_advice(arguments), 1)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or exit would flush it.
        return 0 if is_closed_pipe(error) else _fail(str(error), 1)
    console.flush()
    return 0


def main() -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    sys.exit(run(sys.argv[1:]))
