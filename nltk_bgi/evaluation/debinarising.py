"""The trees of a grammar that was read off a treebank, back in the treebank's own shape."""

from collections.abc import Collection

from nltk import Tree
from nltk.featstruct import TYPE, FeatDict

from nltk_bgi.corpus.constituents import constituents, tree_from_spans
from nltk_bgi.corpus.treebank import is_preterminal, phrase_label

# As NLTK's ``chomsky_normal_form`` and ``collapse_unary`` spell labels: NP|<JJ-NN>, NP^<S>, S+VP.
_INTERMEDIATE, _PARENTS, _COLLAPSED = "|<", "^<", "+"


def _name(node: Tree) -> str:
    """A feature grammar's label is a structure, which has the category among its features."""
    label = node.label()
    return str(label.get(TYPE, label) if isinstance(label, FeatDict) else label)


def _chain(node: Tree, gold_labels: Collection[str]) -> list[str]:
    """The treebank's labels that a node stands for, the highest first."""
    label = _name(node)
    if _INTERMEDIATE in label:
        return []
    label = label.partition(_PARENTS)[0]
    parts = label.split(_COLLAPSED)
    # Some treebanks have a plus in labels of their own, such as ADJ+N.
    *higher, lowest = parts if all(parts) and label not in gold_labels else [label]
    return [*map(phrase_label, higher), lowest if is_preterminal(node) else phrase_label(lowest)]


def debinarised(tree: Tree, gold_labels: Collection[str]) -> Tree:
    """Undo NLTK's binarisation, and cut function tags and ``X -> X`` as from the gold trees.

    >>> tree = Tree.fromstring("(NP-SBJ (D a) (NP|<A-N> (AP+A big) (N^<NP> dog)))")
    >>> print(debinarised(tree, ["NP", "AP"]))
    (NP (D a) (AP (A big)) (N dog))
    """
    nodes: list[tuple[int, int, str]] = []
    for start, end, node in constituents(tree):
        labels = _chain(node, gold_labels)
        if node is tree and not labels:
            labels = [_name(node)]
        for label in labels:
            if not nodes or nodes[-1] != (start, end, label):
                nodes.append((start, end, label))
    empty = [((start, end), Tree(label, [])) for start, end, label in reversed(nodes)]
    return tree_from_spans(empty, tree.leaves())
