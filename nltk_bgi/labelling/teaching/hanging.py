"""Where punctuation hangs: which of the marks beside a phrase's words the user puts inside it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sklearn.feature_extraction import FeatureHasher

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import enclosed, is_closing, is_opening, is_stop
from nltk_bgi.labelling.teaching.analyses import Node
from nltk_bgi.labelling.teaching.classifier import Classifier

_STRENGTH = 3.0
_HASHER = FeatureHasher(2**16, input_type="string", alternate_sign=False)

Mark = tuple[int, int]  # The number of a phrase, and the place of a mark beside its words.


class Unhung(NamedTuple):
    """Each phrase begins and ends in a word. The first is the root."""

    tokens: list[str]
    is_word: Array
    phrases: list[Node]

    def parents(self) -> list[int]:
        found, above = [0], [0]
        for number, phrase in enumerate(self.phrases[1:], 1):
            while self.phrases[above[-1]].end < phrase.end:
                above.pop()
            found.append(above[-1])
            above.append(number)
        return found

    def beside(self, phrase: Node, step: int) -> Iterator[int]:
        """The marks on one side, the nearest first."""
        place = phrase.start - 1 if step < 0 else phrase.end
        while 0 <= place < len(self.tokens) and not self.is_word[place]:
            yield place
            place += step


def _kind(token: str) -> str:
    tests = is_stop, is_opening, is_closing
    return next((test.__name__ for test in tests if test(token)), "other")


def _described(tree: Unhung) -> dict[Mark, list[str]]:
    found, phrases = {}, tree.phrases
    partners = {
        a: b
        for start, end in enclosed(tree.tokens)
        for a, b in ((start, end - 1), (end - 1, start))
    }
    for number, (phrase, parent) in enumerate(zip(phrases, tree.parents(), strict=True)):
        marks = {step: [*tree.beside(phrase, step)] for step in (-1, 1)} if number else {}
        for step, places in marks.items():
            edge = (step + 1) // 2
            outermost = phrases[parent][edge] != phrase[edge]
            for place in places:
                partner, token = partners.get(place, -1), tree.tokens[place]
                pair = phrase.start < partner < phrase.end, partner in marks[-step], partner >= 0
                facts = [
                    "",
                    f"label {phrase.label}",
                    f"under {phrase.label} {phrases[parent].label}",
                    f"place {outermost} {parent == 0} {phrases[parent][edge] == phrases[0][edge]}",
                    f"pair {pair} {outermost}",
                    f"shape {phrase.end - phrase.start == 1} {bool(marks[-step])}",
                ]
                found[number, place] = [
                    f"{step} {mark} {fact}" for mark in ("", _kind(token), token) for fact in facts
                ]
    return found


def _offered(tree: Unhung, hung: list[Node], parents: list[int], step: int) -> list[int]:
    """The marks that the next phrase could take, given the extents of those before it."""
    phrase, parent = tree.phrases[len(hung)], hung[parents[len(hung)]]
    taken = max((one.end for one in hung if one.end <= phrase.start), default=0)
    return [at for at in tree.beside(phrase, step) if max(parent.start, taken) <= at < parent.end]


class Hanger:
    def __init__(self, given: Sequence[tuple[Unhung, list[Node]]]) -> None:
        """From trees, each with its phrases as the user hung them."""
        examples, answers = [["none"]], [False]
        for tree, hung in given:
            described, parents = _described(tree), tree.parents()
            for number, step in ((n, step) for n in range(1, len(hung)) for step in (-1, 1)):
                for place in _offered(tree, hung[:number], parents, step):
                    examples.append(described[number, place])
                    answers.append(hung[number].start <= place < hung[number].end)
        self._model = Classifier(_HASHER.transform(examples), answers, _STRENGTH)

    def hang(self, trees: Sequence[Unhung]) -> Iterator[list[Node]]:
        described = [*map(_described, trees)]
        examples = [["none"], *(facts for own in described for facts in own.values())]
        answers = iter(self._model.best(_HASHER.transform(examples))[1:])
        for tree, own in zip(trees, described, strict=True):
            inside = {mark for mark in own if next(answers)}
            hung, parents = [Node(0, len(tree.tokens), tree.phrases[0].label)], tree.parents()
            for number, (start, end, label) in enumerate(tree.phrases[1:], 1):
                for step in -1, 1:
                    for place in _offered(tree, hung, parents, step):
                        if (number, place) not in inside:
                            break
                        start, end = min(start, place), max(end, place + 1)
                hung.append(Node(start, end, label))
            yield hung
