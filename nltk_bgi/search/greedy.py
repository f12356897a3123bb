"""The greedy search, with Chen's (1995) incremental processing of the training data.

Each sentence is parsed once, with the best grammar of those before it. Then moves are made while
they raise the objective function, p(O|G) p(G).
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nltk_bgi.search.hypothesis import EPSILON, Expansions, Hypothesis, count_times_log
from nltk_bgi.search.parses import Parses
from nltk_bgi.search.triggers import Appraisal, Triggers


class AppraisedMove(NamedTuple):
    kind: str
    sentence: int  # How many had been read.
    first_symbol: int  # The number of the first that it creates.
    rules: list[Expansions]  # Of each symbol that it creates.
    bits: float  # Its gain.
    grammar_bits: float  # The part of that gain from the description length, which is negative.


class Observer:
    """Is told of each step of a search. This one does nothing with that."""

    wants_refusals = False

    def sentence_read(self, search: "GreedySearch", tokens: Sequence[int]) -> None: ...

    def refused(self, moves: list[AppraisedMove]) -> None:
        """The candidates of the last sentence, none of which is made."""

    def moved(self, search: "GreedySearch", move: AppraisedMove, symbols_before: list[int]) -> None:
        """``symbols_before`` are those that the last sentence had under X."""


class GreedySearch:
    """``data_bits`` is -log2 p(O|G), for the sentences so far under their predicted parses."""

    def __init__(
        self,
        terminals: int,
        epsilon: float = EPSILON,
        size_weight: float = 1.0,
        observer: Observer | None = None,
    ) -> None:
        self.hypothesis = Hypothesis(terminals, epsilon, size_weight)
        self.parses, self.data_bits = Parses(self.hypothesis), 0.0
        self.accepted: list[AppraisedMove] = []
        self._triggers, self._observer = Triggers(self.parses), observer or Observer()

    def read(self, sentences: Iterable[Sequence[int]]) -> None:
        for tokens in sentences:
            self._add_sentence(tokens)
            self._observer.sentence_read(self, tokens)
            while self.make_best_move():
                pass

    def _add_sentence(self, tokens: Sequence[int]) -> None:
        """Its symbols change every p(A), and so the cost of the earlier sentences too."""
        hypothesis, parses = self.hypothesis, self.parses
        self.data_bits -= (
            hypothesis.total * math.log2(hypothesis.smoothed_total) + parses.choice_bits
        )
        parses.add_sentence(tokens)
        self.data_bits += (
            hypothesis.total * math.log2(hypothesis.smoothed_total) + parses.choice_bits
        )
        symbols = parses.sentence(-1)
        for symbol, added in Counter(symbols).items():
            count = hypothesis.count[symbol]
            self.data_bits -= count_times_log(count) - count_times_log(count - added)
        self.data_bits += (len(symbols) - 1) * hypothesis.continue_bits - math.log2(
            hypothesis.epsilon
        )

    def _described(self, appraisal: Appraisal) -> AppraisedMove:
        (gain, move), first_symbol = appraisal, len(self.hypothesis)
        rules = move.rules(first_symbol)
        cost = self.hypothesis.growth_bits(tuple(tuple(map(len, of_symbol)) for of_symbol in rules))
        kind, n_sentences = type(move).__name__.lower(), len(self.parses.starts)
        return AppraisedMove(kind, n_sentences, first_symbol, rules, gain, -cost)

    def make_best_move(self) -> bool:
        """Apply the best move that the last sentence triggers; false if none gains anything."""
        symbols = self.parses.sentence(-1)
        appraised = [*self._triggers.appraise(symbols)]
        gain, move = max(appraised, key=lambda appraisal: appraisal[0], default=(0.0, None))
        if move is None or gain <= 0:
            if self._observer.wants_refusals:
                self._observer.refused(
                    [*map(self._described, appraised + self._triggers.held_back)]
                )
            return False
        self.accepted.append(accepted := self._described((gain, move)))
        move.apply(self.parses)
        self.data_bits -= accepted.bits - accepted.grammar_bits
        self._observer.moved(self, accepted, symbols)
        return True
