"""``nltk-bgi evaluate``."""

import json

import click

from nltk_bgi._errors import warn
from nltk_bgi.cli.dependencies import read_graphs, refuse_flags
from nltk_bgi.cli.options import Reader, jobs_option, no_annotations_option, with_reader
from nltk_bgi.cli.paths import INPUT, GuardedCommand
from nltk_bgi.display.tree_scores import scores_as_text
from nltk_bgi.evaluation import tree_scores
from nltk_bgi.grammar.parsing.decoder import DECODERS
from nltk_bgi.grammar.parsing.dependency_parser import has_arcs
from nltk_bgi.grammar.pcfg import compiled_of


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("treebank", type=INPUT)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option(
    "--decode",
    type=click.Choice(DECODERS),
    help="Which trees to score: consensus, but viterbi for a grammar that was not induced here.",
)
@jobs_option
@no_annotations_option
@with_reader
def evaluate(
    reader: Reader, model: str, treebank: str, as_json: bool, decode: str | None, jobs: int
) -> None:
    """Parse the sentences of TREEBANK, and score MODEL's trees and tags against its own."""
    grammar = reader.model(model, jobs)
    compiled = compiled_of(grammar)
    if has_arcs(compiled):
        refuse_flags({"--decode": decode})
        scores = tree_scores.evaluate(grammar, read_graphs(reader, treebank))
    else:
        scores = tree_scores.evaluate(grammar, reader.corpus(treebank, trees=True), decode)
    if scores["unparsed"]:
        warn(f"{scores['unparsed']} sentence(s) have no parse, and so no phrase and no tag")
    if compiled.record.annotation and not reader.no_annotations:
        reader.console.note(
            "The model was given the treebank's tags and other annotation; to score it on plain "
            "words, add --no-annotations."
        )
    text = scores_as_text(scores, is_taught=compiled.record.labels is not None)
    print(json.dumps(scores, ensure_ascii=False) if as_json else text)
