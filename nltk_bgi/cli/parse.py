"""``nltk-bgi parse``."""

import sys
from typing import Any

import click
from nltk import Tree
from tqdm import tqdm

from nltk_bgi._errors import InputError
from nltk_bgi._files import check_writable, write_text
from nltk_bgi.cli.options import (
    POSITIVE,
    Reader,
    jobs_option,
    with_reader,
)
from nltk_bgi.cli.output import warn_unparsed
from nltk_bgi.corpus.reader import Located
from nltk_bgi.corpus.sentences import check_length
from nltk_bgi.grammar.decoder import DECODERS, Decoder
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.trees import bracketed, drawing, stacked_svg

_NO_PARSE = "NOPARSE"


def _parser_input(reader: Reader, sentence: Located) -> tuple[list[str], list[Any]]:
    """The grammar's tokens, and the leaves that stand for them: the words as they were written."""
    tokens, leaves, preprocessing = [], list[Any](), reader.preprocessing
    for word, tag in sentence.words:
        if (token := preprocessing.token(word, tag)) is not None:
            tokens.append(token)
            leaves.append(Tree(tag, [word]) if tag and preprocessing.tags else word)
    check_length(len(tokens), reader.limit, sentence.where)
    return tokens, leaves


@click.command()
@click.argument("model")
@click.argument("corpus", default="-")
@click.option(
    "--decode", type=click.Choice(DECODERS), default="viterbi", help="Which tree is best."
)
@click.option("--also", multiple=True, metavar="MODEL", help="Another grammar for the consensus.")
@click.option("--n-best", type=POSITIVE, default=1, help="Trees for each sentence.")
@click.option("--helpers", is_flag=True, help="Keep the helper symbols in the trees.")
@click.option("--draw", is_flag=True, help="Draw the trees as text.")
@click.option("--svg", metavar="FILE", help="Also draw the trees in this file.")
@jobs_option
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
    """Print one bracketed tree a line, for CORPUS or standard input."""
    if svg is not None:
        check_writable(svg)
        if not svg.lower().endswith(".svg"):
            raise InputError(f"{svg}: end the name that --svg writes to in .svg")
    others = [reader.model(path) for path in also]
    grammar = reader.model(model, jobs)
    decoder = Decoder([compiled_of(one) for one in (grammar, *others)], **options)
    located = reader.located(corpus)
    if all(tag for sentence in located for _, tag in sentence.words):
        reader.tags |= decoder.prefers_tags(
            [word for sentence in located for word in sentence.words]
        )
    inputs = [_parser_input(reader, sentence) for sentence in located]
    if whole := [tokens for tokens, _ in inputs if tokens]:
        compiled_of(grammar).many(whole)  # Warns if many tokens are unknown.
    parsed = decoder.in_batches(decoder.trees(*one) for one in inputs)
    shown = reader.console.progress and not sys.stdout.isatty()
    drawn, failed = [], []
    for number, found in enumerate(tqdm(parsed, total=len(inputs), disable=not shown, leave=False)):
        if not (trees := list(found)):
            failed.append(number)
            trees = [Tree(_NO_PARSE, [word for word, _ in located[number].words])]
        print(
            "\n".join(map(drawing if draw else bracketed, trees)) + "\n" * (options["n_best"] > 1)
        )
        drawn += trees if svg else []
    warn_unparsed(failed)
    if svg is not None:
        write_text(svg, stacked_svg(drawn))
