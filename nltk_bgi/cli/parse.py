"""``nltk-bgi parse``."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import click
from nltk import Tree
from tqdm import tqdm

from nltk_bgi._errors import InputError, warn
from nltk_bgi._files import check_writable, write_text
from nltk_bgi.cli.brackets import (
    ParsedSentence,
    as_drawn,
    parsed_corpus,
    read_users_trees,
    use_tags_if_preferred,
    with_words_of,
)
from nltk_bgi.cli.dependencies import (
    ParsedRecord,
    parsed_records,
    read_text,
    read_users_graphs,
    refuse_flags,
)
from nltk_bgi.cli.options import (
    POSITIVE,
    TO_PARSE_WITH_THEM,
    Reader,
    jobs_option,
    no_annotations_option,
    with_reader,
)
from nltk_bgi.cli.output import warn_unparsed
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.corpus.formats.conllu_writer import as_conllu, with_confidences, with_every_upos
from nltk_bgi.corpus.formats.sniffing import SAMPLE_ROWS
from nltk_bgi.corpus.reading.annotated import layers_in
from nltk_bgi.display import latex
from nltk_bgi.display.arcs import arcs_as_svg, arcs_as_text
from nltk_bgi.display.markup import direction
from nltk_bgi.grammar.parsing.decoder import DECODERS, Decoder
from nltk_bgi.grammar.parsing.dependency_parser import has_arcs
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.grammar.tree_building.printable import bracketed, drawing, stacked_svg

_NO_PARSE = "NOPARSE"

Item = TypeVar("Item")


class _Job(NamedTuple):
    """The options that brackets and dependencies share."""

    corpus: str
    trees: str | None
    afresh: bool
    confidence: bool
    draw: bool
    latex: bool
    svg: str | None


def _with_bar(reader: Reader, items: Iterable[Item], total: int) -> Iterable[Item]:
    has_bar = reader.console.progress and not sys.stdout.isatty()
    return tqdm(items, total=total, disable=not has_bar, leave=False)


def _dependencies_as_text(parsed: ParsedRecord, job: _Job) -> str:
    """The user's own tree has a confidence of one."""
    graph, addresses = parsed.graph, range(1, len(parsed.tree.tokens) + 1)
    of_tree = 1.0 if graph is None else graph.confidence
    note = f"confidence {of_tree:.3f}" if job.confidence else ""
    if job.latex:
        return latex.as_tikz_dependency(parsed.tree, parsed.sentence.as_sentence([]), note) + "\n"
    if job.draw:
        return f"{note}\n{arcs_as_text(parsed.tree)}\n\n".removeprefix("\n")
    record = with_every_upos(parsed.record)
    if not job.confidence:
        return as_conllu(record)
    of_arcs = [1.0 if graph is None else graph.nodes[at]["confidence"] for at in addresses]
    return as_conllu(with_confidences(record, of_tree, of_arcs))


def _parse_dependencies(reader: Reader, grammar: InducedPCFG, job: _Job) -> None:
    text, users_trees = (
        read_text(reader, job.corpus, whole_rows=True),
        read_users_graphs(reader, job.trees),
    )
    compiled_of(grammar).many(text.tokens)  # Warns if many tokens are unknown.
    if not compiled_of(grammar).record.annotation:
        reader.note_unused(job.corpus, layers_in(text.sentences[:SAMPLE_ROWS]), TO_PARSE_WITH_THEM)
    every, svg_trees = range(len(text.tokens)), []
    all_parsed = parsed_records(reader, grammar, text, every, users_trees, not job.afresh)
    if job.latex:
        print(latex.preamble_note(latex.TIKZ_DEPENDENCY))
    for parsed in _with_bar(reader, all_parsed, len(every)):
        sys.stdout.write(_dependencies_as_text(parsed, job))
        if job.svg is not None:
            svg_trees.append(parsed.tree)
    if job.svg is not None:
        right_to_left = direction(word for tokens in text.tokens for word in tokens) == "rtl"
        write_text(job.svg, arcs_as_svg(svg_trees, right_to_left))


def _trees_of(parsed: ParsedSentence) -> list[Tree]:
    if parsed.users:
        return [with_words_of(as_drawn(parsed.users), parsed.sentence)]
    return parsed.trees or [Tree(_NO_PARSE, [word for word, _ in parsed.sentence.words])]


