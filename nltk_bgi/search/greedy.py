"""The greedy pass: parse each sentence once, then make moves while they raise the objective."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nltk_bgi.search.hypothesis import EPSILON, Hypothesis
from nltk_bgi.search.parses import Parses
from nltk_bgi.search.triggers import Triggers


class Accepted(NamedTuple):
    kind: str
    sentence: int  # How many had been read.
    symbols: range  # Those that the move created.
    bits: float


class GreedySearch:
    def __init__(self, terminals: int, epsilon: float = EPSILON) -> None:
        self.hypothesis = Hypothesis(terminals, epsilon)
        self.parses = Parses(self.hypothesis)
        self.accepted: list[Accepted] = []
        self._triggers = Triggers(self.parses)

    def read(self, sentences: Iterable[Sequence[int]]) -> None:
        for tokens in sentences:
            self.parses.add_sentence(tokens)
            while self.make_best_move():
                pass

    def make_best_move(self) -> bool:
        """Apply the best move that the last sentence triggers, if it pays."""
        appraised = self._triggers.appraise(self.parses.sentence(-1))
        gain, move = max(appraised, key=lambda pair: pair[0], default=(0.0, None))
        if move is None or gain <= 0:
            return False
        first = len(self.hypothesis)
        move.apply(self.parses)
        kind, created = type(move).__name__.lower(), range(first, len(self.hypothesis))
        self.accepted.append(Accepted(kind, len(self.parses.firsts), created, gain))
        return True
