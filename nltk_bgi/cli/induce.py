"""``nltk-bgi induce``."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from nltk_bgi._errors import InputError
from nltk_bgi.cli.dependencies import read_graphs
from nltk_bgi.cli.options import (
    POSITIVE,
    Reader,
    jobs_option,
    number_or_auto,
    seed_option,
    with_reader,
)
from nltk_bgi.cli.output import check_model_path, save_model
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.corpus.dependencies import dependencies_of
from nltk_bgi.corpus.sentences import as_tokens
from nltk_bgi.display.estimate import weak_points
from nltk_bgi.grammar.formats.pcfg_text import quoted
from nltk_bgi.grammar.pcfg import is_text_path
from nltk_bgi.guides.side import LEANS
from nltk_bgi.ngrams.selection import SMOOTHINGS
from nltk_bgi.trainers.methods import METHODS, options_of, trainer_for
from nltk_bgi.trainers.treebank import TreebankTrainer

_FLAGS = {"nonterminals": "-n", "guides": "--no-guides"}  # Those not spelt as their parameters.
_OPTIONS_WITH_TREES = {"base", "lean", "time_budget", "min_count", "resume"}


def _trainer_options(arguments: dict[str, Any], method: str, has_trees: bool) -> dict[str, Any]:
    """The flags that were given, under the trainer's names. Any that it lacks is refused."""
    accepted = _OPTIONS_WITH_TREES if has_trees else options_of(method)
    options = dict(arguments)
    options["order" if "order" in accepted else "nonterminals"] = options.pop("n")
    options["guides"] = False if options.pop("no_guides") else None
    options["brackets"] = options["brackets"] or None
    options = {name: value for name, value in options.items() if value is not None}
    if refused := options.keys() - accepted:
        name = min(refused)
        flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
        cause = "--trees" if has_trees else f"--method {method}"
        raise InputError(f"{flag} means nothing to {cause}; drop one of them")
    if method == "kneser-ney" and options.get("smoothing", method) != method:
        raise InputError("--smoothing contradicts --method kneser-ney; drop one of them")
    return options


def _text(reader: Reader, path: str, brackets: bool, has_trees: bool) -> list[Any]:
    layers: list[str] | None = None if reader.annotations else []
    sentences = reader.corpus(path, trees=brackets, unused_layers=layers)
    remedy = "to learn from them" if has_trees else "if you will teach with them"
    reader.note_unused(path, layers or [], f"{remedy}, add --annotations")
    return sentences


def _gold_trees(
    reader: Reader, path: str | None, corpus: str | None, dependencies: bool
) -> list[Any]:
    """The options about the corpus's file apply to the trees only if they are the corpus."""
    if not path:
        return []
    is_corpus = corpus in (None, path)
    if not is_corpus:
        reader = reader.without_file_options()
    if dependencies:
        return read_graphs(reader, path, main=is_corpus)
    trees = reader.corpus(path, trees=True, main=is_corpus)
    if trees.format == "conllu":
        reader.console.note(
            f"The heads of {path} become flat phrases; to learn heads and relations, and parse "
            "to CoNLL-U, add --dependencies."
        )
    return trees


def _check_tokens_fit(path: str, corpus: Iterable[Any]) -> None:
    """Refuse, before any training, a token that a ``.pcfg`` file cannot hold."""
    if is_text_path(path):
        for token in dict.fromkeys(token for sentence in corpus for token in as_tokens(sentence)):
            quoted(token)


