"""``nltk-bgi compare``."""

from collections.abc import Collection
from typing import Any

import click
from click.core import ParameterSource

from nltk_bgi._errors import InputError
from nltk_bgi.cli.options import (
    POSITIVE,
    Reader,
    jobs_option,
    number_or_auto,
    seed_option,
    with_reader,
)
from nltk_bgi.cli.paths import INPUT, GuardedCommand
from nltk_bgi.cli.reports import publish, report_options
from nltk_bgi.evaluation import comparison
from nltk_bgi.evaluation.few_trees import compare_taught
from nltk_bgi.evaluation.findings import Findings
from nltk_bgi.trainers.methods import METHODS


def _refuse_if_given(names: Collection[str]) -> None:
    context = click.get_current_context()
    for option in context.command.params:
        is_given = context.get_parameter_source(option.name or "") != ParameterSource.DEFAULT
        if is_given and option.name in names:
            raise InputError(f"{option.opts[0]} means nothing with --trees; drop one of them")


@click.command(cls=GuardedCommand)
@click.argument("corpus", type=INPUT)
@click.option(
    "--heldout", type=INPUT, metavar="CORPUS", help="Held-out sentences; else from CORPUS's end."
)
@click.option(
    "--test", type=INPUT, metavar="CORPUS", help="Test sentences; else from CORPUS's end."
)
@click.option("--trees", type=POSITIVE, metavar="N", help="Compare parsers taught by N trees.")
@click.option(
    "--method",
    "methods",
    multiple=True,
    type=click.Choice([*METHODS, "all"]),
    default=comparison.USUAL_METHODS,
    help="May be repeated.",
)
@click.option(
    "-n", "nonterminals", type=number_or_auto, default="auto", metavar="N", help="Nonterminals."
)
@click.option(
    "--order", type=number_or_auto, default="auto", metavar="N", help="The n-grams' order."
)
@click.option("--brackets", is_flag=True, help="Let the grammars learn from the trees' brackets.")
@click.option("--min-count", type=POSITIVE, default=2, help="Rarer words become <UNK>.")
@seed_option
@jobs_option
@report_options
@with_reader
def compare(
    reader: Reader,
    corpus: str,
    heldout: str | None,
    test: str | None,
    trees: int | None,
    methods: tuple[str, ...],
    seed: int,
    jobs: int,
    json: bool,
    csv: bool,
    html: str | None,
    **options: Any,
) -> None:
    """Compare our methods with NLTK's n-gram models on CORPUS; for trees, by bracket F1 too."""

    def taught_by_trees(n_trees: int) -> Findings:
        _refuse_if_given(["methods", *options])
        return compare_taught(
            reader.corpus(corpus, trees=True),
            n_trees,
            reader.second_corpus(heldout),
            reader.second_corpus(test, trees=True),
            curve=html is not None,
            random_state=seed,
            max_length=reader.length_limit,
            n_jobs=jobs,
            progress=reader.console.progress,
        )

    def run_comparison() -> Findings:
        if trees is not None:
            return taught_by_trees(trees)
        return comparison.compare_methods(
            reader.corpus(corpus, trees=None),
            reader.second_corpus(heldout, trees=None),
            reader.second_corpus(test, trees=None),
            methods="all" if "all" in methods else methods,
            max_length=reader.length_limit,
            random_state=seed,
            n_jobs=jobs,
            progress=reader.console.progress,
            **options,
        )

    publish(run_comparison, json, csv, html)
