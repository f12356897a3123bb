"""``nltk-bgi suggest``."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi._files import write_text
from nltk_bgi.cli.brackets import as_written, leaves_of, read_users_trees
from nltk_bgi.cli.dependencies import parsed_records, read_graphs, read_text
from nltk_bgi.cli.options import POSITIVE, Reader, jobs_option, no_annotations_option, with_reader
from nltk_bgi.cli.output import check_page_path, verb_for_writing
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.corpus.formats.conllu_writer import as_conllu, without_tree
from nltk_bgi.corpus.reading.preparing import prepare
from nltk_bgi.display.correcting_page.document import correcting_page
from nltk_bgi.grammar.parsing.dependency_parser import has_arcs
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.grammar.tree_building.printable import bracketed
from nltk_bgi.labelling.analyses import analyses_of
from nltk_bgi.labelling.drafting.suggest import (
    DRAFTS,
    chosen_sentences,
    drafts_of,
    sentences_with_trees,
)


def _commonest_first(labels: Iterable[str | None], model_labels: Iterable[str]) -> list[str]:
    """What the page offers: the labels of the user's trees, and then the model's others."""
    by_frequency = [label for label, _ in Counter(labels).most_common()]
    return [label for label in dict.fromkeys([*by_frequency, *model_labels]) if label]


def _labels_and_tags(trees: list[Tree], training: dict[str, Any]) -> tuple[list[str], list[str]]:
    analyses = analyses_of(trees)
    labels = (phrase.label for analysis in analyses for phrase in analysis.phrases)
    tags = (tag for analysis in analyses for tag in analysis.tags)
    return (
        _commonest_first(labels, training.get("labels", ())),
        _commonest_first(tags, training.get("tags", ())),
    )


def _suggest_dependencies(
    reader: Reader, grammar: InducedPCFG, corpus: str, count: int, trees: str | None
) -> None:
    text = read_text(reader, corpus, whole_rows=False)
    graphs = [] if trees is None else read_graphs(reader.without_file_options(), trees, main=False)
    compiled = compiled_of(grammar)
    chosen = chosen_sentences(compiled, text.tokens, count, sentences_with_trees(graphs))
    if has_arcs(compiled):
        drafts = [parsed.record for parsed in parsed_records(reader, grammar, text, chosen)]
    else:
        drafts = [without_tree(text.records[index]) for index in chosen]
        reader.console.note("No dependency trees taught this model, so the drafts have no heads.")
    print("".join(map(as_conllu, drafts)), end="")


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT)
@click.option("-n", "count", type=POSITIVE, default=DRAFTS, help="How many sentences.")
@click.option(
    "--trees", type=INPUT, metavar="FILE", help="Your trees so far, whose sentences are left out."
)
@click.option(
    "--html", type=OUTPUT, metavar="FILE", help="Also write a page to correct the drafts in."
)
@click.option(
    "--dependencies", is_flag=True, help="Print CoNLL-U, as a model of dependencies always does."
)
@jobs_option
@no_annotations_option
@with_reader
def suggest(
    reader: Reader,
    model: str,
    corpus: str,
    count: int,
    trees: str | None,
    html: str | None,
    dependencies: bool,
    jobs: int,
) -> None:
    """Print draft trees of the sentences of CORPUS that are most worth correcting."""
    if html is not None:
        check_page_path(html)
    grammar = reader.model(model, jobs)
    if dependencies or has_arcs(compiled_of(grammar)):
        if html is not None:
            raise InputError(
                "--html corrects brackets, and we build no dependency editor; drop it, and open "
                "the CoNLL-U that is printed in Arborator-Grew, UD Annotatrix or INCEpTION"
            )
        _suggest_dependencies(reader, grammar, corpus, count, trees)
        return
    located = reader.annotated(corpus)
    text, preprocessing = reader.tokens(located), reader.preprocessing
    leaves = [leaves_of(preprocessing, sentence) for sentence in located]
    gold_located, gold_trees = read_users_trees(reader, trees), list[Tree]()
    if gold_located:
        gold_trees = prepare(
            gold_located, preprocessing, reader.length_limit, True, reader.skip_long
        )
    annotated = [tree.leaves() for tree in gold_trees]
    drafts = drafts_of(compiled_of(grammar), text, leaves, count, annotated)
    if html is not None:
        # The download replaces the user's file, so it keeps even that file's traces.
        written = [as_written(one) for one in gold_located]
        labels, tags = _labels_and_tags(gold_trees, grammar.training)
        verb = verb_for_writing(html)
        as_words = replace(preprocessing, tags=False)
        sentences = [leaves_of(as_words, sentence) for sentence in located]
        page = correcting_page(drafts, written, labels, tags, Path(corpus).name, sentences)
        write_text(html, page)
        reader.console.note(f"{verb} {html}; open it in a browser.")
    for draft in drafts:
        print(bracketed(draft))