@click.command(cls=GuardedCommand)
@click.argument("corpus", type=INPUT, required=False)
@click.option(
    "--output", "-o", type=OUTPUT, required=True, metavar="MODEL", help="Where the grammar goes."
)
@click.option(
    "--heldout", type=INPUT, metavar="CORPUS", help="Held-out sentences; else a ninth is set aside."
)
@click.option(
    "--trees", type=INPUT, metavar="FILE", help="Your own trees, to learn their labels and shapes."
)
@click.option(
    "--dependencies", is_flag=True, help="With --trees in CoNLL-U: learn heads and relations."
)
@click.option(
    "--annotations",
    is_flag=True,
    help="Read the corpus's tags, features and glosses; with --trees, learn from them too.",
)
@click.option(
    "--base", type=INPUT, metavar="MODEL", help="With --trees: a grammar of CORPUS, to save time."
)
@click.option("--method", type=click.Choice(list(METHODS)), help="The default is bayesian.")
@click.option(
    "-n", type=number_or_auto, metavar="N", help="Nonterminals, or the n-gram's order; or auto."
)
@click.option("--restarts", type=POSITIVE, help="Random starts.")
@click.option("--max-rules", type=POSITIVE, help="A cap on the default method's rules.")
@click.option(
    "--classes",
    type=number_or_auto,
    metavar="N",
    help="The default method's word classes; or auto.",
)
@click.option("--no-guides", is_flag=True, help="Let likelihood alone decide the trees.")
@click.option(
    "--lean",
    type=click.Choice(LEANS),
    help="The branching direction: auto, or left if the verb comes last.",
)
@click.option("--time-budget", type=float, metavar="MINUTES", help="Finish in about this time.")
@click.option("--smoothing", type=click.Choice(SMOOTHINGS), help="The n-gram's.")
@click.option(
    "--initial", type=INPUT, metavar="MODEL", help="A grammar to re-estimate by inside-outside."
)
@click.option("--brackets", is_flag=True, help="Count only parses that keep to the trees.")
@click.option("--min-count", type=POSITIVE, default=1, help="Rarer words become <UNK>.")
@click.option("--resume", is_flag=True, help="Go on from MODEL.checkpoint.")
@click.option("--scheduler", metavar="ADDRESS", help="Train on this Dask cluster.")
@seed_option
@jobs_option
@with_reader
def induce(
    reader: Reader,
    corpus: str | None,
    output: str,
    heldout: str | None,
    trees: str | None,
    dependencies: bool,
    method: str | None,
    scheduler: str | None,
    seed: int,
    jobs: int,
    **arguments: Any,
) -> None:
    """Learn a grammar from CORPUS, from the --trees, or best from both."""
    if trees is None and corpus is None:
        raise click.UsageError("Missing argument 'CORPUS'.")
    if corpus == trees == "-":
        corpus = None
    if trees is None and arguments["base"]:
        raise InputError("--base is the start of a grammar taught by trees; add --trees FILE")
    if trees is None and dependencies:
        raise InputError(
            "--dependencies learns from your own trees; add --trees FILE, or drop it and get "
            "sentences to annotate from suggest --dependencies"
        )
    if dependencies and is_text_path(output):
        raise InputError(f"{output}: a .pcfg file cannot hold a model of dependencies; use .bgi")
    if trees is not None and reader.annotations and is_text_path(output):
        raise InputError(f"{output}: a .pcfg file cannot hold what annotation teaches; use .bgi")
    if trees is not None and method:
        raise InputError("--trees has a method of its own; drop --method, or give a --base by it")
    method = method or ("inside-outside" if arguments["initial"] else "bayesian")
    options = _trainer_options(arguments, method, has_trees=trees is not None)
    check_model_path(output)
    for name in options.keys() & {"initial", "base"}:
        options[name] = reader.model(options[name])
    checkpoint = Path(output + ".checkpoint")
    brackets = "brackets" in options
    options |= {"random_state": seed, "n_jobs": jobs, "progress": reader.console.progress}
    options |= {"max_length": reader.length_limit, "checkpoint": checkpoint, "client": scheduler}
    trainer = (
        trainer_for(method, **options)
        if trees is None
        else TreebankTrainer(annotations=reader.annotations, **options)
    )
    sentences = (
        [] if corpus is None else _text(reader, corpus, brackets, has_trees=trees is not None)
    )
    gold_trees = _gold_trees(reader, trees, corpus, dependencies)
    heldout_sentences = reader.second_corpus(heldout, trees=None if brackets else False)
    _check_tokens_fit(output, [*sentences, *gold_trees])
    try:
        if isinstance(trainer, TreebankTrainer):
            grammar = trainer.train(gold_trees, heldout_sentences, sentences)
        else:
            grammar = trainer.train(sentences, heldout_sentences)
    except KeyboardInterrupt:
        reader.console.note(f"The work so far is in {checkpoint}; add --resume to go on.")
        raise
    save_model(grammar, output, reader.console)
    if estimate := grammar.training.get("estimate"):
        tokens = [
            dependencies_of(tree).tokens if dependencies else tree.leaves() for tree in gold_trees
        ]
        for line in weak_points(estimate, tokens):
            reader.console.note(line)
