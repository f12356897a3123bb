"""The commands that train and measure: ``demo``, ``compare`` and ``reproduce``."""

from collections.abc import Callable
from typing import Any

import click

from nltk_bgi._errors import InputError
from nltk_bgi._files import check_writable, write_text
from nltk_bgi.cli.console import Console
from nltk_bgi.cli.options import (
    POSITIVE,
    Command,
    Reader,
    jobs_option,
    seed_option,
    size,
    with_console,
    with_reader,
)
from nltk_bgi.cli.using import drawing
from nltk_bgi.evaluation import comparison, reproduction
from nltk_bgi.evaluation.domains import DOMAINS, make_domain
from nltk_bgi.evaluation.plots import require_matplotlib
from nltk_bgi.evaluation.report import Report
from nltk_bgi.evaluation.tables import Column, Sheet
from nltk_bgi.grammar.formats.pcfg import rule_lines
from nltk_bgi.trainers.methods import METHODS, trainer_for
from nltk_bgi.trainers.simplification import simplify

_DEMO_SENTENCE = "the old dog sees a cat in the park"
_DEMO_COLUMNS = [
    Column("model", "model"),
    Column("entropy", "entropy", ".3f"),
    Column("rules", "rules", ","),
]


def _report_options(command: Command) -> Command:
    command = click.option("--html", metavar="FILE", help="Also write a report with plots.")(
        command
    )
    command = click.option("--csv", is_flag=True, help="Print CSV.")(command)
    return click.option("--json", is_flag=True, help="Print JSON.")(command)


def _publish(make: Callable[[], Report], json: bool, csv: bool, html: str | None) -> None:
    if json and csv:
        raise InputError("--json and --csv are both given; choose one")
    if html is not None:
        check_writable(html)
        require_matplotlib()
    report = make()
    print(report.to_json() if json else report.to_csv().rstrip("\n") if csv else report, flush=True)
    if html is not None:
        write_text(html, report.to_html())


@click.command()
@seed_option
@jobs_option
@with_console
def demo(console: Console, seed: int, jobs: int) -> None:
    """Recover a small English-like grammar from its sentences. Needs no download."""
    (train, heldout, test), ideal = make_domain("english", seed)
    assert ideal is not None
    print(f"Learning from {len(train):,} sentences, such as:\n")
    print(*(f"  {' '.join(tokens)}" for tokens in train[:3]), sep="\n", flush=True)
    options: dict[str, Any] = {"n_jobs": jobs, "progress": console.progress}
    induced = trainer_for("bayesian", random_state=seed, **options).train(train, heldout)
    ngram = trainer_for("ngram", **options).train(train, heldout)
    readable = simplify(induced, train, backoff=False, **options)
    models = {
        f"n-gram (order {ngram.training['order']})": ngram,
        "induced grammar": induced,
        "simplified grammar": readable,
        "ideal grammar": ideal,
    }
    rows = [
        comparison.described(name, g) | {"entropy": g.entropy(test)} for name, g in models.items()
    ]
    print(
        "\n" + Sheet(f"Bits per token on {len(test)} unseen sentences:", _DEMO_COLUMNS, rows).text()
    )
    for title, grammar in ("The true grammar", ideal), ("The grammar recovered", readable):
        print(f"\n{title}:\n", *rule_lines(grammar._table), sep="\n")
    tokens = _DEMO_SENTENCE.split()
    tree = readable.parser().parse_one(tokens) or induced.parser(helpers=False).parse_one(tokens)
    print("\n" + drawing(tree))


@click.command()
@click.argument("corpus")
@click.option("--heldout", metavar="CORPUS", help="Held-out sentences; else from CORPUS's end.")
@click.option("--test", metavar="CORPUS", help="Test sentences; else from CORPUS's end.")
@click.option(
    "--method",
    "methods",
    multiple=True,
    type=click.Choice([*METHODS, "all"]),
    default=comparison.USUAL_METHODS,
    help="May be repeated.",
)
@click.option("-n", "nonterminals", type=size, default="auto", metavar="N", help="Nonterminals.")
@click.option("--order", type=size, default="auto", metavar="N", help="The n-grams' order.")
@click.option("--brackets", is_flag=True, help="Let the grammars learn from the trees' brackets.")
@click.option("--min-count", type=POSITIVE, default=2, help="Rarer words become <UNK>.")
@seed_option
@jobs_option
@_report_options
@with_reader
def compare(
    reader: Reader,
    corpus: str,
    heldout: str | None,
    test: str | None,
    methods: tuple[str, ...],
    seed: int,
    jobs: int,
    json: bool,
    csv: bool,
    html: str | None,
    **options: Any,
) -> None:
    """Compare our methods with NLTK's n-gram models on CORPUS; for trees, by bracket F1 too."""

    def make() -> Report:
        return comparison.compare(
            reader.corpus(corpus, trees=None),
            reader.second_corpus(heldout, trees=None),
            reader.second_corpus(test, trees=None),
            methods="all" if "all" in methods else methods,
            max_length=reader.limit,
            random_state=seed,
            n_jobs=jobs,
            progress=reader.console.progress,
            **options,
        )

    _publish(make, json, csv, html)


@click.command()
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
@_report_options
@with_console
def reproduce(
    console: Console, quick: bool, domains: tuple[str, ...], seed: int, jobs: int, **outputs: Any
) -> None:
    """Print the paper's Tables 2 to 5, with our figures beside its own."""
    options = {"n_jobs": jobs, "progress": console.progress}
    _publish(lambda: reproduction.reproduce(domains, quick, seed, **options), **outputs)
