"""What a grammar's labels cover in real trees."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from nltk import Tree

from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.kernels.workers import Workers


class Instance(NamedTuple):
    """One node of a tree, and the words under it."""

    tree: Tree
    node: Tree
    words: tuple[str, ...]


def best_parses(grammar: Compiled, sentences: list[list[str]], workers: Workers) -> list[Tree]:
    """Viterbi trees without helpers. A sentence with no parse is left out."""

    def parsed(tokens: list[str]) -> list[Tree]:
        return list(grammar.best_trees(tokens, tokens, 1, helpers=False))

    # The first sentence builds the parser, before the threads want it.
    parses = [parsed(tokens) for tokens in sentences[:1]]
    parses += workers.map(parsed, sentences[1:])
    return [tree for trees in parses for tree in trees]


def instances_by_label(trees: Iterable[Tree]) -> dict[str, list[Instance]]:
    instances = defaultdict(list)
    for tree in trees:
        nodes = [tree]
        for node in nodes:  # Breadth first: the list grows as it is read.
            nodes += [child for child in node if isinstance(child, Tree)]
            instances[node.label()].append(Instance(tree, node, tuple(node.leaves())))
    return instances
