"""``nltk-bgi blend``."""

import click

from nltk_bgi._files import check_writable
from nltk_bgi.cli.options import Reader, jobs_option, with_reader
from nltk_bgi.cli.output import verb_for_writing
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.grammar.blend import check_blend_path, counts_of
from nltk_bgi.trainers import blending


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT)
@click.option(
    "--output", "-o", type=OUTPUT, required=True, metavar="OUT", help="Where the blend goes."
)
@click.option(
    "--heldout", type=INPUT, metavar="CORPUS", help="Those that MODEL was trained with, if any."
)
@jobs_option
@with_reader
def blend(
    reader: Reader, model: str, corpus: str, output: str, heldout: str | None, jobs: int
) -> None:
    """Make the best predictor: n-gram counts of CORPUS that back off to MODEL.

    OUT holds MODEL, and strings of CORPUS.
    """
    check_blend_path(output)
    check_writable(output)
    grammar = reader.model(model, jobs)
    blended = blending.blend(grammar, reader.corpus(corpus), reader.second_corpus(heldout))
    verb = verb_for_writing(output)
    blended.save(output)
    reader.console.note(
        f"{verb} {output}: the grammar, and {counts_of(blended).parameters:,} n-grams that quote "
        "the corpus."
    )
