"""Dependency trees as head-marked phrases (compare Fernández-González and Martins 2015).

Each word and its dependents are a phrase that is labelled with the word's relation, and in which
that word is the one bare preterminal.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from nltk_bgi.corpus.dependencies import ROOT, Dependencies
from nltk_bgi.kernels.eisner import best_projective_trees
from nltk_bgi.labelling.analyses import BARE, Analysis, Phrase, in_preorder

UNSPECIFIED = "dep"  # The relation, as Universal Dependencies spells it.


def head_marked(heads: Sequence[int], relations: Sequence[str]) -> list[Phrase]:
    """A word whose arc crosses another is lifted to the nearest ancestor that lets it be
    projective (after Nivre and Nilsson 2005). Of several roots, one takes the others."""
    length = len(heads)
    scores = np.full((length, length), -2.0 * length)
    for dependent in range(length):
        ancestor, steps = dependent, 0
        while heads[ancestor] != ancestor:
            ancestor = heads[ancestor]
            scores[dependent, ancestor] = -steps
            steps += 1
        if not steps:
            scores[dependent, dependent] = 0
    _, (edges,) = best_projective_trees(scores[None])
    pairs = zip(edges.tolist(), relations, strict=True)
    return in_preorder(Phrase(first, last + 1, relation) for (first, last), relation in pairs)


def analyses_of_dependencies(trees: Sequence[Dependencies]) -> list[Analysis]:
    """A tree that lacks a head or a relation has no phrases until the teacher completes it."""
    has_tags, analyses = any(any(tree.tags) for tree in trees), []
    for tokens, tags, heads, relations in trees:
        known_heads = [head for head in heads if head is not None]
        known_relations = [*filter(None, relations)]
        if len(known_heads) == len(known_relations) == len(tokens):
            phrases = head_marked(known_heads, known_relations)
        else:
            phrases = [Phrase(0, len(tokens), None)]
        analyses.append(
            Analysis(tokens, tags if has_tags else [BARE] * len(tags), phrases, heads, relations)
        )
    return analyses


def relations_in(trees: Sequence[Analysis]) -> list[str]:
    """The roots' commonest first, and then the others, the commonest first."""
    of_roots, of_others = Counter[str](), Counter[str]()
    for tree in trees:
        for position, (head, relation) in enumerate(zip(tree.heads, tree.relations, strict=True)):
            if relation and head is not None:
                (of_roots if head == position else of_others)[relation] += 1
    root = max(of_roots, key=of_roots.__getitem__, default=ROOT)
    return [root, *([relation for relation, _ in of_others.most_common()] or [UNSPECIFIED])]
