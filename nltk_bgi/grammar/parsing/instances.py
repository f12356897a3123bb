"""What a grammar's labels cover in real trees."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from nltk import Tree

from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.kernels.workers import Workers


class Instance(NamedTuple):
    tree: Tree
    node: Tree
    words: tuple[str, ...]


def best_parses(grammar: Compiled, sentences: list[list[str]], workers: Workers) -> list[Tree]:
    """Without helpers, and without the sentences that have none."""

    def parsed(tokens: list[str]) -> list[Tree]:
        return list(grammar.best_trees(tokens, tokens, 1, helpers=False))

    first = [tree for tokens in sentences[:1] for tree in parsed(tokens)]  # Builds the parser.
    return first + [tree for trees in workers.map(parsed, sentences[1:]) for tree in trees]


def instances_by_label(trees: Iterable[Tree]) -> dict[str, list[Instance]]:
    found = defaultdict(list)
    for tree in trees:
        nodes = [tree]
        for node in nodes:
            nodes += [child for child in node if isinstance(child, Tree)]
            found[node.label()].append(Instance(tree, node, tuple(node.leaves())))
    return found
