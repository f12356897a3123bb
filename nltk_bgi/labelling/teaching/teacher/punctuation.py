"""Where punctuation attaches: which of it, beside a phrase's words, the user puts inside."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from sklearn.feature_extraction import FeatureHasher

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import enclosed, is_closing, is_opening, is_stop
from nltk_bgi.labelling.analyses import Analysis, Phrase
from nltk_bgi.labelling.teaching.teacher.classifier import Classifier

_C = 3.0  # A weak penalty: a treebank attaches punctuation by rule, so one example says much.
_HASHER = FeatureHasher(2**16, input_type="string", alternate_sign=False)
_LEFT, _RIGHT = _SIDES = -1, 1
_NO_FEATURES = ["none"]  # A dummy example, since scikit-learn takes no empty input.

Attachment = tuple[int, int]  # The number of a phrase, and the position of punctuation beside it.


class TreeWithoutPunctuation(NamedTuple):
    """Each phrase begins and ends in a word. They are in pre-order, so the first is the root."""

    tokens: list[str]
    is_word: Array
    phrases: list[Phrase]

    def parents(self) -> list[int]:
        parents, ancestors = [0], [0]
        for number, phrase in enumerate(self.phrases[1:], 1):
            while self.phrases[ancestors[-1]].end < phrase.end:
                ancestors.pop()
            parents.append(ancestors[-1])
            ancestors.append(number)
        return parents

    def punctuation_beside(self, phrase: Phrase, side: int) -> Iterator[int]:
        """The positions, the nearest first."""
        position = phrase.start - 1 if side == _LEFT else phrase.end
        while 0 <= position < len(self.tokens) and not self.is_word[position]:
            yield position
            position += side


def _detached(tree: Analysis, is_word: Array) -> tuple[TreeWithoutPunctuation, list[Phrase]]:
    """Also returns the same phrases as the user had them."""
    attached = [phrase for phrase in tree.phrases if is_word[phrase.start : phrase.end].any()]
    trimmed = []
    for start, end, label in attached:
        words = start + np.flatnonzero(is_word[start:end])
        trimmed.append(Phrase(words[0], words[-1] + 1, label))
    return TreeWithoutPunctuation(tree.tokens, is_word, trimmed), attached


def _kind(token: str) -> str:
    tests = is_stop, is_opening, is_closing
    return next((test.__name__ for test in tests if test(token)), "other")


def _features(tree: TreeWithoutPunctuation) -> dict[Attachment, list[str]]:
    features, root = {}, tree.phrases[0]
    partners = {}  # Of each bracket or quote.
    for start, end in enclosed(tree.tokens):
        partners[start], partners[end - 1] = end - 1, start
    for number, parent_number in list(enumerate(tree.parents()))[1:]:
        phrase, parent = tree.phrases[number], tree.phrases[parent_number]
        beside = {side: [*tree.punctuation_beside(phrase, side)] for side in _SIDES}
        for side in _SIDES:
            edge = 0 if side == _LEFT else 1  # The field of a phrase: its start or its end.
            is_highest_here = parent[edge] != phrase[edge]
            for position in beside[side]:
                partner, token = partners.get(position, -1), tree.tokens[position]
                pair = phrase.start < partner < phrase.end, partner in beside[-side], partner >= 0
                facts = [
                    "",
                    f"label {phrase.label}",
                    f"under {phrase.label} {parent.label}",
                    f"place {is_highest_here} {parent_number == 0} {parent[edge] == root[edge]}",
                    f"pair {pair} {is_highest_here}",
                    f"shape {phrase.end - phrase.start == 1} {bool(beside[-side])}",
                ]
                pairs = product(("", _kind(token), token), facts)
                features[number, position] = [f"{side} {name} {fact}" for name, fact in pairs]
    return features


def _available(
    tree: TreeWithoutPunctuation, earlier: list[Phrase], parents: list[int], side: int
) -> list[int]:
    """The punctuation that the next phrase could take, given the phrases before it as attached."""
    phrase, parent = tree.phrases[len(earlier)], earlier[parents[len(earlier)]]
    if not (beside := [*tree.punctuation_beside(phrase, side)]):
        return []
    taken_up_to = max((other.end for other in earlier if other.end <= phrase.start), default=0)
    first = max(parent.start, taken_up_to)
    return [at for at in beside if first <= at < parent.end]


class PunctuationAttacher:
    """Top down, each phrase takes in punctuation outwards, until the classifier says no."""

    def __init__(self, gold: Sequence[Analysis], word_flags: Sequence[Array]) -> None:
        examples, is_inside = [_NO_FEATURES], [False]
        for tree, attached in map(_detached, gold, word_flags):
            features, parents = _features(tree), tree.parents()
            for number, side in product(range(1, len(attached)), _SIDES):
                for position in _available(tree, attached[:number], parents, side):
                    examples.append(features[number, position])
                    is_inside.append(attached[number].start <= position < attached[number].end)
        self._model = Classifier(_HASHER.transform(examples), is_inside, _C)

    def attach(self, trees: Sequence[TreeWithoutPunctuation]) -> Iterator[list[Phrase]]:
        by_tree = [*map(_features, trees)]
        examples = [_NO_FEATURES, *(names for features in by_tree for names in features.values())]
        predictions = iter(self._model.predict(_HASHER.transform(examples))[1:])
        for tree, features in zip(trees, by_tree, strict=True):
            inside = {attachment for attachment in features if next(predictions)}
            attached, parents = [Phrase(0, len(tree.tokens), tree.phrases[0].label)], tree.parents()
            for number, (start, end, label) in enumerate(tree.phrases[1:], 1):
                for side in _SIDES:
                    for position in _available(tree, attached, parents, side):
                        if (number, position) not in inside:
                            break
                        start, end = min(start, position), max(end, position + 1)
                attached.append(Phrase(start, end, label))
            yield attached
