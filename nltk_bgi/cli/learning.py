"""The commands that make a model: ``induce`` and ``simplify``."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from nltk_bgi._errors import InputError
from nltk_bgi._files import check_writable
from nltk_bgi.cli.console import Console
from nltk_bgi.cli.options import POSITIVE, Reader, jobs_option, seed_option, size, with_reader
from nltk_bgi.corpus.sentences import as_tokens
from nltk_bgi.grammar.formats.pcfg import quoted
from nltk_bgi.grammar.pcfg import InducedPCFG, is_text_path
from nltk_bgi.trainers.methods import METHODS, options_of, trainer_for
from nltk_bgi.trainers.ngram import SMOOTHINGS
from nltk_bgi.trainers.simplification import simplify as simplified


def check_model_path(path: str) -> None:
    is_text_path(path)
    check_writable(path)


def _check_tokens_fit(path: str, corpus: Iterable[Any]) -> None:
    if is_text_path(path):
        for token in dict.fromkeys(token for sentence in corpus for token in as_tokens(sentence)):
            quoted(token)


def _save(grammar: InducedPCFG, path: str, console: Console) -> None:
    """A grammar that text cannot hold is kept as an archive, so that the work is not lost."""
    verb = "Replaced" if Path(path).exists() else "Wrote"
    try:
        grammar.save(path)
    except InputError as error:
        if not is_text_path(path):
            raise
        grammar.save(path + ".bgi")
        raise InputError(f"{error}. The model is saved as {path}.bgi instead") from None
    entropy = grammar.training.get("heldout_entropy")
    heldout = f", {entropy:.3f} bits a token on held-out data" if entropy else ""
    order = grammar.training.get("order")
    model = f"an n-gram of order {order}" if order else f"{grammar._size:,} rules"
    console.note(f"{verb} {path}: {model}{heldout}.")


@click.command()
@click.argument("corpus")
@click.option("--output", "-o", required=True, metavar="MODEL", help="Where the grammar goes.")
@click.option("--heldout", metavar="CORPUS", help="Held-out sentences; else a ninth is set aside.")
@click.option("--method", type=click.Choice(list(METHODS)), help="The default is bayesian.")
@click.option("-n", type=size, metavar="N", help="Nonterminals, or the n-gram's order; or auto.")
@click.option("--restarts", type=POSITIVE, help="Random starts.")
@click.option("--max-rules", type=POSITIVE, help="A cap on the default method's rules.")
@click.option("--smoothing", type=click.Choice(SMOOTHINGS), help="The n-gram's.")
@click.option("--initial", metavar="MODEL", help="A grammar to re-estimate by inside-outside.")
@click.option("--brackets", is_flag=True, help="Count only parses that keep to the trees.")
@click.option("--min-count", type=POSITIVE, default=1, help="Rarer words become <UNK>.")
@click.option("--resume", is_flag=True, help="Go on from MODEL.checkpoint.")
@click.option("--scheduler", metavar="ADDRESS", help="Train on this Dask cluster.")
@seed_option
@jobs_option
@with_reader
def induce(
    reader: Reader,
    corpus: str,
    output: str,
    heldout: str | None,
    method: str | None,
    n: int | str | None,
    scheduler: str | None,
    seed: int,
    jobs: int,
    **options: Any,
) -> None:
    """Learn a grammar from CORPUS."""
    method = method or ("inside-outside" if options["initial"] else "bayesian")
    known = options_of(method)
    options["order" if "order" in known else "nonterminals"] = n
    options = {name: value for name, value in options.items() if value is not None}
    for name in sorted(options.keys() - known):
        flag = "-n" if name == "nonterminals" else "--" + name.replace("_", "-")
        raise InputError(f"{flag} means nothing to --method {method}; drop one of them")
    if method == "kneser-ney" and options.get("smoothing", method) != method:
        raise InputError("--smoothing contradicts --method kneser-ney; drop one of them")
    check_model_path(output)
    if "initial" in options:
        options["initial"] = reader.model(options["initial"])
    checkpoint = Path(output + ".checkpoint")
    trainer = trainer_for(
        method,
        random_state=seed,
        n_jobs=jobs,
        progress=reader.console.progress,
        max_length=reader.limit,
        checkpoint=checkpoint,
        client=scheduler,
        **options,
    )
    sentences = reader.corpus(corpus, trees=options["brackets"])
    spare = reader.second_corpus(heldout, trees=None if options["brackets"] else False)
    _check_tokens_fit(output, sentences)
    try:
        grammar = trainer.train(sentences, spare)
    except KeyboardInterrupt:
        reader.console.note(f"The work so far is in {checkpoint}; add --resume to go on.")
        raise
    _save(grammar, output, reader.console)


@click.command()
@click.argument("model")
@click.argument("corpus")
@click.option("--output", "-o", metavar="OUT", help="Where the grammar goes; else it is printed.")
@click.option("--size-weight", default=1.0, help="The weight of l(G): larger gives fewer rules.")
@click.option("--no-backoff", is_flag=True, help="Let sentences outside the grammar have no parse.")
@jobs_option
@with_reader
def simplify(
    reader: Reader,
    model: str,
    corpus: str,
    output: str | None,
    size_weight: float,
    no_backoff: bool,
    jobs: int,
) -> None:
    """Rewrite MODEL as a small grammar for CORPUS that can be read."""
    if output is not None:
        check_model_path(output)
    grammar = simplified(
        reader.model(model),
        reader.corpus(corpus),
        size_weight=size_weight,
        backoff=not no_backoff,
        n_jobs=jobs,
        progress=reader.console.progress,
    )
    if output is None:
        print(grammar)
    else:
        _save(grammar, output, reader.console)
