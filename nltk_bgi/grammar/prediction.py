"""What every model that predicts token by token offers, and NLTK's interface to it."""

import math
import random
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from nltk.lm import Vocabulary as NltkVocabulary
from nltk.lm.api import LanguageModel
from nltk.probability import DictionaryProbDist, ProbDistI

from nltk_bgi._errors import InputError, warn
from nltk_bgi._types import Array
from nltk_bgi.chart.sentences import Sentences
from nltk_bgi.corpus.sentences import (
    Sentence,
    as_tokens,
    check_length,
    check_unpadded,
    each_sentence,
)
from nltk_bgi.corpus.vocabulary import END, UNKNOWN, Vocabulary

START = "<s>"
_MANY_UNKNOWN = 0.25


class Predictor(ABC):
    _vocabulary: Vocabulary
    max_length: int

    @abstractmethod
    def _logprobs(self, sentences: Sentences) -> Array: ...

    @abstractmethod
    def _surprisals(self, sentences: Sentences) -> Array:
        """Bits for each token and each end, sentence after sentence."""

    @abstractmethod
    def _next_tokens(self, prefix: Sentences) -> Array:
        """Weights for each terminal and for the end; all zero after an impossible prefix."""

    def _one(self, tokens: Sentence) -> Sentences:
        return Sentences.pack([self._encoded(as_tokens(tokens), "the sentence")])

    def _encoded(self, tokens: list[str], where: str) -> list[int]:
        check_length(len(tokens), self.max_length, where)
        if END not in self._vocabulary.numbers:
            check_unpadded(tokens, where)
        return self._vocabulary.encode(tokens)

    def _unknown(self, tokens: Iterable[str]) -> int:
        return self._vocabulary.encode(tokens).count(self._vocabulary.unknown)

    def _many(self, sentences: Iterable[Sentence]) -> Sentences:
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
        unknown = np.count_nonzero(packed.tokens == self._vocabulary.unknown) - written
        if unknown > max(_MANY_UNKNOWN * len(packed.tokens), 2):
            warn(
                f"{unknown} of {len(packed.tokens)} tokens are unknown to the grammar, whose own "
                f"are like {' '.join(self._vocabulary.tokens[:4])}; is one of them words "
                "and the other tags?"
            )
        return packed

    def lookup(self, tokens: Sentence) -> list[str]:
        """The tokens with unknown ones as ``<UNK>``, for NLTK's own parsers."""
        return self._vocabulary.lookup(as_tokens(tokens))

    def logprob(self, tokens: Sentence) -> float:
        """log2 of the sentence's probability, over all its parses; ``-inf`` if it has none."""
        return float(self._logprobs(self._one(tokens))[0])

    def entropy(self, sentences: Iterable[Sentence]) -> float:
        """Bits per token, the end of each sentence counting as one."""
        packed = self._many(sentences)
        return float(-self._logprobs(packed).sum() / packed.events)

    def perplexity(self, sentences: Iterable[Sentence]) -> float:
        return perplexity_of(self.entropy(sentences))

    def surprisal(self, tokens: Sentence) -> list[float]:
        """Bits for each token and for the end, given what precedes. They sum to ``-logprob``."""
        return self._surprisals(self._one(tokens)).tolist()

    def _next_probs(self, prefix: Sentence) -> dict[str, float]:
        if END in self._vocabulary.numbers:
            raise InputError(
                f"the grammar has the terminal {END}, which marks the end here; rename it"
            )
        weights = self._next_tokens(self._one(prefix))
        total = weights.sum() or 1.0
        return dict(zip((*self._vocabulary.tokens, END), (weights / total).tolist(), strict=True))

    def next_token_probs(self, prefix: Sentence) -> ProbDistI:
        """The distribution of the token after a sentence's beginning, ``</s>`` included."""
        probs = self._next_probs(prefix)
        if not any(probs.values()):
            raise InputError(
                "no sentence of the grammar begins with this prefix; give one that does"
            )
        return DictionaryProbDist(probs)

    def language_model(self) -> LanguageModel:
        """An ``nltk.lm`` model whose context is the whole sentence so far."""
        return _LanguageModel(self)


def perplexity_of(entropy: float) -> float:
    return 2.0**entropy if entropy < 1024 else math.inf


class _LanguageModel(LanguageModel):
    def __init__(self, predictor: Predictor) -> None:
        words = (token for token in predictor._vocabulary.tokens if token != UNKNOWN)
        super().__init__(predictor.max_length + 1, NltkVocabulary([*words, END]))
        self._predictor = predictor
        self._probs = lru_cache(16)(predictor._next_probs)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._predictor,)

    def _prefix(self, context: Sequence[str] | None) -> tuple[str, ...]:
        """The context after its last sentence mark."""
        tokens = as_tokens(context or (), "the context")
        marks = [place for place, token in enumerate(tokens) if self._is_mark(token)]
        return tuple(tokens[marks[-1] + 1 if marks else 0 :])

    def _is_mark(self, token: str) -> bool:
        return token in (START, END) and token not in self._predictor._vocabulary.numbers

    def fit(self, text: Any, vocabulary_text: Any = None) -> None:
        raise InputError("this model is already trained; for another, use one of the trainers")

    def score(self, word: str, context: Sequence[str] | None = None) -> float:
        return self.unmasked_score(
            word if self._is_mark(word) else self._predictor.lookup([word])[0], context
        )

    def unmasked_score(self, word: str, context: Sequence[str] | None = None) -> float:
        return self._probs(self._prefix(context)).get(word, 0.0)

    def entropy(self, text_ngrams: Iterable[Sequence[str]]) -> float:
        """The mean over words and one end for each sentence: further padding is no event."""
        events = [
            ngram
            for ngram in map(tuple, text_ngrams)
            if not self._is_mark(ngram[-1]) or (ngram[-1] == END and ngram[-2:-1] != (END,))
        ]
        if not events:
            raise InputError("there are no n-grams to score; give at least one")
        return -math.fsum(self.logscore(ngram[-1], ngram[:-1]) for ngram in events) / len(events)

    def generate(self, num_words: int = 1, text_seed: Any = None, random_seed: Any = None) -> Any:
        """As NLTK's, but nothing follows ``</s>``."""
        generator = (
            random_seed if isinstance(random_seed, random.Random) else random.Random(random_seed)
        )
        prefix, words = self._prefix(text_seed), list[str]()
        while len(words) < num_words and END not in words[-1:]:
            probs = self._predictor.next_token_probs([*prefix, *words])
            samples = list(probs.samples())
            words += generator.choices(samples, [probs.prob(sample) for sample in samples])
        return words[0] if num_words == 1 else words