def _brackets_as_text(parsed: ParsedSentence, job: _Job) -> Iterator[str]:
    for tree in _trees_of(parsed):
        confidence = f"{getattr(tree, 'confidence', float(bool(parsed.users))):.3f}"
        note = f"confidence {confidence}" if job.confidence else ""
        if job.latex:
            yield latex.as_forest(tree, parsed.sentence.as_sentence([]), note)
        elif job.draw:
            yield f"{note}\n{drawing(tree)}".removeprefix("\n")
        else:
            line = parsed.users.record if parsed.users else bracketed(tree)
            yield f"{confidence}\t{line}" if job.confidence else line


def _parse_brackets(
    reader: Reader, grammar: InducedPCFG, decoder: Decoder, job: _Job, n_best: int
) -> None:
    if job.confidence and not decoder.known_names:
        raise InputError(
            "only the usual trees of a grammar taught by trees have a --confidence; drop it"
        )
    options: dict[str, Any] = {"trees": None} if decoder.known_names and not job.afresh else {}
    located = reader.to_parse(
        job.corpus, grammar, **options | ({"annotations": True} if job.latex else {})
    )
    use_tags_if_preferred(reader, decoder, located)
    users_trees = read_users_trees(reader, job.trees)
    all_parsed = parsed_corpus(reader, grammar, decoder, located, users_trees, not job.afresh)
    svg_trees, unparsed = [], []
    if job.latex:
        print(latex.preamble_note(latex.FOREST))
    for number, parsed in enumerate(_with_bar(reader, all_parsed, len(located))):
        if not parsed.sentence.words:
            print()
            continue
        if not parsed.trees and not parsed.users:
            unparsed.append(number)
        print("\n".join(_brackets_as_text(parsed, job)))
        if n_best > 1:
            print()
        if job.svg is not None:
            svg_trees += _trees_of(parsed)
    warn_unparsed(unparsed)
    if job.svg is not None:
        right_to_left = direction(word for one in located for word, _ in one.words) == "rtl"
        write_text(job.svg, stacked_svg(svg_trees, right_to_left))


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT, default="-")
@click.option(
    "--trees", type=INPUT, metavar="FILE", help="Your own trees, to give back as they are."
)
@click.option("--afresh", is_flag=True, help="Keep none of the brackets or heads that CORPUS has.")
@click.option("--confidence", is_flag=True, help="Print how much of each tree is probably right.")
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
@click.option("--latex", is_flag=True, help="Print LaTeX, for forest or for tikz-dependency.")
@click.option("--svg", type=OUTPUT, metavar="FILE", help="Also draw the trees in this file.")
@jobs_option
@no_annotations_option
@with_reader
def parse(reader: Reader, model: str, also: tuple[str, ...], jobs: int, **options: Any) -> None:
    """Print one bracketed tree a line, for CORPUS or standard input. Blank lines stay blank.

    A model that was taught --dependencies prints CoNLL-U. A taught model keeps the brackets of a
    sentence such as "[NP the old dog] barks", or the heads of one that has only some.
    """
    job = _Job(**{name: options.pop(name) for name in _Job._fields})
    if job.draw and job.latex:
        raise InputError("--draw and --latex are both given; choose one")
    if options["helpers"] and options["readable"]:
        raise InputError("--readable leaves out the symbols that --helpers keeps; drop one of them")
    if job.svg is not None:
        check_writable(job.svg)
        if not job.svg.lower().endswith(".svg"):
            raise InputError(f"{job.svg}: end the name that --svg writes to in .svg")
    other_grammars = [reader.model(path) for path in also]
    grammar = reader.model(model, jobs)  # Last, so that the corpus is read as this one's was.
    record = compiled_of(grammar).record
    if job.confidence and record.labels and record.labels.students and not record.trust:
        warn(f"{model} has no calibration, so its confidence is too high; teach it again")
    if has_arcs(compiled_of(grammar)):
        flags = {f"--{name}": options[name] for name in ("decode", "helpers", "readable")}
        refuse_flags(flags | {"--n-best": options["n_best"] > 1, "--also": also})
        _parse_dependencies(reader, grammar, job)
        return
    if options["helpers"] and not options["decode"]:
        options["decode"] = "viterbi"
    decoder = Decoder([compiled_of(member) for member in (grammar, *other_grammars)], **options)
    _parse_brackets(reader, grammar, decoder, job, options["n_best"])
