"""Parsers and taggers from a few trees: their accuracy, and their time and memory.

With K trees, a learner gets the first K of heldout.mrg, and the text of train.txt and heldout.txt.
"""

from collections import defaultdict
from pathlib import Path
from statistics import fmean
from time import perf_counter
from typing import Any
from unittest.mock import patch

from nltk import Tree

from benchmarks.annotation import Change, every_layer, plain, teach, text_of, trees_of
from benchmarks.bases import base_of, rate
from benchmarks.dependencies import graphs_of
from benchmarks.measuring import Cost, command, print_ranges, write_sentences
from benchmarks.quality import read_split
from benchmarks.scale import shuffled_brown
from nltk_bgi import TreebankTrainer, evaluate, read_corpus
from nltk_bgi.grammar.tree_building.printable import bracketed
from nltk_bgi.trainers import treebank

_SIZES = 50, 200
_WITH_SEEDS = 50  # The one size that is run with every seed, to save time.
_TIMINGS = 2  # The best counts: the first run loads kernels, and any may be disturbed.
_KEYS = "labelled_f1", "f1", "tag_accuracy"


def scores_of(folder: str, trees: list[Tree], seed: int) -> dict[str, float]:
    """The kept base is the one that training would learn, so the grammar is the same."""
    (train, heldout, _), base = read_split(folder), base_of(folder, seed).grammar
    grammar = TreebankTrainer(base=base, random_state=seed).train(trees, heldout, train)
    scores = evaluate(grammar, trees_of(folder, "test"))
    return {key: scores[key] for key in _KEYS}


def few_trees(folder: str, seeds: int) -> None:
    """Ten trees can be a lucky sample, so their figure is the mean of three that share no tree."""
    heldout, name = trees_of(folder, "heldout"), Path(folder).name
    tens = [scores_of(folder, heldout[first : first + 10], 0) for first in (0, 10, 20)]
    print(
        f"{name}, 10 trees: "
        + ", ".join(f"{key} {fmean(s[key] for s in tens):.1f}" for key in _KEYS)
    )
    for size in _SIZES:
        figures = defaultdict[str, list[float]](list)
        for seed in range(seeds if size == _WITH_SEEDS else 1):
            for key, value in scores_of(folder, heldout[:size], seed).items():
                figures[key].append(value)
        print_ranges(f"{name}, {size} trees", figures)


def _seconds(folder: str, trees: list[Any], change: Change) -> float:
    """To teach, from a kept base, and to parse the test sentences."""
    sentences, started = change(text_of(folder, "test")), perf_counter()
    grammar = teach(folder, trees, change)
    parser = grammar.dependency_parser() if "relations" in grammar.training else grammar.parser()
    for parses in parser.parse_sents(sentences):
        next(parses)
    return perf_counter() - started


def time_ratios(folder: str) -> None:
    """What annotation, dependencies and the estimate cost, beside brackets from words."""
    trees, graphs = (read(folder, "heldout")[:_WITH_SEEDS] for read in (trees_of, graphs_of))
    seconds = defaultdict[str, list[float]](list)
    for _ in range(_TIMINGS):
        seconds["words"].append(_seconds(folder, trees, plain))
        seconds["annotation"].append(_seconds(folder, trees, every_layer))
        seconds["dependencies"].append(_seconds(folder, graphs, plain))
        with (
            patch.object(treebank, "assessed_by_teacher", lambda *_: True),
            patch.object(treebank, "with_trust", lambda _, student, *__: student),
        ):
            seconds["no estimate"].append(_seconds(folder, trees, plain))
    best = {name: min(times) for name, times in seconds.items()}
    ratios = {
        "the estimate and calibration": best["words"] / best["no estimate"],
        "annotation": best["annotation"] / best["words"],
        "dependencies": best["dependencies"] / best["words"],
    }
    print(
        f"{Path(folder).name}: "
        + ", ".join(f"{name} {ratio:.2f}" for name, ratio in ratios.items())
    )


def all_trees(folder: str) -> None:
    print(f"{Path(folder).name}, all trees: {scores_of(folder, trees_of(folder, 'train'), 0)}")


def _report(name: str, cost: Cost) -> Cost:
    tflop = cost.seconds * rate() / 1e12
    print(f"{name}: {cost.seconds:.0f} s, {tflop:.1f} TFLOP, {cost.gibibytes:.2f} GiB")
    return cost


def _written(scratch: str, trees: list[Tree]) -> str:
    return write_sentences(scratch, "mine.mrg", [[bracketed(tree)] for tree in trees])


def costs(folder: str, scratch: str) -> None:
    """Of whole commands, loading included."""
    train, heldout, test = (Path(folder, f"{part}.txt") for part in ("train", "heldout", "test"))
    gold_path = _written(scratch, trees_of(folder, "heldout")[:_WITH_SEEDS])
    base, taught = Path(scratch, "base.bgi"), Path(scratch, "taught.bgi")
    induce = "induce", train, "--heldout", heldout, "-q"
    _report("induce", command(*induce, "-o", base))
    _report("with --trees", command(*induce, "--trees", gold_path, "-o", taught))
    _report("and --base", command(*induce, "--trees", gold_path, "--base", base, "-o", taught))
    _report("parsing the test set", command("parse", taught, test, "-q"))
    for model in base, taught:
        _report(f"suggest from {model.name}", command("suggest", model, train, "-q"))


def dependency_costs(folder: str, scratch: str) -> None:
    """Of the command, from a kept base: with 50 trees, and with all the training trees."""
    base, taught, mine = (Path(scratch, name) for name in ("base.bgi", "taught.bgi", "mine.conllu"))
    base_of(folder).grammar.save(base)
    records = Path(folder, "heldout.conllu").read_text(encoding="utf-8").split("\n\n")
    mine.write_text("\n\n".join(records[:_WITH_SEEDS]) + "\n\n", encoding="utf-8")
    text = Path(folder, "train.conllu")
    induce = "induce", text, "--base", base, "-o", taught, "-q"
    few = "--heldout", Path(folder, "heldout.conllu"), "--trees", mine
    _report("50 trees", command(*induce, *few, "--dependencies"))
    _report("all trees, as brackets", command(*induce, "--trees", Path(folder, "train.mrg")))
    _report("all trees", command(*induce, "--trees", text, "--dependencies"))
    print(
        command("evaluate", taught, Path(folder, "test.conllu"), "-q").output.partition("\nBy")[0]
    )


def brown(scratch: str) -> None:
    """Brown's text with 200 trees of the treebank. Without ``--base``, add the base's time."""
    sentences, folder = shuffled_brown(), Path(scratch, "brown")
    folder.mkdir()
    parts = {"train": sentences[2000:], "heldout": sentences[1000:2000], "test": sentences[:1000]}
    train, heldout, _ = (
        write_sentences(str(folder), f"{name}.txt", part) for name, part in parts.items()
    )
    induced, base, taught = base_of(str(folder)), folder / "base.bgi", folder / "taught.bgi"
    induced.grammar.save(base)
    print(f"Brown's base: {induced.seconds:.0f} s, {induced.tflop:.1f} TFLOP")
    gold_path = _written(scratch, read_corpus("nltk:treebank", trees=True)[:200])
    given = "--heldout", heldout, "--trees", gold_path, "--base", base
    _report("200 trees", command("induce", train, *given, "-o", taught, "-q"))
    for model in base, taught:
        _report(f"suggest from {model.name}", command("suggest", model, train, "-q"))
