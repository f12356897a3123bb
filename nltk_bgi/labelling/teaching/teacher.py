"""The teacher: it learns from the given trees, and draws a tree for each sentence of raw text."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from sklearn.cluster import MiniBatchKMeans

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.labelling.teaching.analyses import BARE, Analysis, Node, in_order
from nltk_bgi.labelling.teaching.base_view import View, span_place
from nltk_bgi.labelling.teaching.hanging import Hanger, Unhung
from nltk_bgi.labelling.teaching.phrases import Chain, PhraseFinder
from nltk_bgi.labelling.teaching.span_features import SpanFeatures
from nltk_bgi.labelling.teaching.tagging import tag_chances
from nltk_bgi.labelling.teaching.vectors import token_vectors

_HIDDEN_CLASSES, _WORDS_IN_A_CLASS = 24, 5


class Drawn(NamedTuple):
    """The trees of the view's sentences, with nothing left unknown."""

    nodes: list[list[Node]]
    tags: list[str | int]  # [token]: a number is a class of words that the user leaves bare.


def _word_flags(view: View) -> list[Array]:
    return np.split(view.is_word, view.forms.ptr[1:-1])


def _by_span(view: View, given: Sequence[Analysis]) -> Iterator[tuple[int, int, Node]]:
    """Each given phrase that has a word, after its sentence and its span."""
    for number, (tree, is_word) in enumerate(zip(given, _word_flags(view), strict=False)):
        before = offsets(is_word)
        for node in tree.nodes:
            if width := before[node.end] - before[node.start]:
                place = span_place(before[node.start], width, before[-1])
                yield number, int(view.spans.ptr[number] + place), node


def _unhung(view: View, spellings: Sequence[str], phrases: dict[int, Chain]) -> list[Unhung]:
    trees = [
        Unhung([spellings[form] for form in forms], is_word, [])
        for forms, is_word in zip(view.forms.lists(), _word_flags(view), strict=True)
    ]
    sentence, places, (first, last) = view.spans.sentence, view.places, view.ends
    for span, chain in phrases.items():
        start, end = places[[first[span], last[span]]] - view.forms.ptr[sentence[span]]
        trees[sentence[span]].phrases.extend(Node(int(start), int(end) + 1, one) for one in chain)
    return [tree._replace(phrases=in_order(tree.phrases)) for tree in trees]


def _tight(tree: Analysis, is_word: Array) -> tuple[Unhung, list[Node]]:
    hung = [node for node in tree.nodes if is_word[node.start : node.end].any()]
    words = [node.start + np.flatnonzero(is_word[node.start : node.end]) for node in hung]
    tight = [Node(at[0], at[-1] + 1, node.label) for node, at in zip(hung, words, strict=True)]
    return Unhung(tree.tokens, is_word, tight), hung


def _with_classes(session: Session, tags: list[str], view: View, words: Array) -> list[str | int]:
    """With a class for each bare token, from its word's vector. Marks have class 0."""
    found = np.array(tags, object)
    bare = np.flatnonzero((found == BARE) & view.is_word)
    found[found == BARE] = 0
    if len(bare):
        count = min(_HIDDEN_CLASSES, -(-len(set(view.forms.tokens[bare])) // _WORDS_IN_A_CLASS))
        clusters = MiniBatchKMeans(count, n_init=3, random_state=session.seed_for("bare"))
        found[bare] = (clusters.fit_predict(words[bare]) + 1).tolist()
    return found.tolist()


def draw_trees(session: Session, view: View, given: Sequence[Analysis], is_class: Array) -> Drawn:
    """The given trees are those of the view's first sentences, and each has a root."""
    spellings = session.data.forms.spellings
    vectors = token_vectors(view, spellings, is_class)
    known = [tag for tree in given for tag in tree.tags]
    names, chances = tag_chances(view, spellings, vectors, known)
    tags = [names[number] for number in chances.argmax(1).tolist()]
    tags[: len(known)] = [tags[at] if tag is None else tag for at, tag in enumerate(known)]

    chains, placed = defaultdict[int, Chain](tuple), [*_by_span(view, given)]
    for _, span, node in placed:
        chains[span] += () if node.label is None else (node.label,)
    features = SpanFeatures(view, spellings, vectors, chances)
    phrases = PhraseFinder(session, view.spans, features, dict(chains), len(given)).phrases()

    nodes = [[node for node in tree.nodes if node.label is not None] for tree in given]
    for number, span, node in placed:
        is_root = node is given[number].nodes[0] and all(n[:2] != node[:2] for n in nodes[number])
        if node.label is None and (is_root or not chains[span]):
            nodes[number].append(node._replace(label=phrases[span][-1]))
    hanger = Hanger([*map(_tight, given, _word_flags(view))])
    raw = hanger.hang(_unhung(view, spellings, phrases)[len(given) :])
    return Drawn([*map(in_order, nodes), *raw], _with_classes(session, tags, view, vectors.word))
