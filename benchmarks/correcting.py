"""The loop of drafting and correcting, with train.mrg in place of the person who corrects."""

import random
from collections import Counter, defaultdict
from pathlib import Path
from statistics import mean

from nltk import Tree

from benchmarks.bases import base_of
from benchmarks.teaching import trees_of
from nltk_bgi import InducedPCFG, TreebankTrainer, evaluate, suggest
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.labelling.analyses import analyses_of

_ROUNDS = 10, 20, 40


def _nodes(tree: Tree) -> dict[tuple[int, int, bool], list[str]]:
    """The labels over each span, and whether they are tags."""
    found, place = defaultdict(list), 0

    def visit(node: Tree) -> None:
        nonlocal place
        start, is_tag = place, isinstance(node[0], str)
        place += is_tag
        for child in () if is_tag else node:
            visit(child)
        found[start, place, is_tag].append(node.label())

    visit(tree)
    return found


def edits(drafts: list[Tree], gold: list[Tree]) -> int:
    """One for each node that is added, removed or relabelled, and for each placeholder named."""
    pairs = [(_nodes(draft), _nodes(tree)) for draft, tree in zip(drafts, gold, strict=True)]
    uses = defaultdict[str, Counter[str]](Counter)
    for drawn, right in pairs:
        for span in drawn.keys() & right.keys():
            uses[drawn[span][0]][right[span][0]] += 1
    names = {
        label: own.most_common(1)[0][0] for label, own in uses.items() if is_placeholder(label)
    }
    count = len(names)
    for drawn, right in pairs:
        for span in drawn.keys() | right.keys():
            has = Counter(names.get(label, label) for label in drawn.get(span, ()))
            needs = Counter(right.get(span, ()))
            count += max((has - needs).total(), (needs - has).total())
    return count


def _words(trees: list[Tree]) -> int:
    return sum(len(tree.leaves()) for tree in trees)


def _loop(folder: str, seed: int) -> dict[str, float]:
    gold, test, base = trees_of(folder, "train"), trees_of(folder, "test"), base_of(folder, seed)
    text, by_tokens = [tree.leaves() for tree in gold], {tuple(t.leaves()): t for t in gold}
    shuffled = random.Random(seed).sample([*by_tokens.values()], len(by_tokens))

    def taught(trees: list[Tree]) -> InducedPCFG:
        return TreebankTrainer(base=base.grammar, random_state=seed).train(trees, text=text)

    grammar, chosen, figures = base.grammar, list[Tree](), {}
    for number, count in enumerate(_ROUNDS, 1):
        drafts = suggest(grammar, text, count, chosen)
        chosen += (right := [by_tokens[tuple(draft.leaves())] for draft in drafts])
        from_bare = sum(len(tree.phrases) + len(tree.tags) for tree in analyses_of(right))
        grammar, words = taught(chosen), _words(chosen)
        size = min(range(1, 2 * len(chosen)), key=lambda own: abs(_words(shuffled[:own]) - words))
        found = {
            "words": words,
            "edits a tree": edits(drafts, right) / count,
            "edits over bare words'": edits(drafts, right) / from_bare,
            "labelled F1": evaluate(grammar, test)["labelled_f1"],
            "by random choice": evaluate(taught(shuffled[:size]), test)["labelled_f1"],
        }
        figures |= {f"round {number}, {key}": value for key, value in found.items()}
    return figures


def run(folder: str, seeds: int) -> None:
    """Random choice gets as many words as were corrected, to the nearest sentence."""
    runs = [_loop(folder, seed) for seed in range(seeds)]
    for key in runs[0]:
        own = [figures[key] for figures in runs]
        print(f"{Path(folder).name}, {key}: {mean(own):.2f} ({min(own):.2f} to {max(own):.2f})")
