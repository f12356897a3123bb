"""What lies behind every model that predicts: scores of integer sentences, and their encoding.

An *event* is a token or a sentence's end. Arrays over events run sentence after sentence.
"""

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
from nltk_bgi.grammar.rules.table import Record
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Workers
from nltk_bgi.ngrams.character_model import CharacterModel
from nltk_bgi.ngrams.character_ngram import UnknownWords

# The sampled prefixes that show how often a model expects `<UNK>`. Each token costs a parse.
_PROBES, _PROBE_LENGTH = 5, 10
_SIGNIFICANCE = 0.01  # Keeps a few unknown words in a short text from raising the warning.


def entropy_of(weights: Array) -> float:
    """In bits, of the distribution that is in proportion to ``weights``; NaN if all are zero."""
    total = weights.sum()
    return float(entr(weights / total).sum() / np.log(2)) if total > 0 else np.nan


class Scorer(ABC):
    """A model in its terminals' numbers. ``Predictor`` is its public face."""

    vocabulary: Vocabulary
    max_length: int
    record: Record
    n_jobs = -1

    @abstractmethod
    def logprobs(self, sentences: Sentences) -> Array:
        """[sentence], to base 2."""

    @abstractmethod
    def surprisals(self, sentences: Sentences) -> Array:
        """[event], in bits."""

    @abstractmethod
    def next_tokens(self, prefix: Sentences) -> Array:
        """[terminal or end]: weights, which are all zero after an impossible prefix."""

    def continuations(self, sentence: Sentences) -> Iterator[Array]:
        """``next_tokens`` after each token of one sentence."""
        for length in range(1, len(sentence.tokens) + 1):
            yield self.next_tokens(Sentences.pack([sentence.tokens[:length].tolist()]))

    def entropies(self, sentences: Sentences) -> Array:
        """[token]: the entropy in bits of what follows it; NaN if nothing can."""
        return self.map_sentences(
            lambda sentence: [*map(entropy_of, self.continuations(sentence))], sentences
        )

    def map_sentences(self, measure: Callable[[Sentences], Any], sentences: Sentences) -> Array:
        """``measure`` of each sentence, on several threads, joined along the first axis."""
        if sentences.size == 1:
            return np.asarray(measure(sentences))
        with Workers(self.n_jobs) as workers:
            return np.concatenate(list(workers.map(measure, sentences.singles())))

    def one(self, tokens: Sentence) -> Sentences:
        """A caller's sentence, checked and numbered. It may be empty."""
        return Sentences.pack([self._encoded(as_tokens(tokens), "the sentence")])

    def _encoded(self, tokens: list[str], where: str) -> list[int]:
        check_length(len(tokens), self.max_length, where)
        if END not in self.vocabulary.numbers:
            check_unpadded(tokens, where)
        return self.vocabulary.encode(tokens)

    def unknown(self, tokens: Iterable[str]) -> int:
        """How many of the tokens are unknown."""
        return self.vocabulary.encode(tokens).count(self.vocabulary.unknown)

    @cached_property
    def unknown_rate(self) -> float:
        return self._sampled_unknown_rate()

    def _sampled_unknown_rate(self) -> float:
        """The mean probability that a word is ``<UNK>``, along a few prefixes that it samples."""
        if UNKNOWN not in self.vocabulary.numbers:
            return 0.0
        generator, end, rates = np.random.default_rng(0), len(self.vocabulary), []
        for _ in range(_PROBES):
            prefix: list[int] = []
            while len(prefix) < _PROBE_LENGTH and end not in prefix:
                weights = self.next_tokens(Sentences.pack([prefix]))
                weight_of_words = weights[:end].sum()
                if not weight_of_words > 0:
                    break
                rates.append(weights[self.vocabulary.unknown] / weight_of_words)
                prefix.append(int(generator.choice(len(weights), p=weights / weights.sum())))
        return float(np.mean(rates))

    def _are_too_many(self, n_unknown: int, n_tokens: int) -> bool:
        """Whether more are unknown than another topic, or bad luck, would explain.

        Any model may miss a quarter. One that expects new words may miss far more than it expects,
        but a text of the wrong kind shares little with it besides punctuation.
        """
        if n_unknown <= max(n_tokens / 4, 2):
            return False
        rate = self.unknown_rate
        plausible_share = min(0.25 + 5 * rate, 0.6 + 0.4 * rate)
        p_value = bdtrc(n_unknown - 1, n_tokens, rate)  # The binomial tail: so many, or more.
        return n_unknown > plausible_share * n_tokens and p_value < _SIGNIFICANCE

    def many(self, sentences: Iterable[Sentence]) -> Sentences:
        """A caller's sentences, checked and numbered. Warns if too many tokens are unknown."""
        encoded, n_written_unknown = [], 0
        for sentence, where in each_sentence(sentences):
            tokens = as_tokens(sentence, where)
            if not tokens:
                raise InputError(f"{where} is empty, and no grammar derives that; leave it out")
            encoded.append(self._encoded(tokens, where))
            n_written_unknown += tokens.count(UNKNOWN)
        if not encoded:
            raise InputError("there are no sentences; give at least one (is a generator used up?)")
        packed = Sentences.pack(encoded)
        n_unknown = np.count_nonzero(packed.tokens == self.vocabulary.unknown) - n_written_unknown
        if self._are_too_many(int(n_unknown), len(packed.tokens)):
            warn(
                f"{n_unknown} of {len(packed.tokens)} tokens are unknown to the grammar, whose "
                f"own are like {shorten(' '.join(self.vocabulary.tokens[:4]))}; is the text of "
                "another language, not cut into tokens (--format prose), or is one of them words "
                "and the other tags?"
            )
        return packed

    @cached_property
    def character_model(self) -> CharacterModel:
        return CharacterModel([token for token in self.vocabulary.tokens if token != UNKNOWN])

    def letter_bits(self, sentences: Sentences, words: UnknownWords) -> Array:
        """[event]: what an unknown word's letters cost in any context, and zero for the rest."""
        bits = np.zeros(sentences.events)
        bits[list(words)] = self.character_model.bits(list(words.values()))
        return bits

    def with_letters(self, sentences: Sentences, words: UnknownWords) -> tuple[Array, Array]:
        """[event] twice: its token's bits given all the letters before it, and its letters'."""
        return self.surprisals(sentences), self.letter_bits(sentences, words)

    def unknown_words(self, sentences: Sentences, text: Sequence[list[str]]) -> UnknownWords:
        """``text`` is the sentences as written. A written ``<UNK>`` has no letters to pay for."""
        written = [token for tokens in text for token in [*tokens, ""]]
        is_unknown = sentences.tokens == self.vocabulary.unknown
        events = np.flatnonzero(np.insert(is_unknown, sentences.ptr[1:], False)).tolist()
        words = {event: self.record.preprocessing.token(written[event]) for event in events}
        return {event: word for event, word in words.items() if word != UNKNOWN}

    def spelt_surprisals(self, sentences: Sentences, text: Sequence[list[str]]) -> Array:
        """[event], with each unknown word's letters paid for."""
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
