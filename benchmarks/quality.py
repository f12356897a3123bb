"""Entropy, size and bracket F1, over seeds."""

from collections import defaultdict
from pathlib import Path
from time import perf_counter
from typing import Any

from nltk import Tree

import nltk_bgi
from benchmarks.measuring import print_ranges
from nltk_bgi import BayesianTrainer, InducedPCFG, NgramTrainer, read_corpus
from nltk_bgi.display.plots import plot
from nltk_bgi.evaluation import baseline_trees
from nltk_bgi.evaluation.domains import Split, split
from nltk_bgi.evaluation.tree_scores import predicted_trees
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.metrics.brackets import score_trees
from nltk_bgi.trainers.methods import trainer_for


def read_split(folder: str) -> Split:
    return Split(
        *(read_corpus(Path(folder, f"{part}.txt"), format="text") for part in Split._fields)
    )


def f1_of(grammar: InducedPCFG, decode: str, gold: list[Tree]) -> float:
    return score_trees(gold, predicted_trees(grammar, gold, decode))["f1"]


def default(folder: str, seeds: int) -> None:
    """The default grammar, its stages, and what is made from it."""
    train, heldout, test = read_split(folder)
    ngram = NgramTrainer(smoothing="kneser-ney").train(train, heldout)
    figures: dict[str, list[float]] = defaultdict(list)
    for seed in range(seeds):
        started = perf_counter()
        grammar = BayesianTrainer(random_state=seed).train(train, heldout)
        induced = perf_counter()
        simple = nltk_bgi.simplify(grammar, train)
        of_seed = {
            "simplifying over inducing, time": (perf_counter() - induced) / (induced - started),
            "seconds": induced - started,
            "n": grammar.training["nonterminals"],
            "guides kept": grammar.training["guides"],
            "phrases kept": grammar.training["phrases"],
            "held-out before pruning": grammar.training["unpruned_heldout_entropy"],
            "held-out": grammar.training["heldout_entropy"],
            "test": grammar.entropy(test),
            "rules": len(grammar.productions()),
            "test, interpolated": nltk_bgi.interpolate(grammar, ngram, heldout).entropy(test),
            "test, simplified": simple.entropy(test),
            "rules, simplified": len(simple.productions()),
        }
        for label, value in of_seed.items():
            figures[label].append(value)
    for use_of_phrases in "with", "without":
        rows = [row for row in grammar.history if f" {use_of_phrases} phrases" in row["stage"]]
        figures[f"held-out at n = 32 {use_of_phrases} phrases, last seed"] = [
            min(r["heldout"] for r in rows)
        ]
    print_ranges(Path(folder).name, figures)


def methods(folder: str, names: list[str]) -> None:
    train, heldout, test = read_split(folder)
    for name in names:
        started = perf_counter()
        grammar = trainer_for(name).train(train, heldout)
        size = grammar.training.get("nonterminals", grammar.training.get("order"))
        print(
            f"{Path(folder).name}, {name}: n = {size}, {perf_counter() - started:.0f} s, held-out "
            f"{grammar.entropy(heldout):.4f}, test {grammar.entropy(test):.4f}, moves "
            f"{sorted({move['kind'] for move in grammar.moves})}"
        )


def bracket_f1(seeds: int) -> None:
    trees = read_corpus("nltk:treebank", tags=True, trees=True)
    train, heldout, gold = map(baseline_trees.without_punctuation, split(trees))
    figures = defaultdict[str, list[float]](list)

    def note(name: str, predicted: Any) -> None:
        scores = score_trees(gold, predicted)
        for key in "f1", "pooled_f1":
            figures[f"{name}, {key}"].append(scores[key])

    note("right-branching", baseline_trees.branching_trees(gold, right=True))
    note("nltk.induce_pcfg", baseline_trees.treebank_pcfg_trees(gold, train))
    for name, bracketed in ("from tags", False), ("from brackets", True):
        grammars = [
            BayesianTrainer(random_state=s, brackets=bracketed).train(train, heldout)
            for s in range(seeds)
        ]
        for grammar in grammars:
            note(name, predicted_trees(grammar, gold))
        together = grammars[0].parser("consensus", others=grammars[1:])
        note(f"{name}, all seeds together", [next(trees) for trees in together.parse_sents(gold)])
    print_ranges("treebank", figures)


def price_of_guides() -> None:
    """On the treebank's tags, with their punctuation."""
    train, heldout, test = split(read_corpus("nltk:treebank", tags=True, trees=True))
    for guides in True, False:
        grammar = BayesianTrainer(guides=guides).train(train, heldout)
        f1 = f1_of(grammar, "consensus", test)
        print(f"guides={guides}: F1 {f1:.1f}, {grammar.entropy(test):.3f} bits")


def size_plot(output: str) -> None:
    """Entropy against rules on the treebank's tags."""
    train, heldout, test = split(read_corpus("nltk:treebank", tags=True))
    grammar = BayesianTrainer().train(train, heldout)
    grammars = {
        "default": [grammar],
        "simplified": [nltk_bgi.simplify(grammar, train, size_weight=w) for w in (0.1, 0.3, 1, 8)],
        "n-gram, orders 1 to 5": [NgramTrainer(order=n).train(train, heldout) for n in range(1, 6)],
    }
    series = {
        name: [(compiled_of(model).size, model.entropy(test)) for model in members]
        for name, members in grammars.items()
    }
    series["the same, by\nstored parameters"] = [
        (compiled_of(model).parameters, model.entropy(test))
        for model in grammars["n-gram, orders 1 to 5"]
    ]
    print(series)
    picture = plot(series, "Treebank tag sequences", "rules", "test bits per token", sizes=True)
    Path(output).write_text(picture, encoding="utf-8")
