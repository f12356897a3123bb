"""``nltk-bgi show``."""

import click

from nltk_bgi.cli.options import (
    POSITIVE,
)
from nltk_bgi.evaluation.overview import overview
from nltk_bgi.grammar.loading import load


@click.command()
@click.argument("model")
@click.option("--symbols", type=POSITIVE, help="List only this many symbols.")
@click.option("--rules", type=POSITIVE, default=5, help="Rules for each symbol.")
def show(model: str, symbols: int | None, rules: int) -> None:
    """List the symbols of MODEL by use, with their main rules and typical phrases."""
    for line in overview(load(model), symbols, rules):
        print(line)
