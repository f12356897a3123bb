"""``nltk-bgi surprisal``."""

from collections.abc import Iterator, Sequence
from typing import Any

import click

from nltk_bgi._errors import InputError
from nltk_bgi.cli.options import Reader, jobs_option, with_reader
from nltk_bgi.cli.paths import INPUT, GuardedCommand
from nltk_bgi.cli.predicting import load_scorer, spelling_option
from nltk_bgi.corpus.reading.source import Located
from nltk_bgi.corpus.vocabulary import END
from nltk_bgi.corpus.words import untagged
from nltk_bgi.display.delimited import delimited, with_columns
from nltk_bgi.evaluation.reading_times import Splitter, measure, sentences_of_rows
from nltk_bgi.grammar.scoring.scorer import Scorer

Rows = Iterator[Sequence[Any]]

_COLUMNS = "surprisal", "unknown", "entropy"
_DIGITS = 8


def _by_token(
    reader: Reader, scorer: Scorer, located: list[Located], entropy: bool, spelling: bool
) -> Rows:
    sentences = reader.tokens([one for one in located if one.words])
    values = zip(
        *measure(scorer, [*filter(None, sentences)], entropy, spelling)[: 2 + entropy], strict=True
    )
    yield "sentence", "position", "token", *_COLUMNS[: 2 + entropy]
    for number, tokens in enumerate(sentences, 1):
        for place, token in enumerate([*tokens, END] if tokens else [], 1):
            yield number, place, token, *(round(value, _DIGITS) for value in next(values))


def _by_row(
    reader: Reader,
    scorer: Scorer,
    rows: list[Located],
    entropy: bool,
    spelling: bool,
    columns: Sequence[str],
) -> Rows:
    groups, tokens = sentences_of_rows(rows, Splitter(scorer, reader.preprocessing), columns)
    sentences = reader.tokens(
        [
            rows[own[0]]._replace(words=untagged(t for row in own for t in tokens[row]))
            for own in groups
        ]
    )
    found, at = measure(scorer, [*filter(None, sentences)], entropy, spelling), 0
    values: list[Sequence[Any]] = [[""] * (2 + entropy)] * len(rows)
    for own in (own for own, kept in zip(groups, sentences, strict=True) if kept):
        for row in filter(tokens.__getitem__, own):
            start, at = at, at + len(tokens[row])
            bits, after = sum(found.surprisal[start:at]), found.entropy[at - 1 : at]
            figures = bits, max(found.unknown[start:at]), *after
            values[row] = [round(figure, _DIGITS) for figure in figures]
        at += 1  # The sentence's end belongs to no row.
    return with_columns([one.row for one in rows if one.row], _COLUMNS[: 2 + entropy], values)


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT, default="-")
@click.option("--entropy", is_flag=True, help="Add the entropy of the next token.")
@click.option(
    "--sentence-column",
    "columns",
    multiple=True,
    metavar="NAME",
    help="What groups a table's words into sentences. May be repeated.",
)
@spelling_option
@jobs_option
@with_reader
def surprisal(
    reader: Reader,
    model: str,
    corpus: str,
    entropy: bool,
    spelling: bool,
    columns: tuple[str, ...],
    jobs: int,
) -> None:
    """Print a TSV row of bits for each token, and for each sentence's end.

    A table with a word a row comes back with the bits added.
    """
    scorer = load_scorer(reader, model, jobs)
    located = reader.located(corpus, by_word=bool(columns) or None)
    if not all(one.row for one in located):
        if columns:
            raise InputError(
                f"--sentence-column is for tables, and this is {located[0].format}; give --column "
                "the column of words"
            )
        rows = _by_token(reader, scorer, located, entropy, spelling)
    else:
        rows = _by_row(reader, scorer, located, entropy, spelling, columns)
    print(delimited(rows, "\t"), end="")
