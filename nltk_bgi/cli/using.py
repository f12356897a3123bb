"""The commands that use a model: score, parse, sample, surprisal, show and export."""

import json
import math
import sys
from collections.abc import Iterator
from typing import Any

import click
import numpy as np
from nltk import Tree
from nltk.tree.prettyprinter import TreePrettyPrinter
from tqdm import tqdm

from nltk_bgi._errors import InputError, warn
from nltk_bgi._files import check_writable, write_text
from nltk_bgi.cli.console import Console
from nltk_bgi.cli.options import (
    POSITIVE,
    Reader,
    jobs_option,
    seed_option,
    with_console,
    with_reader,
)
from nltk_bgi.corpus.reader import Located, prepare
from nltk_bgi.corpus.sentences import check_length
from nltk_bgi.corpus.vocabulary import END
from nltk_bgi.evaluation.overview import overview
from nltk_bgi.evaluation.tables import delimited, for_json
from nltk_bgi.grammar.formats.pcfg import to_text
from nltk_bgi.grammar.loading import load
from nltk_bgi.grammar.parser import DECODERS
from nltk_bgi.grammar.prediction import perplexity_of
from nltk_bgi.grammar.trees import bracketed, check_drawable, stacked_svg

_NO_PARSE = "NOPARSE"


def _warn_unparsed(numbers: Any) -> None:
    if len(numbers):
        warn(f"{len(numbers)} sentence(s) have no parse; the first is number {numbers[0] + 1}")


@click.command()
@click.argument("model")
@click.argument("corpus")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@jobs_option
@with_reader
def score(reader: Reader, model: str, corpus: str, as_json: bool, jobs: int) -> None:
    """Print the entropy of CORPUS, in bits per token. Each sentence's end counts as a token."""
    grammar = reader.model(model, jobs)
    sentences = grammar._many(reader.corpus(corpus))
    logprobs = grammar._logprobs(sentences)
    _warn_unparsed(np.flatnonzero(logprobs == -math.inf))
    entropy = float(-logprobs.sum() / sentences.events)
    result = {
        "entropy": entropy,
        "perplexity": perplexity_of(entropy),
        "sentences": sentences.size,
        "tokens": len(sentences.tokens),
        "unknown": int(np.count_nonzero(sentences.tokens == grammar._vocabulary.unknown)),
    }
    if as_json:
        print(json.dumps(for_json(result)))
    else:
        for name, value in result.items():
            print(f"{name:<11}{value:{'.6f' if isinstance(value, float) else ''}}")


def _parser_input(reader: Reader, sentence: Located) -> tuple[list[str], list[Any]]:
    """The grammar's tokens, and the leaves that stand for them: the words as they were written."""
    tokens, leaves, preprocessing = [], list[Any](), reader.preprocessing
    for word, tag in sentence.words:
        if (token := preprocessing.token(word, tag)) is not None:
            tokens.append(token)
            leaves.append(Tree(tag, [word]) if tag and preprocessing.tags else word)
    check_length(len(tokens), reader.limit, sentence.where)
    return tokens, leaves


def drawing(tree: Tree) -> str:
    check_drawable(tree)
    return "\n".join(line.rstrip() for line in TreePrettyPrinter(tree).text().split("\n"))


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
    parser: Any = grammar.parser(others=others, **options)
    located = reader.located(corpus)
    if all(tag for sentence in located for _, tag in sentence.words):
        reader.tags |= parser._prefers_tags(
            [word for sentence in located for word in sentence.words]
        )
    inputs = [_parser_input(reader, sentence) for sentence in located]
    if whole := [tokens for tokens, _ in inputs if tokens]:
        grammar._many(whole)  # Warns if many tokens are unknown.
    parsed = parser._in_batches(parser._trees(*one) for one in inputs)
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
    _warn_unparsed(failed)
    if svg is not None:
        write_text(svg, stacked_svg(drawn))


@click.command()
@click.argument("model")
@click.option("-n", type=click.IntRange(min=0), default=10, help="How many sentences.")
@seed_option
def sample(model: str, n: int, seed: int) -> None:
    """Print random sentences of MODEL."""
    for tokens in load(model).sample(n, seed):
        print(" ".join(tokens))


@click.command()
@click.argument("model")
@click.argument("corpus", default="-")
@jobs_option
@with_reader
def surprisal(reader: Reader, model: str, corpus: str, jobs: int) -> None:
    """Print a TSV row of bits for each token, and for each sentence's end."""
    grammar = reader.model(model, jobs)
    located = reader.located(corpus)
    sentences = prepare(located, reader.preprocessing, reader.limit)
    numbers = [n for n, one in enumerate(located, 1) if reader.preprocessing.tokens(one.words)]
    bits, vocabulary = (
        iter(grammar._surprisals(grammar._many(sentences)).tolist()),
        grammar._vocabulary,
    )

    def rows() -> Iterator[tuple[Any, ...]]:
        yield "sentence", "position", "token", "surprisal", "unknown"
        for number, tokens in zip(numbers, sentences, strict=True):
            unknown = [*(int(code == vocabulary.unknown) for code in vocabulary.encode(tokens)), 0]
            for place, token in enumerate([*tokens, END]):
                yield number, place + 1, token, round(next(bits), 8), unknown[place]

    print(delimited(rows(), "\t"), end="")


@click.command()
@click.argument("model")
@click.option("--symbols", type=POSITIVE, help="List only this many symbols.")
@click.option("--rules", type=POSITIVE, default=5, help="Rules for each symbol.")
def show(model: str, symbols: int | None, rules: int) -> None:
    """List the symbols of MODEL by use, with their main rules and typical phrases."""
    for line in overview(load(model), symbols, rules):
        print(line)


@click.command()
@click.argument("model")
@click.option("--output", "-o", metavar="OUT", help="A .pcfg or .bgi file; else text is printed.")
@click.option("--encoding", help="That of a .pcfg file, if not detected.")
@with_console
def export(console: Console, model: str, output: str | None, encoding: str | None) -> None:
    """Write MODEL as text that stock NLTK reads, or turn such text into a .bgi file."""
    grammar = load(model, encoding=encoding)
    if output is None:
        print(to_text(grammar._table, grammar._record), end="")
    else:
        grammar.save(output)
        console.note(f"Wrote {output}: {grammar._size:,} rules.")
