"""The search as people see it: its moves by name, its history, and its trace."""

from collections.abc import Sequence
from typing import Any

from nltk_bgi.grammar.rules.description_length import spelling_bits, structure_bits
from nltk_bgi.grammar.rules.names import word_symbol_names
from nltk_bgi.search.greedy import AppraisedMove, GreedySearch, Observer
from nltk_bgi.search.viterbi import derivation

STAGE = "first pass"


class Names:
    """Of the search's symbols: ``A_dog`` for a word's, and ``B_1`` for the first phrase's."""

    def __init__(self, tokens: Sequence[str]) -> None:
        self.tokens, self._of_words = tokens, word_symbol_names(tokens)

    def of(self, symbol: int) -> str:
        is_word = symbol < len(self._of_words)
        return self._of_words[symbol] if is_word else f"B_{symbol - len(self._of_words) + 1}"

    def described(self, move: AppraisedMove) -> dict[str, Any]:
        """As ``grammar.moves`` lists it."""
        rules = [
            f"{self.of(symbol)} -> {' '.join(map(self.of, rhs))}"
            for symbol, expansions in enumerate(move.rules, move.first_symbol)
            for rhs in expansions
        ]
        return {
            "kind": move.kind,
            "sentence": move.sentence,
            "rules": rules,
            "bits": move.bits,
            "grammar_bits": move.grammar_bits,
            "data_bits": move.bits - move.grammar_bits,
        }


def _as_line(move: dict[str, Any]) -> str:
    sums = "{bits:+.1f} bits (data {data_bits:+.1f}, grammar {grammar_bits:+.1f})".format_map(move)
    return f"{', '.join(move['rules'])}: {sums}"


class Journal(Observer):
    """Keeps a row of ``history`` for each sentence and each move, and each move's two parses.

    ``trace`` is as ``GreedyTrainer`` has it.
    """

    def __init__(self, names: Names, trace: int) -> None:
        self.history: list[dict[str, Any]] = []
        self.moves: list[dict[str, Any]] = []
        self.nearest_miss: dict[str, Any] | None = None  # Of the candidates before the first move.
        self.wants_refusals, self._names, self._trace = True, names, trace
        self._tokens: Sequence[int] = ()
        self._grammar_bits, self._events = 0.0, 0

    def _add_row(self, search: GreedySearch, move: int | None) -> None:
        self.history.append(
            {
                "stage": STAGE,
                "sentence": len(search.parses.starts),
                "move": move,
                "grammar_bits": self._grammar_bits,
                "data_bits": search.data_bits,
                "train": search.data_bits / self._events,
                "heldout": None,
            }
        )

    def sentence_read(self, search: GreedySearch, tokens: Sequence[int]) -> None:
        self._tokens, self._events = tokens, self._events + len(tokens) + 1
        if not self.history:
            rules = search.hypothesis.rules(search.hypothesis.epsilon)
            self._grammar_bits = structure_bits(rules) + spelling_bits(self._names.tokens)
        self._add_row(search, None)

    def refused(self, moves: list[AppraisedMove]) -> None:
        for move in sorted(moves, key=lambda move: -move.bits):
            if (
                move.bits <= 0
                and not self.moves
                and (not self.nearest_miss or move.bits > self.nearest_miss["bits"])
            ):
                self.nearest_miss = self._names.described(move)
            if self._trace > 1:
                reason = ", since its members have unlike neighbours" * (move.bits > 0)
                line = _as_line(self._names.described(move))
                print(f"Sentence {move.sentence}: turned down {line}{reason}")

    def moved(self, search: GreedySearch, move: AppraisedMove, symbols_before: list[int]) -> None:
        entry = self._names.described(move)
        entry["tokens"] = [self._names.tokens[token] for token in self._tokens]
        for key, symbols in ("before", symbols_before), ("after", search.parses.sentence(-1)):
            phrases = derivation(search.hypothesis, self._tokens, symbols)
            entry[key] = [[start, end, self._names.of(symbol)] for start, end, symbol in phrases]
        self._grammar_bits -= move.grammar_bits / search.hypothesis.size_weight
        self._add_row(search, len(self.moves))
        self.moves.append(entry)
        self.wants_refusals = self._trace > 1
        if self._trace:
            print(f"Sentence {move.sentence}: {move.kind} {_as_line(entry)}")
