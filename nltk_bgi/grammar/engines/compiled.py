"""A grammar as the package itself uses it: its table and record, and the engines over them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.grammar.rules.description_length import spelling_bits, structure_bits
from nltk_bgi.grammar.rules.sampler import Sampler
from nltk_bgi.grammar.rules.table import Record, Table
from nltk_bgi.grammar.scoring.scorer import Scorer
from nltk_bgi.grammar.scoring.suffix_groups import SuffixGroups, stands_alone
from nltk_bgi.grammar.tree_building.derivations import TreeMaker
from nltk_bgi.grammar.tree_building.k_best_derivations import ranked_derivations
from nltk_bgi.kernels.binarize import binarize
from nltk_bgi.kernels.chart.engine import SparseEngine, fastest_engine
from nltk_bgi.kernels.chart.hints import Hints
from nltk_bgi.kernels.chart.posteriors import Posteriors
from nltk_bgi.kernels.chart.viterbi import Viterbi
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.kernels.yields import given_that_it_ends
from nltk_bgi.lexicon.unknown_words import Guesser
from nltk_bgi.ngrams.character_ngram import UnknownWords
from nltk_bgi.ngrams.model import NgramModel


def _steps(prefixes: Array, logprob: float, ending: float) -> Array:
    """The bits from each prefix to the next, and to the whole sentence."""
    logs = np.r_[-np.log2(ending), prefixes[1:], logprob]
    with np.errstate(invalid="ignore"):
        return np.where(logs[1:] == -np.inf, np.inf, np.maximum(logs[:-1] - logs[1:], 0))


class Compiled(Scorer):
    """What an ``InducedPCFG`` stands in front of. Engines are built on first use."""

    def __init__(self, table: Table, record: Record) -> None:
        self.table = table
        self._adopt(record, table.tokens, table.names[0])

    def _adopt(self, record: Record, tokens: Sequence[str], start: str) -> None:
        self.record, self.start, self.max_length = record, start, record.max_length
        self.vocabulary = Vocabulary(tokens, record.preprocessing.lower)

    @property
    def size(self) -> int:
        return len(self.table.rules)

    @property
    def parameters(self) -> int:
        return self.size - self.table.rules.symbols

    @property
    def stored(self) -> Table | NgramModel:
        return self.table

    def _compile(self, rules: Any) -> SparseEngine:
        if not self.record.fast:
            return SparseEngine(rules)
        with one_blas_thread():
            return fastest_engine(rules)

    @cached_property
    def engine(self) -> SparseEngine:
        return self._compile(self.table.rules)

    @cached_property
    def finite(self) -> tuple[SparseEngine, float]:
        """The engine of the grammar given that its derivation ends, and the chance of that."""
        rules, chance = given_that_it_ends(self.table.rules)
        return self.engine if chance == 1 else self._compile(rules), chance

    @cached_property
    def _tree_maker(self) -> TreeMaker:
        return TreeMaker(self.table, Viterbi(binarize(self.table.rules), self.table.rules.prob))

    def logprobs(self, sentences: Sentences) -> Array:
        if sentences.size == 1:
            return self.engine.logprobs(sentences)
        with Workers(self.n_jobs) as workers:
            return workers.run(self.engine, sentences, count=False)[0]

    def surprisals(self, sentences: Sentences) -> Array:
        engine, ending = self.finite

        def bits(sentence: Sentences) -> Array:
            prefixes, logprob, _ = engine.prefixes(sentence)
            return _steps(prefixes, logprob, ending)

        return self.map_sentences(bits, sentences)

    @cached_property
    def _suffix_groups(self) -> tuple[SuffixGroups, SparseEngine] | None:
        """For a grammar whose classes have spellings: an engine with a terminal for each ending."""
        if not (spelling := self.record.spelling):
            return None
        rules, names, unknown = self.finite[0].rules, self.table.names, self.vocabulary.unknown
        if rules.symbols != len(names) or not stands_alone(rules, unknown):
            return None
        groups = SuffixGroups(self.character_model)
        return groups, self._compile(groups.added_to(rules, names, unknown, spelling))

    def with_letters(self, sentences: Sentences, words: UnknownWords) -> tuple[Array, Array]:
        if self._suffix_groups is None:
            return super().with_letters(sentences, words)
        (groups, engine), first = self._suffix_groups, len(self.vocabulary)

        def bits(sentence: Sentences) -> Array:
            """[event, (the token, its ending)]"""
            prefixes, logprob, predicted = engine.prefixes(sentence)
            both = np.c_[_steps(prefixes, logprob, self.finite[1]), np.zeros(len(prefixes))]
            for place in np.flatnonzero((sentence.tokens >= first) & (prefixes[1:] > -np.inf)):
                chances = engine.next_tokens(predicted[place])
                own = np.log2(chances[self.vocabulary.unknown] / chances[sentence.tokens[place]])
                both[place] += -own, own
            return both

        events, numbers = list(words), np.array([*map(groups.group_of, words.values())])
        tokens = np.insert(sentences.tokens, sentences.ptr[1:], -1)
        tokens[events] = first + numbers
        own, letters = self.map_sentences(bits, sentences._replace(tokens=tokens[tokens >= 0])).T
        letters[events] += np.log2(groups.probabilities[numbers]) * np.isfinite(own[events])
        return own, letters + self.letter_bits(sentences, words)

    def next_tokens(self, prefix: Sentences) -> Array:
        engine = self.finite[0]
        prefixes, logprob, predicted = engine.prefixes(prefix)
        ending = 2 ** (logprob - prefixes[-1]) if prefixes[-1] > -np.inf else 0.0
        return np.append(engine.next_tokens(predicted[-1]), ending)

    def continuations(self, sentence: Sentences) -> Iterator[Array]:
        engine = self.finite[0]
        prefixes, _, predicted = engine.prefixes(sentence)
        for own, prefix in zip(map(engine.next_tokens, predicted[1:]), prefixes[1:], strict=True):
            yield (
                np.append(own, max(1 - own.sum(), 0))
                if prefix > -np.inf
                else np.zeros(len(own) + 1)
            )

    @cached_property
    def guesser(self) -> Guesser | None:
        spelling, table = self.record.spelling, self.table
        return Guesser(table.rules, table.names, spelling, self.vocabulary) if spelling else None

    def _hints(self, tokens: list[str]) -> Hints:
        lower = self.record.preprocessing.lower
        words = [token.lower() for token in tokens] if lower else tokens
        return self.guesser.hints(words) if self.guesser else {}

    def best_trees(
        self,
        tokens: list[str],
        leaves: list[Any],
        most: int,
        helpers: bool,
        crossing: Array | None = None,
    ) -> Iterator[Tree]:
        """``crossing`` [start, end] flags the spans that may be no constituent."""
        maker, sentence = self._tree_maker, self.one(tokens)
        found = ranked_derivations(maker.viterbi, sentence, most, self._hints(tokens), crossing)
        return (maker.tree(derivation, leaves, helpers) for derivation in found)

    def span_posteriors(self, tokens: list[str]) -> Array | None:
        return self.engine.span_posteriors(self.one(tokens), self._hints(tokens))

    def posteriors(self, tokens: list[str]) -> Posteriors | None:
        return self.engine.posteriors(self.one(tokens), self._hints(tokens))

    def draw(self, count: int, seed: int) -> list[list[int]]:
        if (ending := self.finite[1]) < 1:
            raise InputError(
                f"the grammar's derivations end only with probability {ending:.3g}, so it cannot "
                "be sampled; lower the probability of its recursive rules"
            )
        sampler = Sampler(self.table.rules, seed)
        return [sampler.draw() for _ in range(count)]

    def description_length(self) -> float:
        return structure_bits(self.table.rules) + spelling_bits(self.table.tokens)
