"""``nltk-bgi reproduce``."""

from typing import Any

import click

from nltk_bgi.cli.console import Console
from nltk_bgi.cli.options import jobs_option, seed_option, with_console
from nltk_bgi.cli.paths import GuardedCommand
from nltk_bgi.cli.reports import publish, report_options
from nltk_bgi.evaluation import reproduction
from nltk_bgi.evaluation.domains import DOMAINS


@click.command(cls=GuardedCommand)
@click.option("--quick", is_flag=True, help="Use fewer, shorter sentences and no restarts.")
@click.option(
    "--domain",
    "domains",
    multiple=True,
    type=click.Choice(DOMAINS),
    default=DOMAINS,
    help="May be repeated. All but english need NLTK's treebank.",
)
@seed_option
@jobs_option
@report_options
@with_console
def reproduce(
    console: Console, quick: bool, domains: tuple[str, ...], seed: int, jobs: int, **outputs: Any
) -> None:
    """Print the paper's Tables 2 to 5, with our figures beside its own."""
    options = {"n_jobs": jobs, "progress": console.progress}
    publish(lambda: reproduction.reproduce(domains, quick, seed, **options), **outputs)
