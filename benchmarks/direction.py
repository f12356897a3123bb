"""The branching direction: a survey of how it is chosen, and its effect on WSJ10.

A folder holds the trees train.mrg and heldout.mrg. The survey trains no grammar.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from nltk import Tree

from benchmarks.measuring import print_ranges
from benchmarks.quality import f1_of
from nltk_bgi import BayesianTrainer, read_corpus
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.sentences import MAX_LENGTH
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.evaluation.baseline_trees import branching_trees
from nltk_bgi.fitting.data import Data, collect
from nltk_bgi.guides.segments import word_flags
from nltk_bgi.guides.side import Side, TreeSide, side_of, side_of_trees
from nltk_bgi.metrics.brackets import score_trees

SIZES = 300, 500, 1000
TOKENS = "words", "tags", "bare tags"
OUTCOMES = "correct", "correct, warns", "wrong, warns", "wrong"
_TREE_SAMPLES = 200


def data_of(sentences: Sequence[Any], bracketed: bool = False) -> Data:
    listed = collect(sentences, "sentence", MAX_LENGTH, bracketed)
    return Data.encode(Vocabulary.count((tokens for tokens, _ in listed), 1), listed, listed)


def read_trees(folder: str | Path) -> list[Tree]:
    train, heldout = (Path(folder, f"{part}.mrg") for part in ("train", "heldout"))
    return read_corpus(train, trees=True) + read_corpus(heldout, trees=True)


def tree_side(trees: Sequence[Tree]) -> TreeSide | None:
    data = data_of(trees, bracketed=True)
    return side_of_trees(data.forms.train, word_flags(data))


def outcome(side: Side, right: bool) -> str:
    """As if the guides dropped out wherever they might, which is when it warns least."""
    side = side.where_likelihood_decides()
    return ("correct" if side.right == right else "wrong") + ", warns" * bool(side.doubt)


def samples(lengths: list[int], seeds: int) -> Iterator[tuple[str, np.ndarray]]:
    """Each kind of sample, with the numbers of its sentences."""
    yield "whole", np.arange(len(lengths))
    yield "shortest", np.flatnonzero(np.array(lengths) <= 10)
    for size in SIZES:
        yield "shortest", np.argsort(lengths, kind="stable")[:size]
        for seed in range(seeds):
            yield "random", np.random.default_rng([size, seed]).permutation(len(lengths))[:size]


def text_outcomes(
    trees: list[Tree], right: bool, seeds: int, kinds: Sequence[str] = TOKENS
) -> Iterator[tuple[str, str, str]]:
    """The kind of tokens, the kind of sample and the outcome, with punctuation and without."""
    tagged = [tree.pos() for tree in trees]
    lengths = [len(Preprocessing(punctuation=False).tokens(words)) for words in tagged]
    for kind in kinds:
        for punctuation in True, False:
            reading, known = Preprocessing(tags=kind != "words", punctuation=punctuation), {}
            sentences = [reading.tokens(words, known) for words in tagged]
            if kind == "bare tags":
                sentences = [[str(tag) for tag in tags] for tags in sentences]
            for sample, chosen in samples(lengths, seeds):
                data = data_of([sentences[number] for number in chosen if sentences[number]])
                yield kind, sample, outcome(side_of(data, "auto"), right)


def ten_tree_outcomes(trees: list[Tree], right: bool, n_samples: int) -> Iterator[str]:
    """Of ten random trees beside the whole text."""
    text, generator = data_of(trees), np.random.default_rng(0)
    for _ in range(n_samples):
        ten = [trees[number] for number in generator.permutation(len(trees))[:10]]
        yield outcome(side_of(text, "auto", tree_side(ten)), right)


def survey(folder: str, seeds: int) -> None:
    """The true side is that of all the gold trees."""
    trees = read_trees(folder)
    truth, counts = tree_side(trees), dict[str, Counter[str]]()
    for kind, sample, result in text_outcomes(trees, truth.right, seeds):
        counts.setdefault(f"{kind}, {sample}", Counter())[result] += 1
    counts["ten trees"] = Counter(ten_tree_outcomes(trees, truth.right, _TREE_SAMPLES))
    for name, results in counts.items():
        listed = "; ".join(f"{results[result]} {result}" for result in OUTCOMES)
        print(f"{Path(folder).name} ({truth.name}), {name}: {listed}")


def wsj10(seeds: int) -> None:
    """As is usual for this test, the grammar is scored on the sentences that it learnt from."""
    trees = read_corpus("nltk:treebank", tags=True, punctuation=False, trees=True)
    gold = [tree for tree in trees if len(tree.leaves()) <= 10]
    tags = [tree.leaves() for tree in gold]
    baseline = score_trees(gold, branching_trees(gold, right=True))
    figures = {"right-branching F1": [baseline["f1"]]}
    for lean in "auto", "left":
        grammars = [BayesianTrainer(lean=lean, random_state=s).train(tags) for s in range(seeds)]
        figures[f"lean={lean}, leans right"] = [g.training["lean"] == "right" for g in grammars]
        figures[f"lean={lean}, F1"] = [f1_of(g, "consensus", gold) for g in grammars]
    print_ranges(f"WSJ10's {len(tags)} sentences", figures)
