"""The outputs of the commands that run a study: ``compare`` and ``reproduce``."""

from collections.abc import Callable

import click

from nltk_bgi._errors import InputError
from nltk_bgi._files import check_writable, write_text
from nltk_bgi.cli.options import CommandFunction
from nltk_bgi.cli.paths import OUTPUT
from nltk_bgi.display.plots import require_matplotlib
from nltk_bgi.display.report import Report
from nltk_bgi.evaluation.findings import Findings


def report_options(command: CommandFunction) -> CommandFunction:
    command = click.option(
        "--html", type=OUTPUT, metavar="FILE", help="Also write a report with plots."
    )(command)
    command = click.option("--csv", is_flag=True, help="Print CSV.")(command)
    return click.option("--json", is_flag=True, help="Print JSON.")(command)


def publish(study: Callable[[], Findings], json: bool, csv: bool, html: str | None) -> None:
    """Check the outputs before the study, which takes minutes; then run it and write them."""
    if json and csv:
        raise InputError("--json and --csv are both given; choose one")
    if html is not None:
        check_writable(html)
        require_matplotlib()
    report = Report(*study())
    if json:
        print(report.to_json(), flush=True)
    elif csv:
        print(report.to_csv().rstrip("\n"), flush=True)
    else:
        print(report, flush=True)
    if html is not None:
        write_text(html, report.to_html())
