"""``nltk-bgi surprisal``."""

from collections.abc import Iterator, Sequence
from typing import Any

import click

from nltk_bgi._errors import InputError
from nltk_bgi.cli.options import Reader, jobs_option, with_reader
from nltk_bgi.cli.paths import INPUT, GuardedCommand
from nltk_bgi.cli.predicting import load_scorer, spelling_option
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.vocabulary import END
from nltk_bgi.corpus.words import untagged
from nltk_bgi.display.delimited import delimited, with_columns
from nltk_bgi.evaluation.reading_times import Measures, Splitter, measure, sentences_of_rows
from nltk_bgi.grammar.scoring.scorer import Scorer

_DIGITS = 8  # Fewer than a float has, so that rounding errors do not show.


def _added_columns(entropy: bool) -> list[str]:
    return ["surprisal", "unknown", "entropy"] if entropy else ["surprisal", "unknown"]


def _by_token(
    reader: Reader, scorer: Scorer, located: list[Located], entropy: bool, spelling: bool
) -> Iterator[Sequence[Any]]:
    """A header, and a line for each token and each sentence's end."""
    sentences = reader.tokens([sentence for sentence in located if sentence.words])
    measures = measure(scorer, [tokens for tokens in sentences if tokens], entropy, spelling)
    names = _added_columns(entropy)
    figures = zip(*(getattr(measures, name) for name in names), strict=True)
    yield "sentence", "position", "token", *names
    for number, tokens in enumerate(sentences, 1):
        events = [*tokens, END] if tokens else []
        for position, token in enumerate(events, 1):
            yield number, position, token, *(round(figure, _DIGITS) for figure in next(figures))


def _of_one_word(measures: Measures, start: int, end: int) -> list[float]:
    """Its tokens' total surprisal, whether any is unknown, and the entropy after the last."""
    figures = [sum(measures.surprisal[start:end]), max(measures.unknown[start:end])]
    if measures.entropy:
        figures.append(measures.entropy[end - 1])
    return [round(figure, _DIGITS) for figure in figures]


def _by_row(
    reader: Reader,
    scorer: Scorer,
    rows: list[Located],
    entropy: bool,
    spelling: bool,
    columns: Sequence[str],
) -> Iterator[Sequence[Any]]:
    """The user's table, which has a word a row, with our columns added."""
    groups, row_tokens = sentences_of_rows(rows, Splitter(scorer, reader.preprocessing), columns)

    def as_sentence(group: list[int]) -> Located:
        words = untagged(token for row in group for token in row_tokens[row])
        return rows[group[0]]._replace(words=words)

    sentences = reader.tokens([as_sentence(group) for group in groups])
    measures = measure(scorer, [tokens for tokens in sentences if tokens], entropy, spelling)
    names = _added_columns(entropy)
    cells: list[Sequence[Any]] = [[""] * len(names)] * len(rows)
    start = 0
    for group, tokens in zip(groups, sentences, strict=True):
        if not tokens:  # Blank, or left out for its length.
            continue
        for row in group:
            if row_tokens[row]:
                end = start + len(row_tokens[row])
                cells[row] = _of_one_word(measures, start, end)
                start = end
        start += 1  # The sentence's end belongs to no row.
    return with_columns([line.row for line in rows if line.row], names, cells)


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
    if all(line.row for line in located):
        lines = _by_row(reader, scorer, located, entropy, spelling, columns)
    elif columns:
        raise InputError(
            f"--sentence-column is for tables, and this is {located[0].format}; give --column "
            "the column of words"
        )
    else:
        lines = _by_token(reader, scorer, located, entropy, spelling)
    print(delimited(lines, "\t"), end="")
