"""A Viterbi derivation of a taught grammar, or of its sketch, in the user's labels."""

from typing import Any

from nltk import Tree

from nltk_bgi.grammar.rules.user_labels import UserLabels
from nltk_bgi.grammar.tree_building.printable import PrintableTree, ScoredTree


def in_user_labels(derivation: Tree, labels: UserLabels, leaves: list[Any]) -> Tree:
    """From a derivation's tree without its helpers. It keeps the derivation's ``logprob()``."""
    tagged_leaves = {id(leaf) for leaf in leaves if isinstance(leaf, Tree)}
    top_down = [derivation]
    for node in top_down:
        top_down += [c for c in node if isinstance(c, Tree) and id(c) not in tagged_leaves]
    # What takes each node's place: one node, or if it stands for no label, its children.
    replacements: dict[int, list[Any]] = {}
    for node in reversed(top_down):
        siblings = [new for child in node for new in replacements.get(id(child), [child])]
        is_over_given_tag = len(node) == 1 and id(node[0]) in tagged_leaves
        if not is_over_given_tag:
            for label in reversed(labels.chains.get(node.label(), [])):
                siblings = [PrintableTree(label, siblings)]
        replacements[id(node)] = siblings
    top = replacements[id(derivation)]
    root_labels = {chain[0] for chain in labels.roots}
    if len(top) > 1 or not isinstance(top[0], Tree) or top[0].label() not in root_labels:
        for label in reversed(labels.roots[0]):
            top = [PrintableTree(label, top)]
    return ScoredTree(top[0].label(), top[0], logprob=derivation.logprob())
