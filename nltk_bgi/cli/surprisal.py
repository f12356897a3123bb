"""``nltk-bgi surprisal``."""

from collections.abc import Iterator
from typing import Any

import click

from nltk_bgi.cli.options import (
    Reader,
    jobs_option,
    with_reader,
)
from nltk_bgi.corpus.reader import prepare
from nltk_bgi.corpus.vocabulary import END
from nltk_bgi.evaluation.tables import delimited
from nltk_bgi.grammar.pcfg import compiled_of


@click.command()
@click.argument("model")
@click.argument("corpus", default="-")
@jobs_option
@with_reader
def surprisal(reader: Reader, model: str, corpus: str, jobs: int) -> None:
    """Print a TSV row of bits for each token, and for each sentence's end."""
    grammar = reader.model(model, jobs)
    located = reader.located(corpus)
    sentences = prepare(located, reader.preprocessing, reader.limit)
    numbers = [n for n, one in enumerate(located, 1) if reader.preprocessing.tokens(one.words)]
    bits, vocabulary = (
        iter(compiled_of(grammar).surprisals(compiled_of(grammar).many(sentences)).tolist()),
        compiled_of(grammar).vocabulary,
    )

    def rows() -> Iterator[tuple[Any, ...]]:
        yield "sentence", "position", "token", "surprisal", "unknown"
        for number, tokens in zip(numbers, sentences, strict=True):
            unknown = [*(int(code == vocabulary.unknown) for code in vocabulary.encode(tokens)), 0]
            for place, token in enumerate([*tokens, END]):
                yield number, place + 1, token, round(next(bits), 8), unknown[place]

    print(delimited(rows(), "\t"), end="")
