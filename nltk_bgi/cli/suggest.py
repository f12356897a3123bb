"""``nltk-bgi suggest``."""

from collections import Counter
from contextlib import suppress
from pathlib import Path

import click
from nltk import Tree

from nltk_bgi._files import write_text
from nltk_bgi.cli.options import POSITIVE, Reader, jobs_option, with_reader
from nltk_bgi.cli.output import check_page_path
from nltk_bgi.cli.parse import leaves_of
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.corpus.reading.preparing import prepare
from nltk_bgi.corpus.reading.source import Located
from nltk_bgi.display.correcting_page.document import correcting_page
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.tree_building.printable import bracketed
from nltk_bgi.labelling.analyses import analyses_of
from nltk_bgi.labelling.drafting.suggest import DRAFTS, drafts_of


def _labels(trees: list[Tree], known: dict[str, list[str]]) -> list[list[str]]:
    """The phrases' labels and the tags, of the trees and then of the model."""
    given = analyses_of(trees)
    phrases = Counter(node.label for tree in given for node in tree.phrases)
    tags = Counter(tag for tree in given for tag in tree.tags)
    return [
        [*filter(None, dict.fromkeys([*dict(own.most_common()), *known.get(key, ())]))]
        for own, key in ((phrases, "labels"), (tags, "tags"))
    ]


def _as_written(path: str, located: list[Located]) -> list[Tree]:
    """The download replaces a file of round brackets, so it keeps even that file's traces."""
    with suppress(OSError, ValueError):
        found = [*Tree.fromstring(f"(FILE {Path(path).read_text(encoding='utf-8-sig')})")]
        if len(found) == len(located) and all(isinstance(tree, Tree) for tree in found):
            return found
    return [sentence.tree for sentence in located if sentence.tree is not None]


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
@jobs_option
@with_reader
def suggest(
    reader: Reader,
    model: str,
    corpus: str,
    count: int,
    trees: str | None,
    html: str | None,
    jobs: int,
) -> None:
    """Print draft trees of the sentences of CORPUS that are most worth correcting."""
    if html is not None:
        check_page_path(html)
    grammar = reader.model(model, jobs)
    located = reader.located(corpus)
    text, preprocessing = reader.tokens(located), reader.preprocessing
    leaves = [leaves_of(preprocessing, sentence) for sentence in located]
    own = [] if trees is None else reader.beside().located(trees, False, trees=True)
    given = prepare(own, preprocessing, reader.limit, True, reader.skip_long) if own else []
    done = [tree.leaves() for tree in given]
    drafts = drafts_of(compiled_of(grammar), text, leaves, count, done)
    if html is not None:
        written = _as_written(trees, own) if trees else []
        labels, tags = _labels(given, grammar.training)
        verb = "Replaced" if Path(html).exists() else "Wrote"
        write_text(html, correcting_page(drafts, written, labels, tags, Path(corpus).name))
        reader.console.note(f"{verb} {html}; open it in a browser.")
    for draft in drafts:
        print(bracketed(draft))
