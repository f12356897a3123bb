"""What several commands write: models, pages, and the count of sentences with no parse."""

import os
from itertools import chain, count
from pathlib import Path
from typing import Any

from nltk_bgi._errors import InputError, warn
from nltk_bgi._files import check_writable
from nltk_bgi.cli.console import Console
from nltk_bgi.display.estimate import estimate_sentence
from nltk_bgi.display.summary import lean_sentence, sketch_size, taught_sentence
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of, is_text_path


def check_model_path(path: str) -> None:
    is_text_path(path)  # Refuses a name that ends in neither .bgi nor .pcfg.
    check_writable(path)


def check_page_path(path: str) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: end the name that --html writes to in .html")
    check_writable(path)


def verb_for_writing(path: str) -> str:
    """For the note that follows the writing, so ask before it."""
    return "Replaced" if Path(path).exists() else "Wrote"


def _size_and_entropy(grammar: InducedPCFG) -> str:
    compiled, training = compiled_of(grammar), grammar.training
    order = training.get("order")
    size = f"an n-gram of order {order}" if order else f"{compiled.size:,} rules"
    description = sketch_size(compiled) or size
    if entropy := training.get("heldout_entropy"):
        data = "its training" if training.get("nothing_held_out") else "held-out"
        description += f", {entropy:.3f} bits a token on {data} data"
    return description


def _unused_archive_name(path: str) -> str:
    """The user did not name this file, so it may replace none."""
    names = chain([f"{path}.bgi"], (f"{path}.{number}.bgi" for number in count(2)))
    return next(name for name in names if not os.path.lexists(name))


def save_model(grammar: InducedPCFG, path: str, console: Console) -> None:
    """A grammar that text cannot hold is kept as an archive, so that the work is not lost."""
    verb = verb_for_writing(path)
    try:
        grammar.save(path)
    except InputError as error:
        if not is_text_path(path):
            raise
        archive = _unused_archive_name(path)
        grammar.save(archive)
        raise InputError(f"{error}. The model is saved as {archive} instead") from None
    console.note(f"{verb} {path}: {_size_and_entropy(grammar)}.")
    for sentence_about in taught_sentence, lean_sentence, estimate_sentence:
        if note := sentence_about(grammar.training):
            console.note(note)


def warn_unparsed(numbers: Any) -> None:
    if len(numbers):
        warn(f"{len(numbers)} sentence(s) have no parse; the first is number {numbers[0] + 1}")
