"""The greedy search, with Chen's (1995) incremental processing of the training data.

Each sentence is parsed once, with the best grammar of those before it. Then moves are made while
they raise the objective function, p(O|G) p(G).
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nltk_bgi.search.hypothesis import EPSILON, Hypothesis
from nltk_bgi.search.parses import Parses
from nltk_bgi.search.triggers import Triggers


class AcceptedMove(NamedTuple):
    kind: str
    sentence: int  # How many had been read.
    symbols: range  # Those that the move created.
    bits: float  # Its gain.


class GreedySearch:
    def __init__(self, terminals: int, epsilon: float = EPSILON) -> None:
        self.hypothesis = Hypothesis(terminals, epsilon)
        self.parses = Parses(self.hypothesis)
        self.accepted: list[AcceptedMove] = []
        self._triggers = Triggers(self.parses)

    def read(self, sentences: Iterable[Sequence[int]]) -> None:
        for tokens in sentences:
            self.parses.add_sentence(tokens)
            while self.make_best_move():
                pass

    def make_best_move(self) -> bool:
        """Apply the best move that the last sentence triggers; false if none gains anything."""
        appraised = self._triggers.appraise(self.parses.sentence(-1))
        gain, move = max(appraised, key=lambda appraisal: appraisal[0], default=(0.0, None))
        if move is None or gain <= 0:
            return False
        first_new_symbol = len(self.hypothesis)
        move.apply(self.parses)
        new_symbols = range(first_new_symbol, len(self.hypothesis))
        kind, n_sentences = type(move).__name__.lower(), len(self.parses.starts)
        self.accepted.append(AcceptedMove(kind, n_sentences, new_symbols, gain))
        return True
