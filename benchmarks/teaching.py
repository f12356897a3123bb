"""Parsers and taggers from a few trees: their accuracy, and their time and memory.

With K trees, a learner gets the first K of heldout.mrg, and the text of train.txt and heldout.txt.
"""

from collections import defaultdict
from pathlib import Path

from nltk import Tree

from benchmarks.bases import base_of, rate
from benchmarks.measuring import Cost, command, print_ranges, write_sentences
from benchmarks.quality import read_split
from benchmarks.scale import shuffled_brown
from nltk_bgi import TreebankTrainer, evaluate, read_corpus
from nltk_bgi.grammar.tree_building.printable import bracketed

_SIZES = 10, 50, 200
_WITH_SEEDS = 50  # The one size that is run with every seed, to save time.
_KEYS = "labelled_f1", "f1", "tag_accuracy"


def trees_of(folder: str, part: str) -> list[Tree]:
    return read_corpus(Path(folder, f"{part}.mrg"), trees=True)


def scores_of(folder: str, trees: list[Tree], seed: int) -> dict[str, float]:
    """The kept base is the one that training would learn, so the grammar is the same."""
    (train, heldout, _), base = read_split(folder), base_of(folder, seed).grammar
    grammar = TreebankTrainer(base=base, random_state=seed).train(trees, heldout, train)
    scores = evaluate(grammar, trees_of(folder, "test"))
    return {key: scores[key] for key in _KEYS}


def few_trees(folder: str, seeds: int) -> None:
    for size in _SIZES:
        figures = defaultdict[str, list[float]](list)
        for seed in range(seeds if size == _WITH_SEEDS else 1):
            for key, value in scores_of(folder, trees_of(folder, "heldout")[:size], seed).items():
                figures[key].append(value)
        print_ranges(f"{Path(folder).name}, {size} trees", figures)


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
