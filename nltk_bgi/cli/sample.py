"""``nltk-bgi sample``."""

import click

from nltk_bgi.cli.options import (
    seed_option,
)
from nltk_bgi.grammar.formats.loading import load


@click.command()
@click.argument("model")
@click.option("-n", type=click.IntRange(min=0), default=10, help="How many sentences.")
@seed_option
def sample(model: str, n: int, seed: int) -> None:
    """Print random sentences of MODEL."""
    for tokens in load(model).sample(n, seed):
        print(" ".join(tokens))
