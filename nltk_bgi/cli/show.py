"""``nltk-bgi show``."""

from pathlib import Path

import click
from tqdm import tqdm

from nltk_bgi._errors import InputError
from nltk_bgi._files import write_text
from nltk_bgi.cli.dependencies import predicted, refuse_flags
from nltk_bgi.cli.options import POSITIVE, Reader, no_annotations_option, with_reader
from nltk_bgi.cli.output import check_page_path, verb_for_writing
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.display.grammar_page.document import page_of
from nltk_bgi.display.listing import overview
from nltk_bgi.display.word_order import word_order_lines
from nltk_bgi.grammar.parsing.dependency_parser import has_arcs
from nltk_bgi.grammar.parsing.taught.ensemble import has_students
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.labelling.sketching.sketch import sketch_of_every_parse
from nltk_bgi.labelling.word_order import word_order

_RULES = 5  # Few enough that several symbols fit on a screen.
_SAMPLED = 1000  # Sentences that stand in for a corpus: seconds to parse.


def _sampled_sentences(grammar: InducedPCFG) -> list[list[str]]:
    return [tokens for tokens in grammar.sample(_SAMPLED, 0) if len(tokens) <= grammar.max_length]


def _show_word_order(
    grammar: InducedPCFG,
    sentences: list[list[str]] | None,
    most_relations: int | None,
    progress: bool,
) -> None:
    rows = grammar.training["word_order"]
    if sentences:
        trees = predicted(grammar, sentences)
        rows = word_order(tqdm(trees, total=len(sentences), disable=not progress, leave=False))
    n_parsed = len(sentences) if sentences else None
    print("\n".join(word_order_lines(rows[:most_relations], grammar.training, n_parsed)))


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.option("--symbols", type=POSITIVE, help="List only this many symbols, or relations.")
@click.option("--rules", type=POSITIVE, help=f"Rules for each symbol: {_RULES}, unless given.")
@click.option(
    "--html", type=OUTPUT, metavar="FILE", help="Write a page to explore, in place of the list."
)
@click.option("--corpus", type=INPUT, metavar="CORPUS", help="Text to quote typical phrases from.")
@no_annotations_option
@with_reader
def show(
    reader: Reader,
    model: str,
    symbols: int | None,
    rules: int | None,
    html: str | None,
    corpus: str | None,
) -> None:
    """List the symbols of MODEL, with their main rules and their words.

    For a model of dependencies, list how often each relation's dependent precedes its head.
    """
    if html is not None:
        if symbols or rules:
            raise InputError("the page has every symbol and rule; drop --symbols and --rules")
        check_page_path(html)
    grammar = reader.model(model)
    sentences = None
    if corpus is not None:
        located = reader.located(corpus) if html is None else reader.annotated(corpus)
        sentences = [*filter(None, reader.tokens(located))]
    if sentences:
        compiled_of(grammar).many(sentences)  # Warns if many tokens are unknown.
    progress = reader.console.progress
    if html is None and has_arcs(compiled_of(grammar)):
        refuse_flags({"--rules": rules})
        _show_word_order(grammar, sentences, symbols, progress)
        return
    if html is None:
        for line in overview(grammar, symbols, rules or _RULES, sentences, progress):
            print(line)
        if corpus is None and not compiled_of(grammar).record.labels:
            reader.console.note("For each symbol's typical phrases, add --corpus CORPUS.")
        return
    if has_students(compiled_of(grammar)):
        grammar = sketch_of_every_parse(grammar, sentences or _sampled_sentences(grammar), progress)
    verb = verb_for_writing(html)
    write_text(html, page_of(compiled_of(grammar), Path(model).name, sentences))
    reader.console.note(f"{verb} {html}.")
