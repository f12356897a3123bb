"""An n-gram model as a right-linear PCFG, whose rules are built only when asked for."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.rules.description_length import (
    choice_bits,
    gamma_bits,
    naming_bits,
    spelling_bits,
)
from nltk_bgi.grammar.rules.table import PLAIN, Record, Table
from nltk_bgi.grammar.scoring.scorer import Scorer
from nltk_bgi.grammar.tree_building.printable import ScoredTree
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.model import NgramModel
from nltk_bgi.ngrams.right_linear import (
    only_derivation,
    reachable_states,
    right_linear_rules,
    sample_sentences,
)

MOST_RULES = 2_000_000  # Rules grow as states times terminals, and would soon fill the memory.


def _state_name(symbol: int) -> str:
    return f"Q_{symbol}" if symbol else "S"


class CompiledNgram(Compiled):
    """Each state has two rules for each word: one goes on to the next state, and one ends."""

    def __init__(self, model: NgramModel, tokens: Sequence[str], record: Record) -> None:
        self._model = model
        self._adopt(record, tokens, _state_name(0))

    @cached_property
    def table(self) -> Table:  # type: ignore[override]
        if self.size > MOST_RULES:
            raise InputError(
                f"this {self._model.order}-gram is {self.size:,} rules, over the limit of "
                f"{MOST_RULES:,}; train a lower order (scoring, parser() and .bgi need no rules)"
            )
        rules, states = right_linear_rules(self._model)
        names = [_state_name(state) for state in states.tolist()]
        return Table(rules, names, [PLAIN] * len(names), self.vocabulary.tokens).ordered()

    @cached_property
    def unknown_rate(self) -> float:
        return self._sampled_unknown_rate()  # Its rules may be too many to build.

    @cached_property
    def size(self) -> int:  # type: ignore[override]
        return 2 * self._model.edge * len(reachable_states(self._model))

    @property
    def parameters(self) -> int:
        return self._model.parameters

    @property
    def stored(self) -> NgramModel:
        return self._model

    def description_length(self) -> float:
        terminals = self._model.edge
        states = self.size // (2 * terminals)
        length_bits = terminals * (gamma_bits(1) + gamma_bits(2))
        bits_per_state = choice_bits(2 * terminals, uniform=False) + length_bits
        name_bits = naming_bits(states, terminals, mentions=3 * terminals * states)
        return states * bits_per_state + name_bits + spelling_bits(self.vocabulary.tokens)

    def logprobs(self, sentences: Sentences) -> Array:
        return self._model.logprobs(sentences)

    def surprisals(self, sentences: Sentences) -> Array:
        return self._model.surprisals(sentences)

    def next_tokens(self, prefix: Sentences) -> Array:
        return self._model.next_tokens(prefix)

    def continuations(self, sentence: Sentences) -> Iterator[Array]:
        return Scorer.continuations(self, sentence)

    def best_trees(
        self,
        tokens: list[str],
        leaves: list[Any],
        n_best: int,
        helpers: bool,
        crossing: Array | None = None,
    ) -> Iterator[Tree]:
        """The one parse, read off the states."""
        states, logprobs = only_derivation(self._model, self.one(tokens))
        subtrees: list[Tree] = []
        for position in reversed(range(len(tokens))):
            label, logprob = _state_name(states[position]), float(logprobs[position])
            subtrees = [ScoredTree(label, [leaves[position], *subtrees], logprob=logprob)]
        return iter(subtrees)

    def span_posteriors(self, tokens: list[str]) -> Array | None:
        length = len(self.one(tokens).tokens)
        if not length:
            return None
        posteriors = np.zeros((length, length + 1))
        posteriors[:, length] = 1.0  # Every phrase runs to the sentence's end.
        return posteriors

    def draw(self, count: int, seed: int) -> list[list[int]]:
        return sample_sentences(self._model, count, seed)


def compile_model(model: Table | NgramModel, tokens: Sequence[str], record: Record) -> Compiled:
    if isinstance(model, Table):
        return Compiled(model, record)
    return CompiledNgram(model, tokens, record)
