"""Consensus trees of a grammar with no user's labels: minimum-risk spans, under its own labels.

Punctuation is attached where a treebank would put it.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from nltk import Tree

from nltk_bgi._types import Array
from nltk_bgi.corpus.constituents import Span, constituents, tree_from_spans
from nltk_bgi.corpus.punctuation import enclosed
from nltk_bgi.corpus.treebank import UNNAMED
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.tree_building.minimum_risk import consensus_phrases, words_among
from nltk_bgi.grammar.tree_building.printable import PrintableTree
from nltk_bgi.kernels.rules import offsets


def with_enclosing_punctuation(
    phrases: list[Span], tokens: Sequence[str], is_word: Array
) -> list[Span]:
    """The phrases, narrowest first, each widened to the brackets and quotes around just it.

    Other punctuation falls to the lowest phrase that has words on both sides of it, or to the
    root. The last phrase, which has all the words, becomes the root.
    """
    words_before, positions = offsets(is_word).tolist(), np.flatnonzero(is_word).tolist()
    enclosures = {
        (words_before[start], words_before[end]): (start, end) for start, end in enclosed(tokens)
    }
    # Where a phrase with that first or end word lies among the tokens. What a phrase takes in,
    # its parents take in too.
    start_at = dict(enumerate(positions))
    end_at = {word + 1: position + 1 for word, position in enumerate(positions)}
    single_words = [(position, position + 1) for position in positions]
    widened = []
    for start, end in [*single_words, *phrases[:-1]]:
        first_word, end_word = words_before[start], words_before[end]
        if enclosure := enclosures.get((first_word, end_word)):
            start_at[first_word], end_at[end_word] = enclosure
        widened.append((start_at[first_word], end_at[end_word]))
    return [*widened[len(single_words) :], (0, len(tokens))]


def _forbidden_spans(phrases: list[Span], is_word: Array) -> Array:
    """[start, end]: whether the span has several words, and they are no phrase."""
    words_before = offsets(is_word)
    is_forbidden = np.triu(np.ones((words_before[-1] + 1,) * 2, bool), 2)
    for start, end in phrases:
        is_forbidden[words_before[start], words_before[end]] = False
    return is_forbidden[words_before[:, None], words_before]


def consensus_tree(grammars: list[Compiled], tokens: list[str], leaves: list[Any]) -> Tree | None:
    """The labels are those of the first grammar's best parse that keeps to the spans."""
    each_posteriors = (grammar.span_posteriors(tokens) for grammar in grammars)
    if not (posteriors := [table for table in each_posteriors if table is not None]):
        return None
    grammar = grammars[0]
    is_word = words_among(tokens, grammar.record.preprocessing.tags)
    words_before = offsets(is_word).tolist()
    phrases = consensus_phrases(np.sum(posteriors, 0), is_word)
    parses = grammar.best_trees(tokens, tokens, 1, False, _forbidden_spans(phrases, is_word))

    _, *below_root = constituents(next(parses, Tree("", [])))
    lowest_label, children = dict[Span, str](), list(leaves)
    for start, end, node in reversed(below_root):  # Each before those above it.
        lowest_label.setdefault((words_before[start], words_before[end]), node.label())
        if end == start + 1:
            children[start] = PrintableTree(node.label(), [children[start]])

    *inner, root = with_enclosing_punctuation(phrases, tokens, is_word)
    nodes = []
    for start, end in inner:
        label = lowest_label.get((words_before[start], words_before[end]), UNNAMED)
        nodes.append(((start, end), PrintableTree(label, [])))
    return tree_from_spans([*nodes, (root, PrintableTree(grammar.start, []))], children)
