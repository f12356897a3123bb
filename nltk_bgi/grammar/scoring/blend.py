"""N-gram counts that back off to a grammar's next-token probabilities."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from nltk import PCFG

from nltk_bgi._archive import write_archive
from nltk_bgi._errors import InputError, whole_number
from nltk_bgi._types import Array, FilePath
from nltk_bgi.grammar.formats.blend_file import blend_contents, blend_of
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced, compiled_of, grammar_of, is_text_path
from nltk_bgi.grammar.scoring.interpolation import mix
from nltk_bgi.grammar.scoring.ngram_counts import backed_off
from nltk_bgi.grammar.scoring.predictor import Predictor
from nltk_bgi.grammar.scoring.running_letters import RunningLetters, as_written
from nltk_bgi.grammar.scoring.scorer import Scorer, Spelt
from nltk_bgi.kernels.ngram_arrays import NgramModel, events
from nltk_bgi.kernels.sentences import Sentences


def check_blend_path(path: FilePath) -> None:
    if is_text_path(path):
        raise InputError(f"{path}: a blend's counts do not fit in a .pcfg file; end it in .bgi")


def grammar_chances(bits: Array, base: Array, sentences: Sentences) -> Array:
    """From its surprisals. After a prefix that the grammar cannot begin, they are ``base``'s."""
    chances = np.exp2(-bits)
    if (impossible := np.isinf(bits)).any():
        earlier = np.cumsum(impossible) - impossible
        at_start = earlier[sentences.ptr[:-1] + np.arange(sentences.size)]
        lost = earlier > np.repeat(at_start, sentences.lengths + 1)
        tokens = events(sentences, len(base) - 1, 1)[0]
        chances[lost] = np.append(base, 0)[tokens[lost]]
    return chances


class _BlendScorer(Scorer):
    """Conditioned on a non-empty sentence, as the grammar is."""

    def __init__(
        self, grammar: InducedPCFG, counts: NgramModel, letters: RunningLetters | None
    ) -> None:
        self._grammar, self.counts, self.letters = compiled_of(grammar), counts, letters
        self.vocabulary, self.record = self._grammar.vocabulary, self._grammar.record
        self.max_length, self.n_jobs = grammar.max_length, grammar.n_jobs
        ending = backed_off(counts, Sentences.pack([[]]), np.zeros(1))[0]
        self._opening_bits = np.log2(1 - ending)

    def _bits(self, grammar_bits: Array, sentences: Sentences) -> Array:
        chances = grammar_chances(grammar_bits, self.counts.base, sentences)
        with np.errstate(divide="ignore"):
            bits = -np.log2(backed_off(self.counts, sentences, chances))
        firsts = sentences.ptr[:-1] + np.arange(sentences.size)
        bits[firsts] += np.where(sentences.lengths > 0, self._opening_bits, np.inf)
        return bits

    def surprisals(self, sentences: Sentences) -> Array:
        return self._bits(self._grammar.surprisals(sentences), sentences)

    def with_letters(self, sentences: Sentences, words: Spelt) -> tuple[Array, Array]:
        """As in a mixture, all the bits are in the first part."""
        bits, own_letters = self._grammar.with_letters(sentences, words)
        bits = self._bits(bits, sentences) + own_letters
        if self.letters:
            text, after = as_written(sentences, words, self.vocabulary)
            bits[after] = mix(self.letters.surprisals(text), bits, self.letters.share)[after]
        return bits, np.zeros(sentences.events)

    def logprobs(self, sentences: Sentences) -> Array:
        return -sentences.sum_events(self.surprisals(sentences))

    def _contexts(self, sentence: Sentences) -> Array:
        """[prefix, level]"""
        history = events(sentence, self.counts.edge, len(self.counts.levels))[1]
        return np.transpose(self.counts.contexts(history))

    def _following(self, weights: Array, contexts: Array) -> Array:
        """From the grammar's weights for all that can follow a prefix, to the blend's."""
        radix = len(self.counts.base)
        chances = weights / weights.sum() if weights.any() else self.counts.base.copy()
        for level, context in zip(self.counts.levels, contexts, strict=True):
            if context >= 0:
                own = slice(*np.searchsorted(level.grams, [context * radix, (context + 1) * radix]))
                chances *= level.backoff[context]
                chances[level.grams[own] % radix] += level.direct[own]
        return chances

    def next_tokens(self, prefix: Sentences) -> Array:
        chances = self._following(self._grammar.next_tokens(prefix), self._contexts(prefix)[-1])
        chances[-1] *= len(prefix.tokens) > 0
        return chances / chances.sum()

    def continuations(self, sentence: Sentences) -> Iterator[Array]:
        weights = self._grammar.continuations(sentence)
        return map(self._following, weights, self._contexts(sentence)[1:])


class Blend(Predictor):
    """What ``blend`` returns. It scores and predicts; for trees there is its ``grammar``."""

    _scorer: _BlendScorer

    def __init__(
        self, grammar: InducedPCFG, counts: NgramModel, letters: RunningLetters | None = None
    ) -> None:
        self._grammar, self._scorer = grammar, _BlendScorer(grammar, counts, letters)

    @property
    def grammar(self) -> InducedPCFG:
        return self._grammar

    @property
    def n_jobs(self) -> int:
        return self._grammar.n_jobs

    @n_jobs.setter
    def n_jobs(self, threads: int) -> None:
        self._grammar.n_jobs = self._scorer.n_jobs = threads

    def _contents(self) -> tuple[dict[str, Any], dict[str, Array]]:
        compiled = compiled_of(self._grammar)
        record = replace(compiled.record, max_length=whole_number("max_length", self.max_length))
        stored = compiled.stored, compiled.vocabulary.tokens, record
        return blend_contents(stored, self._scorer.counts, self._scorer.letters)

    def save(self, path: FilePath) -> None:
        """Write a ``.bgi`` file. It holds the grammar, and strings of the training text."""
        check_blend_path(path)
        write_archive(path, *self._contents())

    def __getstate__(self) -> tuple[Any, ...]:
        """The contents of its file, so that a pickle names no inner class."""
        own = {k: v for k, v in vars(self).items() if k not in ("_grammar", "_scorer")}
        return *self._contents(), own | {"n_jobs": self.n_jobs}

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        document, arrays, attributes = state
        (model, tokens, record), counts, letters = blend_of(document, arrays, "the pickle")
        Blend.__init__(self, grammar_of(model, record, tokens), counts, letters)
        for name, value in attributes.items():
            setattr(self, name, value)

    def __repr__(self) -> str:
        rules, counts = compiled_of(self._grammar).size, self._scorer.counts
        return f"<Blend of {rules} productions and {counts.parameters} n-grams>"


def counts_of(blend: Blend) -> NgramModel:
    return blend._scorer.counts


def grammar_in(model: PCFG | Blend) -> InducedPCFG:
    return model.grammar if isinstance(model, Blend) else as_induced(model)
