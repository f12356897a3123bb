"""The loop of drafting and correcting, with train.mrg in place of the person who corrects."""

import random
from collections import Counter, defaultdict
from pathlib import Path
from statistics import mean

from nltk import Tree

from benchmarks.bases import base_of
from benchmarks.teaching import trees_of
from nltk_bgi import InducedPCFG, TreebankTrainer, evaluate, suggest
from nltk_bgi.corpus.constituents import constituents
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.corpus.treebank import is_preterminal
from nltk_bgi.labelling.analyses import analyses_of

_ROUNDS = 10, 20, 40  # Drafts in each round: ever more, since each adds ever less.


def _nodes(tree: Tree) -> dict[tuple[int, int, bool], list[str]]:
    """The labels, the lowest first, by their span and whether they are tags."""
    labels = defaultdict(list)
    for start, end, node in reversed(constituents(tree)):
        labels[start, end, is_preterminal(node)].append(node.label())
    return labels


def edits(drafts: list[Tree], gold: list[Tree]) -> int:
    """One for each node that is added, removed or relabelled, and for each placeholder named."""
    pairs = [(_nodes(draft), _nodes(tree)) for draft, tree in zip(drafts, gold, strict=True)]
    gold_labels = defaultdict[str, Counter[str]](Counter)  # For each label of the drafts.
    for draft, tree in pairs:
        for span in draft.keys() & tree.keys():
            gold_labels[draft[span][0]][tree[span][0]] += 1
    placeholder_names = {
        label: counts.most_common(1)[0][0]
        for label, counts in gold_labels.items()
        if is_placeholder(label)
    }
    n_edits = len(placeholder_names)
    for draft, tree in pairs:
        for span in draft.keys() | tree.keys():
            has = Counter(placeholder_names.get(label, label) for label in draft.get(span, ()))
            needs = Counter(tree.get(span, ()))
            n_edits += max((has - needs).total(), (needs - has).total())
    return n_edits


def _words(trees: list[Tree]) -> int:
    return sum(len(tree.leaves()) for tree in trees)


def _loop(folder: str, seed: int) -> dict[str, float]:
    gold, test, base = trees_of(folder, "train"), trees_of(folder, "test"), base_of(folder, seed)
    text = [tree.leaves() for tree in gold]
    by_tokens = {tuple(tree.leaves()): tree for tree in gold}
    shuffled = random.Random(seed).sample([*by_tokens.values()], len(by_tokens))

    def taught(trees: list[Tree]) -> InducedPCFG:
        return TreebankTrainer(base=base.grammar, random_state=seed).train(trees, text=text)

    grammar, chosen, figures = base.grammar, list[Tree](), {}
    for number, count in enumerate(_ROUNDS, 1):
        drafts = suggest(grammar, text, count, chosen)
        corrected = [by_tokens[tuple(draft.leaves())] for draft in drafts]
        chosen += corrected
        from_bare = sum(len(tree.phrases) + len(tree.tags) for tree in analyses_of(corrected))
        grammar, words = taught(chosen), _words(chosen)
        size = min(range(1, 2 * len(chosen)), key=lambda n: abs(_words(shuffled[:n]) - words))
        of_round = {
            "words": words,
            "edits a tree": edits(drafts, corrected) / count,
            "edits over bare words'": edits(drafts, corrected) / from_bare,
            "labelled F1": evaluate(grammar, test)["labelled_f1"],
            "by random choice": evaluate(taught(shuffled[:size]), test)["labelled_f1"],
        }
        figures |= {f"round {number}, {key}": value for key, value in of_round.items()}
    return figures


def run(folder: str, seeds: int) -> None:
    """Random choice gets as many words as were corrected, to the nearest sentence."""
    runs = [_loop(folder, seed) for seed in range(seeds)]
    for key in runs[0]:
        values = [figures[key] for figures in runs]
        spread = f"{min(values):.2f} to {max(values):.2f}"
        print(f"{Path(folder).name}, {key}: {mean(values):.2f} ({spread})")
