"""Raw text with gold trees: entropy, bracket F1, sketches, and the guides.

A folder holds train.txt, heldout.txt and test.txt, and the trees heldout.mrg and test.mrg.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import accumulate
from pathlib import Path
from unittest.mock import patch

import nltk
from nltk import Tree

from benchmarks.bases import base_of
from benchmarks.measuring import print_ranges, seconds
from benchmarks.quality import f1_of, read_split
from nltk_bgi import BayesianTrainer, InducedPCFG, read_corpus, sketch
from nltk_bgi.corpus.constituents import constituents
from nltk_bgi.evaluation.baseline_trees import punctuation_rule_trees
from nltk_bgi.guides import recipes
from nltk_bgi.guides.cues import CueWeights
from nltk_bgi.metrics.brackets import score_trees

_CUES = {
    "punctuation": ["straddles", "between_cuts"],
    "edges": ["near_edge", "far_edge", "after_edge"],
    "lean": ["far_cut", "far_final", "two_words"],
    "frequency": [cue for cue in CueWeights._fields if "frequent" in cue or cue == "class_pmi"],
}


def _gold(folder: str, part: str) -> list[Tree]:
    return read_corpus(Path(folder, f"{part}.mrg"), trees=True)


def _labels(tree: Tree, is_word: list[bool]) -> dict[tuple[int, int], str]:
    """The lowest label over each span of words."""
    words_before = [0, *accumulate(is_word)]
    return {
        (words_before[start], words_before[end]): node.label()
        for start, end, node in constituents(tree)
        if 0 < words_before[end] - words_before[start] < words_before[-1]
    }


def _purity(pairs: Iterable[tuple[str, str]]) -> float:
    """The share that is right if each label stands for its commonest gold label."""
    table = defaultdict[str, Counter[str]](Counter)
    for label, true in pairs:
        table[label][true] += 1
    n_correct = sum(max(counts.values()) for counts in table.values())
    return 100 * n_correct / sum(counts.total() for counts in table.values())


def _sketch_figures(sketched: InducedPCFG, gold: list[Tree]) -> dict[str, float]:
    pairs = defaultdict(list)
    for tree, parses in zip(gold, sketched.parser(helpers=False).parse_sents(gold), strict=True):
        is_word = [tag != "PUNCT" for _, tag in tree.pos()]
        if sum(is_word) < 3:  # As in F1.
            continue
        true, predicted = _labels(tree, is_word), _labels(next(parses), is_word)
        for start, end in true.keys() & predicted.keys():
            pairs[end - start > 1].append((predicted[start, end], true[start, end]))
    ten = sketched.lookup(
        min((tree.leaves() for tree in gold), key=lambda words: abs(len(words) - 10))
    )
    return {
        "sketch F1": f1_of(sketched, "viterbi", gold),
        "sketch phrase purity": _purity(pairs[True]),
        "sketch word purity": _purity(pairs[False]),
        "sketch seconds for ten words in NLTK": seconds(
            lambda: nltk.ViterbiParser(sketched, max_time=None).parse_one(ten)
        ),
    }


def default(folder: str, seeds: int) -> None:
    (train, _, test), gold = read_split(folder), _gold(folder, "test")
    rule = punctuation_rule_trees(gold, _gold(folder, "heldout"))
    figures = defaultdict[str, list[float]](list)
    figures["punctuation rule"] = [score_trees(gold, rule)["f1"]]
    for seed in range(seeds):
        grammar = base_of(folder, seed).grammar
        of_seed = {
            "leans right": grammar.training["lean"] == "right",
            "side in doubt": bool(grammar.training["lean_doubt"]),
            "rules": len(grammar.productions()),
            "classes": grammar.training["classes"],
            "test": grammar.entropy(test),
            "consensus F1": f1_of(grammar, "consensus", gold),
        }
        if not seed:
            of_seed |= {"Viterbi F1": f1_of(grammar, "viterbi", gold)}
            of_seed |= _sketch_figures(sketch(grammar, train), gold)
        for label, value in of_seed.items():
            figures[label].append(value)
    print_ranges(Path(folder).name, figures)


def guides(folder: str) -> None:
    """Held-out F1 at n = 32, as the guide grammars are given one kind of cue after another."""
    (train, heldout, _), gold = read_split(folder), _gold(folder, "heldout")
    off = dict.fromkeys(CueWeights._fields, 0.0)
    for name, cues in {"no guides": [], **_CUES}.items():
        off = {cue: zero for cue, zero in off.items() if cue not in cues}
        reduced = [
            recipe._replace(cue_weights=recipe.cue_weights._replace(**off))
            for recipe in recipes.RECIPES
        ]
        with patch.object(recipes, "RECIPES", reduced):
            trainer = BayesianTrainer(nonterminals=32, classes=128, guides=bool(cues))
            grammar = trainer.train(train, heldout)
        entropy, f1 = grammar.training["heldout_entropy"], f1_of(grammar, "consensus", gold)
        print(f"{Path(folder).name}, {'and ' * bool(cues)}{name}: F1 {f1:.1f}, {entropy:.3f} bits")


def with_brown(folder: str) -> None:
    (train, heldout, _), gold = read_split(folder), _gold(folder, "test")
    grammar = BayesianTrainer().train(train + read_corpus("nltk:brown"), heldout)
    print(f"{Path(folder).name} with Brown: consensus F1 {f1_of(grammar, 'consensus', gold):.1f}")
