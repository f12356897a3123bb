"""``nltk-bgi parse``."""

import sys
from typing import Any

import click
from nltk import Tree
from tqdm import tqdm

from nltk_bgi._errors import InputError
from nltk_bgi._files import check_writable, write_text
from nltk_bgi.cli.dependencies import parsed_records, read_text, refuse_flags
from nltk_bgi.cli.options import POSITIVE, Reader, jobs_option, no_annotations_option, with_reader
from nltk_bgi.cli.output import warn_unparsed
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.corpus.formats.conllu_writer import as_conllu
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.display.arcs import arcs_as_svg, arcs_as_text
from nltk_bgi.grammar.parsing.decoder import DECODERS, Decoder
from nltk_bgi.grammar.parsing.dependency_parser import has_arcs
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.grammar.tree_building.printable import bracketed, drawing, stacked_svg

_NO_PARSE = "NOPARSE"


def leaves_of(preprocessing: Preprocessing, sentence: Located) -> list[Any]:
    """What stands for the grammar's tokens in a tree: the words as they were written."""
    return sentence.as_sentence(
        Tree(tag, [piece]) if tag and preprocessing.tags else piece
        for word, tag in sentence.words
        for piece in preprocessing.pieces(word, tag)
    )


def _parse_dependencies(
    reader: Reader, grammar: InducedPCFG, corpus: str, draw: bool, svg: str | None
) -> None:
    text = read_text(reader, corpus, whole_rows=True)
    compiled_of(grammar).many(text.tokens)  # Warns if many tokens are unknown.
    parsed = parsed_records(reader, grammar, text, range(len(text.tokens)))
    has_bar = reader.console.progress and not sys.stdout.isatty()
    svg_trees = []
    for record, tree in tqdm(parsed, total=len(text.tokens), disable=not has_bar, leave=False):
        sys.stdout.write(f"{arcs_as_text(tree)}\n\n" if draw else as_conllu(record))
        if svg is not None:
            svg_trees.append(tree)
    if svg is not None:
        write_text(svg, arcs_as_svg(svg_trees))


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT, default="-")
@click.option(
    "--decode",
    type=click.Choice(DECODERS),
    help="Which tree is best: viterbi, but consensus for a grammar taught by trees.",
)
@click.option(
    "--also", type=INPUT, multiple=True, metavar="MODEL", help="Another grammar for the consensus."
)
@click.option("--n-best", type=POSITIVE, default=1, help="Trees for each sentence.")
@click.option("--helpers", is_flag=True, help="Keep the helper symbols in the trees.")
@click.option("--readable", is_flag=True, help="Name the labels, with a node above each word.")
@click.option("--draw", is_flag=True, help="Draw the trees as text.")
@click.option("--svg", type=OUTPUT, metavar="FILE", help="Also draw the trees in this file.")
@jobs_option
@no_annotations_option
@with_reader
def parse(
    reader: Reader,
    model: str,
    corpus: str,
    also: tuple[str, ...],
    draw: bool,
    svg: str | None,
    jobs: int,
    **options: Any,
) -> None:
    """Print one bracketed tree a line, for CORPUS or standard input. Blank lines stay blank.

    A model that was taught --dependencies prints CoNLL-U.
    """
    if options["helpers"] and options["readable"]:
        raise InputError("--readable leaves out the symbols that --helpers keeps; drop one of them")
    if svg is not None:
        check_writable(svg)
        if not svg.lower().endswith(".svg"):
            raise InputError(f"{svg}: end the name that --svg writes to in .svg")
    other_grammars = [reader.model(path) for path in also]
    grammar = reader.model(model, jobs)  # Last, so that the corpus is read as this one's was.
    if has_arcs(compiled_of(grammar)):
        flags = {f"--{name}": options[name] for name in ("decode", "helpers", "readable")}
        refuse_flags(flags | {"--n-best": options["n_best"] > 1, "--also": also})
        _parse_dependencies(reader, grammar, corpus, draw, svg)
        return
    if options["helpers"] and not options["decode"]:
        options["decode"] = "viterbi"
    decoder = Decoder([compiled_of(member) for member in (grammar, *other_grammars)], **options)
    located = reader.to_parse(corpus, grammar)
    words = [word for sentence in located for word in sentence.words]
    if all(tag for _, tag in words) and not reader.preprocessing.characters:
        reader.tags |= decoder.prefers_tags(words)
    inputs, preprocessing = reader.tokens(located), reader.preprocessing
    compiled_of(grammar).many(filter(None, inputs))  # Warns if many tokens are unknown.
    parsed = decoder.in_batches(
        decoder.trees(tokens, leaves_of(preprocessing, sentence))
        for tokens, sentence in zip(inputs, located, strict=True)
    )
    has_bar = reader.console.progress and not sys.stdout.isatty()
    parsed_with_bar = tqdm(parsed, total=len(inputs), disable=not has_bar, leave=False)
    tree_as_text = drawing if draw else bracketed
    svg_trees, unparsed = [], []
    for number, best_trees in enumerate(parsed_with_bar):
        if not located[number].words:
            print()
            continue
        trees = list(best_trees)
        if not trees:
            unparsed.append(number)
            trees = [Tree(_NO_PARSE, [word for word, _ in located[number].words])]
        print("\n".join(map(tree_as_text, trees)))
        if options["n_best"] > 1:
            print()
        if svg is not None:
            svg_trees += trees
    warn_unparsed(unparsed)
    if svg is not None:
        write_text(svg, stacked_svg(svg_trees))
