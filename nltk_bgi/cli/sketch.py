"""``nltk-bgi sketch``."""

import click

from nltk_bgi.cli.options import POSITIVE, Reader, jobs_option, seed_option, with_reader
from nltk_bgi.cli.output import check_model_path, save_model
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.labelling.sketching import sketch as sketching


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT)
@click.option(
    "--output", "-o", type=OUTPUT, required=True, metavar="OUT", help="Where the sketch goes."
)
@click.option("--categories", type=POSITIVE, default=sketching.CATEGORIES, help="Kinds of phrase.")
@click.option("--classes", type=POSITIVE, default=sketching.CLASSES, help="Word classes.")
@click.option(
    "--max-rules", type=POSITIVE, default=sketching.RULES, help="Rules with two children."
)
@seed_option
@jobs_option
@with_reader
def sketch(
    reader: Reader, model: str, corpus: str, output: str, seed: int, jobs: int, **sizes: int
) -> None:
    """Make a small grammar that draws nearly MODEL's trees of CORPUS, under a few named labels."""
    check_model_path(output)
    grammar = sketching.sketch(
        reader.model(model, jobs),
        reader.corpus(corpus),
        random_state=seed,
        n_jobs=jobs,
        progress=reader.console.progress,
        **sizes,
    )
    save_model(grammar, output, reader.console)
