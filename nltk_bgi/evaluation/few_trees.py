"""``compare --trees``: our parser and tagger beside NLTK's, all taught by the same few trees."""

import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from nltk import PCFG, Tree
from nltk.parse import ParserI

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.reader import Corpus, preprocessing_of
from nltk_bgi.evaluation.domains import split
from nltk_bgi.evaluation.findings import Column, Findings, ResultRow, Section, Sheet
from nltk_bgi.evaluation.nltk_supervised import best_treebank_pcfg, perceptron_tagger, tagged_trees
from nltk_bgi.evaluation.tree_scores import evaluate
from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.metrics.brackets import score_trees
from nltk_bgi.trainers.bayesian import BayesianTrainer
from nltk_bgi.trainers.treebank import TreebankTrainer

_OURS = "TreebankTrainer"
# A learning curve's sizes fall by a constant factor, to lie evenly on its logarithmic axis. Each
# point costs a training run, so there are few.
_CURVE_POINTS, _CURVE_STEP, _FEWEST_TREES = 4, 3, 3
_SCORES = [
    Column("labelled_f1", "labelled F1", ".1f"),
    Column("f1", "F1", ".1f"),
    Column("evalb_f1", "EVALB F1", ".1f"),
    Column("tag_accuracy", "tag accuracy", ".1f"),
]
_COLUMNS = [
    Column("model", "model"),
    Column("trees", "trees", ","),
    *_SCORES,
    Column("seconds", "seconds", ".1f"),
]


def curve_sizes(most: int) -> list[int]:
    """
    >>> curve_sizes(50), curve_sizes(2)
    ([50, 17, 6], [2])
    """
    sizes = [round(most / _CURVE_STEP**step) for step in range(1, _CURVE_POINTS)]
    return [most, *(size for size in sizes if size >= _FEWEST_TREES)]


def _row(model: str, trees: int, seconds: float, scores: dict[str, Any]) -> ResultRow:
    figures = {column.key: scores.get(column.key) for column in _SCORES}
    return {"model": model, "trees": trees, **figures, "seconds": seconds}


def _nltk_rows(trees: Sequence[Tree], test: list[Tree], seed: int) -> Iterator[ResultRow]:
    sentences = [tree.leaves() for tree in test]
    started = time.perf_counter()
    grammar = best_treebank_pcfg(trees)
    seconds = time.perf_counter() - started
    scores = score_trees(test, [grammar.parse(words) for words in sentences])
    yield _row("nltk.induce_pcfg", len(trees), seconds, scores)

    started = time.perf_counter()
    tagger = perceptron_tagger(trees, seed)
    seconds = time.perf_counter() - started
    if tagger is not None:
        accuracy = score_trees(test, tagged_trees(tagger, sentences))["tag_accuracy"]
        yield _row("PerceptronTagger", len(trees), seconds, {"tag_accuracy": accuracy})


def compare_taught(
    treebank: Sequence[Tree],
    count: int,
    heldout: Sequence[list[str]] | None = None,
    test: Sequence[Tree] | None = None,
    *,
    curve: bool = False,
    others: Mapping[str, Any] | None = None,
    random_state: int = 0,
    **options: Any,
) -> Findings:
    """Teach with the first ``count`` trees; with ``curve``, with fewer too.

    Our trainers get the other trees' sentences as raw text, and ``options``. The ``others``
    are the user's own trainers, grammars and parsers, by name.
    """
    parts = split(treebank, heldout or [], test)
    if count > len(parts.train):
        raise InputError(
            f"--trees is {count:,}, but only {len(parts.train):,} trees are left to learn from; "
            "lower it, or give the test trees with --test"
        )
    options["random_state"] = random_state
    preprocessing = preprocessing_of(treebank)
    text = Corpus((tree.leaves() for tree in parts.train), preprocessing=preprocessing)
    started = time.perf_counter()
    base = BayesianTrainer(**options).train(text, heldout)
    base_seconds = time.perf_counter() - started
    rows: list[ResultRow] = []
    grammars: dict[str, InducedPCFG] = {}
    for size in curve_sizes(count) if curve else [count]:
        trees = Corpus(parts.train[:size], preprocessing=preprocessing)
        started = time.perf_counter()
        trainer = TreebankTrainer(base=base, **options)
        grammar = trainer.train(trees, heldout, text=text[size:] or None)
        seconds = base_seconds + time.perf_counter() - started
        grammars.setdefault(_OURS, grammar)
        rows.append(_row(_OURS, size, seconds, evaluate(grammar, parts.test)))
        rows += _nltk_rows(trees, parts.test, random_state)
    for name, model in (others or {}).items():
        row: ResultRow = {"model": name, "trees": None, "seconds": None}
        if isinstance(model, TreebankTrainer):
            started, trees = (
                time.perf_counter(),
                Corpus(parts.train[:count], preprocessing=preprocessing),
            )
            model = model.train(trees, heldout, text=text[count:] or None)
            row |= {"trees": count, "seconds": time.perf_counter() - started}
        elif not isinstance(model, PCFG | ParserI):
            raise InputError(
                f"{name} is a {type(model).__name__}, which trees do not teach; with trees=, give "
                "a TreebankTrainer, a grammar or a parser"
            )
        rows.append(_row(name, count, 0, evaluate(model, parts.test)) | row)
    notes = [
        f"Each model learns from the first trees, and is tested on {len(parts.test):,} others. "
        f"Ours also reads {len(text):,} sentences as raw text, which NLTK's cannot use.",
        "The figures are those of evaluate, in percent. The seconds are for training.",
    ]
    test_sentences = [tree.leaves() for tree in parts.test]
    section = Section(Sheet("Test results", _COLUMNS, rows), grammars, test_sentences)
    return Findings("Parsers and taggers from a few trees", [section], notes)
