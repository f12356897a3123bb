"""Consensus trees: the likeliest spans of words, under the grammar's labels, with the punctuation
hung where a treebank would put it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from nltk import Tree

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import enclosed, is_punctuation
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.parsing.trees import PrintableTree
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.chart.lattice import Spans

Span = tuple[int, int]

_NO_LABEL = "X"


def words_among(tokens: Sequence[str], tags: bool) -> Array:
    """Punctuation with no word beside it is taken for words."""
    flags = np.array([not is_punctuation(token, tags) for token in tokens])
    return flags | ~flags.any()


def best_phrases(posteriors: Array, is_word: Array) -> list[Span]:
    """The binary tree over the words, as spans of tokens that begin and end in a word.

    A span of words is as likely as the likeliest span of tokens that has just those words.
    """
    places, spans = np.flatnonzero(is_word), Spans.every(np.array([is_word.sum()]))
    by_start = np.maximum.reduceat(posteriors[: places[-1] + 1], np.r_[0, places[:-1] + 1], 0)
    by_words = np.maximum.reduceat(by_start, places + 1, 1)
    first, last = spans.start, spans.start + spans.width - 1
    chosen = in_best_trees(spans, by_words[first, last]) & (spans.width > 1)
    return list(
        zip(places[first[chosen]].tolist(), (places[last[chosen]] + 1).tolist(), strict=True)
    )


def hung(phrases: list[Span], tokens: Sequence[str], is_word: Array) -> list[Span]:
    """The phrases, each with the brackets and quotes that enclose just it.

    Other marks fall to the lowest phrase that has words on both sides of them, or to the root.
    The last phrase, which has all the words, becomes the root.
    """
    before, places = np.r_[0, np.cumsum(is_word)].tolist(), np.flatnonzero(is_word).tolist()
    marks = {(before[start], before[end]): (start, end) for start, end in enclosed(tokens)}
    starts, ends, found = (
        dict(enumerate(places)),
        dict(enumerate(np.add(places, 1).tolist(), 1)),
        [],
    )
    for start, end in [*((place, place + 1) for place in places), *phrases[:-1]]:
        first, last = words = before[start], before[end]
        starts[first], ends[last] = marks.get(
            words, (starts[first], ends[last])
        )  # For its parents too.
        found.append((starts[first], ends[last]))
    return [*found[len(places) :], (0, len(tokens))]


def _crossing(phrases: list[Span], is_word: Array) -> Array:
    """[start, end]: whether the span has several words, and they are no phrase."""
    before = np.r_[0, np.cumsum(is_word)]
    wrong = np.triu(np.ones((before[-1] + 1,) * 2, bool), 2)
    for start, end in phrases:
        wrong[before[start], before[end]] = False
    return wrong[before[:, None], before]


def _labels(tree: Tree, is_word: Array) -> tuple[dict[Span, str], list[list[str]]]:
    """From a tree over positions: each span of words' lowest label, and each token's labels."""
    before, chains = np.r_[0, np.cumsum(is_word)].tolist(), [list[str]() for _ in is_word]
    nodes, labels, bounds = [tree], dict[Span, str](), dict[int, Span]()
    for node in nodes:
        nodes += [child for child in node if isinstance(child, Tree)]
    for node in reversed(nodes[1:]):
        start = bounds[id(node[0])][0] if isinstance(node[0], Tree) else node[0]
        end = bounds[id(node[-1])][1] if isinstance(node[-1], Tree) else node[-1] + 1
        bounds[id(node)] = start, end
        labels.setdefault((before[start], before[end]), node.label())
        chains[start] += [node.label()] * (end == start + 1)
    return labels, chains


def tree_of(labelled: list[tuple[Span, Tree]], children: list[Any]) -> Tree:
    """From empty nodes over nested spans. Of those over one span, the lowest comes first."""
    pending = sorted(labelled, key=lambda pair: (-pair[0][0], pair[0][1]))
    top = Tree("", [])
    stack = [(top, len(children))]
    for place, child in enumerate(children):
        while stack[-1][1] <= place:
            stack.pop()
        while pending and pending[-1][0][0] == place:
            (_, end), node = pending.pop()
            stack[-1][0].append(node)
            stack.append((node, end))
        stack[-1][0].append(child)
    return top[0]


def consensus_tree(grammars: list[Compiled], tokens: list[str], leaves: list[Any]) -> Tree | None:
    """The labels are those of the first grammar's best parse that keeps to the spans."""
    found = [own for g in grammars if (own := g.span_posteriors(tokens)) is not None]
    if not found:
        return None
    grammar = grammars[0]
    is_word = words_among(tokens, grammar.record.preprocessing.tags)
    phrases, positions = best_phrases(np.sum(found, 0), is_word), list(range(len(tokens)))
    parses = grammar.best_trees(tokens, positions, 1, False, _crossing(phrases, is_word))
    labels, chains = _labels(next(parses, Tree("", [])), is_word)
    children, before = list(leaves), np.r_[0, np.cumsum(is_word)].tolist()
    for place, chain in enumerate(chains):
        for label in chain:
            children[place] = PrintableTree(label, [children[place]])
    *inner, root = hung(phrases, tokens, is_word)
    named = [(span, labels.get((before[span[0]], before[span[1]]), _NO_LABEL)) for span in inner]
    named.append((root, grammar.start))
    return tree_of([(span, PrintableTree(label, [])) for span, label in named], children)
