"""``nltk-bgi sample``."""

import click

from nltk_bgi.cli.options import seed_option
from nltk_bgi.cli.paths import INPUT, GuardedCommand
from nltk_bgi.grammar.loading import load_grammar


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.option("-n", type=click.IntRange(min=0), default=10, help="How many sentences.")
@seed_option
def sample(model: str, n: int, seed: int) -> None:
    """Print random sentences of MODEL, or of a blend's grammar."""
    for tokens in load_grammar(model).sample(n, seed):
        print(" ".join(tokens))
