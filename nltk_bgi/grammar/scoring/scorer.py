"""What lies behind every model that predicts: scores of integer sentences, and their encoding."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import bdtrc, entr

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import (
    Sentence,
    as_tokens,
    check_length,
    check_unpadded,
    each_sentence,
)
from nltk_bgi.corpus.vocabulary import END, UNKNOWN, Vocabulary
from nltk_bgi.grammar.scoring.character_model import CharacterModel
from nltk_bgi.grammar.table import Record
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Workers

Spelt = dict[int, str]  # Unknown words, by their place among all tokens and ends.

_PROBES, _PROBE_LENGTH = 5, 10  # The sentences that show how often a model expects `<UNK>`.
_FLUKE = 0.01


def entropy_of(weights: Array) -> float:
    total = weights.sum()
    return float(entr(weights / total).sum() / np.log(2)) if total > 0 else np.nan


class Scorer(ABC):
    vocabulary: Vocabulary
    max_length: int
    record: Record
    n_jobs = -1

    @abstractmethod
    def logprobs(self, sentences: Sentences) -> Array: ...

    @abstractmethod
    def surprisals(self, sentences: Sentences) -> Array:
        """Bits for each token and each end, sentence after sentence."""

    @abstractmethod
    def next_tokens(self, prefix: Sentences) -> Array:
        """Weights for each terminal and for the end; all zero after an impossible prefix."""

    def continuations(self, sentence: Sentences) -> Iterator[Array]:
        """``next_tokens`` after each token of one sentence."""
        for length in range(1, len(sentence.tokens) + 1):
            yield self.next_tokens(Sentences.pack([sentence.tokens[:length].tolist()]))

    def entropies(self, sentences: Sentences) -> Array:
        """For each token, the entropy in bits of what follows it; NaN if nothing can."""
        return self.each(lambda one: [*map(entropy_of, self.continuations(one))], sentences)

    def each(self, measure: Callable[[Sentences], Any], sentences: Sentences) -> Array:
        """The rows of every sentence, measured side by side."""
        if sentences.size == 1:
            return np.asarray(measure(sentences))
        with Workers(self.n_jobs) as workers:
            return np.concatenate(list(workers.map(measure, sentences.singles())))

    def one(self, tokens: Sentence) -> Sentences:
        return Sentences.pack([self._encoded(as_tokens(tokens), "the sentence")])

    def _encoded(self, tokens: list[str], where: str) -> list[int]:
        check_length(len(tokens), self.max_length, where)
        if END not in self.vocabulary.numbers:
            check_unpadded(tokens, where)
        return self.vocabulary.encode(tokens)

    def unknown(self, tokens: Iterable[str]) -> int:
        return self.vocabulary.encode(tokens).count(self.vocabulary.unknown)

    @cached_property
    def unknown_rate(self) -> float:
        """The mean chance of ``<UNK>``, along a few sentences that the model itself begins."""
        if UNKNOWN not in self.vocabulary.numbers:
            return 0.0
        generator, chances = np.random.default_rng(0), []
        for _ in range(_PROBES):
            prefix: list[int] = []
            while len(prefix) < _PROBE_LENGTH:
                weights = self.next_tokens(Sentences.pack([prefix]))
                if not (words := weights[:-1].sum()) > 0:
                    break
                chances.append(weights[self.vocabulary.unknown] / words)
                prefix.append(int(generator.choice(len(weights), p=weights / weights.sum())))
                if prefix[-1] == len(self.vocabulary):
                    break
        return float(np.mean(chances))

    def _are_too_many(self, unknown: int, tokens: int) -> bool:
        """Whether more are unknown than another topic, or chance, would explain.

        Any model may miss a quarter. One that expects new words may miss far more than it expects,
        but a text of the wrong kind shares little with it besides punctuation.
        """
        if unknown <= max(tokens / 4, 2):
            return False
        rate = self.unknown_rate
        usual = min(0.25 + 5 * rate, 0.6 + 0.4 * rate)
        return unknown > usual * tokens and bdtrc(unknown - 1, tokens, rate) < _FLUKE

    def many(self, sentences: Iterable[Sentence]) -> Sentences:
        encoded, written = [], 0
        for sentence, where in each_sentence(sentences):
            tokens = as_tokens(sentence, where)
            if not tokens:
                raise InputError(f"{where} is empty, and no grammar derives that; leave it out")
            encoded.append(self._encoded(tokens, where))
            written += tokens.count(UNKNOWN)
        if not encoded:
            raise InputError("there are no sentences; give at least one (is a generator used up?)")
        packed = Sentences.pack(encoded)
        unknown = np.count_nonzero(packed.tokens == self.vocabulary.unknown) - written
        if self._are_too_many(int(unknown), len(packed.tokens)):
            warn(
                f"{unknown} of {len(packed.tokens)} tokens are unknown to the grammar, whose own "
                f"are like {shorten(' '.join(self.vocabulary.tokens[:4]))}; is the text of another "
                "language, not cut into tokens (--format prose), or is one of them words and the "
                "other tags?"
            )
        return packed

    @cached_property
    def character_model(self) -> CharacterModel:
        return CharacterModel([token for token in self.vocabulary.tokens if token != UNKNOWN])

    def letter_bits(self, sentences: Sentences, words: Spelt) -> Array:
        """For each event, what its letters cost in any context."""
        bits = np.zeros(sentences.events)
        bits[list(words)] = self.character_model.bits(list(words.values()))
        return bits

    def with_letters(self, sentences: Sentences, words: Spelt) -> tuple[Array, Array]:
        """The bits of each event given all the letters before it, and those of its own letters."""
        return self.surprisals(sentences), self.letter_bits(sentences, words)

    def unknown_words(self, sentences: Sentences, text: Sequence[list[str]]) -> Spelt:
        """``text`` is the sentences as written. A written ``<UNK>`` has no letters to pay for."""
        written = [token for tokens in text for token in [*tokens, ""]]
        unknown = np.insert(sentences.tokens == self.vocabulary.unknown, sentences.ptr[1:], False)
        return {
            event: word
            for event in np.flatnonzero(unknown).tolist()
            if (word := self.record.preprocessing.token(written[event])) != UNKNOWN
        }

    def spelt_surprisals(self, sentences: Sentences, text: Sequence[list[str]]) -> Array:
        words = self.unknown_words(sentences, text)
        return np.add(*self.with_letters(sentences, words)) if words else self.surprisals(sentences)

    def spelt_logprobs(self, sentences: Sentences, text: Sequence[list[str]]) -> Array:
        return -sentences.sum_events(self.spelt_surprisals(sentences, text))

    def next_probs(self, prefix: Sentence) -> dict[str, float]:
        if END in self.vocabulary.numbers:
            raise InputError(
                f"the grammar has the terminal {END}, which marks the end here; rename it"
            )
        weights = self.next_tokens(self.one(prefix))
        total = weights.sum() or 1.0
        return dict(zip((*self.vocabulary.tokens, END), (weights / total).tolist(), strict=True))
