"""``nltk-bgi simplify``."""

import click

from nltk_bgi.cli.options import Reader, jobs_option, with_reader
from nltk_bgi.cli.output import check_model_path, save_model
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.simplifying.simplify import simplify as simplified


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT)
@click.option(
    "--output", "-o", type=OUTPUT, metavar="OUT", help="Where the grammar goes; else it is printed."
)
@click.option("--size-weight", default=1.0, help="The weight of l(G): larger gives fewer rules.")
@click.option("--no-backoff", is_flag=True, help="Let sentences outside the grammar have no parse.")
@jobs_option
@with_reader
def simplify(
    reader: Reader,
    model: str,
    corpus: str,
    output: str | None,
    size_weight: float,
    no_backoff: bool,
    jobs: int,
) -> None:
    """Rewrite MODEL as a small grammar for CORPUS that can be read."""
    if output is not None:
        check_model_path(output)
    grammar = simplified(
        reader.model(model),
        reader.corpus(corpus),
        size_weight=size_weight,
        backoff=not no_backoff,
        n_jobs=jobs,
        progress=reader.console.progress,
    )
    if output is None:
        print(grammar)
    else:
        save_model(grammar, output, reader.console)
