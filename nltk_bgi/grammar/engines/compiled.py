"""A grammar as the package itself uses it: its table and record, and the engines over them.

Surprisals come from prefix probabilities (Jelinek and Lafferty 1991; Stolcke 1995). An *event* is
a token or a sentence's end.
"""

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
from nltk_bgi.grammar.tree_building.derivations import TreeBuilder
from nltk_bgi.grammar.tree_building.k_best_derivations import ranked_derivations
from nltk_bgi.kernels.binarize import binarize
from nltk_bgi.kernels.chart.engine import SparseEngine, fastest_engine
from nltk_bgi.kernels.chart.hints import Hints
from nltk_bgi.kernels.chart.posteriors import Posteriors
from nltk_bgi.kernels.chart.viterbi import Viterbi
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.kernels.yields import expected_uses, given_that_it_ends
from nltk_bgi.lexicon.unknown_words import Guesser
from nltk_bgi.ngrams.character_ngram import UnknownWords
from nltk_bgi.ngrams.model import NgramModel


def _surprisals(prefix_logprobs: Array, logprob: float, p_finite: float) -> Array:
    """[event]: the bits from each prefix to the next, and from the last to the whole sentence."""
    logprobs = np.r_[-np.log2(p_finite), prefix_logprobs[1:], logprob]
    before, after = logprobs[:-1], logprobs[1:]
    with np.errstate(invalid="ignore"):
        return np.where(after == -np.inf, np.inf, np.maximum(before - after, 0))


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
        """The number of rules."""
        return len(self.table.rules)

    @property
    def parameters(self) -> int:
        """The free ones: each symbol's probabilities sum to one."""
        return self.size - self.table.rules.symbols

    @property
    def stored(self) -> Table | NgramModel:
        """What a model file holds."""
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
        """The engine of the grammar given that its derivation ends, and the probability of that."""
        rules, p_finite = given_that_it_ends(self.table.rules)
        engine = self.engine if p_finite == 1 else self._compile(rules)
        return engine, p_finite

    @cached_property
    def _tree_builder(self) -> TreeBuilder:
        return TreeBuilder(self.table, Viterbi(binarize(self.table.rules), self.table.rules.prob))

    @cached_property
    def unknown_rate(self) -> float:
        """The expected share of ``<UNK>`` among tokens, which needs no engine."""
        rules = self.table.rules
        uses = expected_uses(rules)
        if not np.isfinite(uses).all():
            return self._sampled_unknown_rate()
        of_children = np.repeat(uses[rules.lhs] * rules.prob, rules.lengths)
        n_unknown = of_children[rules.rhs == ~self.vocabulary.unknown].sum()
        return float(n_unknown / of_children[rules.rhs < 0].sum())

    def logprobs(self, sentences: Sentences) -> Array:
        if sentences.size == 1:
            return self.engine.logprobs(sentences)
        with Workers(self.n_jobs) as workers:
            return workers.run(self.engine, sentences, count=False)[0]

    def surprisals(self, sentences: Sentences) -> Array:
        engine, p_finite = self.finite

        def bits(sentence: Sentences) -> Array:
            prefixes, logprob, _ = engine.prefixes(sentence)
            return _surprisals(prefixes, logprob, p_finite)

        return self.map_sentences(bits, sentences)

    @cached_property
    def _suffix_groups(self) -> tuple[SuffixGroups, SparseEngine] | None:
        """For a grammar whose classes have spellings: an engine with a terminal for each suffix."""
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
        groups, engine = self._suffix_groups
        first_group = len(self.vocabulary)  # The groups' terminals follow the vocabulary's.

        def bits(sentence: Sentences) -> Array:
            """[event, 2]: the bits of the token, and of its suffix group if it is unknown."""
            prefixes, logprob, predicted = engine.prefixes(sentence)
            token_bits = _surprisals(prefixes, logprob, self.finite[1])
            suffix_bits = np.zeros(len(prefixes))
            is_unknown, is_possible = sentence.tokens >= first_group, prefixes[1:] > -np.inf
            for position in np.flatnonzero(is_unknown & is_possible):
                next_probs = engine.next_tokens(predicted[position])
                p_unknown = next_probs[self.vocabulary.unknown]
                group_bits = np.log2(p_unknown / next_probs[sentence.tokens[position]])
                token_bits[position] -= group_bits
                suffix_bits[position] += group_bits
            return np.c_[token_bits, suffix_bits]

        events = list(words)
        word_groups = np.array([groups.group_of(word) for word in words.values()])
        by_event = np.insert(sentences.tokens, sentences.ptr[1:], -1)  # -1 is a sentence's end.
        by_event[events] = first_group + word_groups
        with_groups = sentences._replace(tokens=by_event[by_event >= 0])
        token_bits, suffix_bits = self.map_sentences(bits, with_groups).T
        # The character model charges for the suffix group too, so its charge is taken back.
        is_possible = np.isfinite(token_bits[events])
        suffix_bits[events] += np.log2(groups.probabilities[word_groups]) * is_possible
        return token_bits, suffix_bits + self.letter_bits(sentences, words)

    def next_tokens(self, prefix: Sentences) -> Array:
        """[terminal + 1]: the probability of each next token, and last that of the end."""
        engine = self.finite[0]
        prefixes, logprob, predicted = engine.prefixes(prefix)
        p_end = 2 ** (logprob - prefixes[-1]) if prefixes[-1] > -np.inf else 0.0
        return np.append(engine.next_tokens(predicted[-1]), p_end)

    def continuations(self, sentence: Sentences) -> Iterator[Array]:
        """As ``next_tokens`` after each token, from one pass over the sentence."""
        engine = self.finite[0]
        prefixes, _, predicted = engine.prefixes(sentence)
        for awaited, prefix_logprob in zip(predicted[1:], prefixes[1:], strict=True):
            next_probs = engine.next_tokens(awaited)
            if prefix_logprob > -np.inf:
                yield np.append(next_probs, max(1 - next_probs.sum(), 0))
            else:
                yield np.zeros(len(next_probs) + 1)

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
        n_best: int,
        helpers: bool,
        crossing: Array | None = None,
    ) -> Iterator[Tree]:
        """The trees of the ``n_best`` likeliest derivations, with ``leaves`` for the tokens.

        ``crossing`` [start, end] flags the spans that must not be constituents.
        """
        builder, sentence = self._tree_builder, self.one(tokens)
        derivations = ranked_derivations(
            builder.viterbi, sentence, n_best, self._hints(tokens), crossing
        )
        return (builder.tree(derivation, leaves, helpers) for derivation in derivations)

    def span_posteriors(self, tokens: list[str]) -> Array | None:
        return self.engine.span_posteriors(self.one(tokens), self._hints(tokens))

    def posteriors(
        self,
        tokens: list[str],
        evidence: Hints | None = None,
        brackets: Sequence[tuple[int, int]] = (),
    ) -> Posteriors | None:
        """``evidence`` weighs the symbols over some tokens, in place of their spelling. Only
        parses that cross none of the ``brackets`` count."""
        sentence, evidence = self.one(tokens), evidence or {}
        if brackets:
            sentence = Sentences.pack(sentence.lists(), [brackets])
        return self.engine.posteriors(sentence, self._hints(tokens) | evidence)

    def draw(self, count: int, seed: int) -> list[list[int]]:
        if (p_finite := self.finite[1]) < 1:
            raise InputError(
                f"the grammar's derivations end only with probability {p_finite:.3g}, so it cannot "
                "be sampled; lower the probability of its recursive rules"
            )
        sampler = Sampler(self.table.rules, seed)
        return [sampler.draw() for _ in range(count)]

    def description_length(self) -> float:
        return structure_bits(self.table.rules) + spelling_bits(self.table.tokens)
