"""What lies behind every model that predicts: scores of integer sentences, and their encoding."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np
from scipy.special import entr

from nltk_bgi._errors import InputError, warn
from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import (
    Sentence,
    as_tokens,
    check_length,
    check_unpadded,
    each_sentence,
)
from nltk_bgi.corpus.vocabulary import END, UNKNOWN, Vocabulary
from nltk_bgi.kernels.sentences import Sentences


def entropy_of(weights: Array) -> float:
    total = weights.sum()
    return float(entr(weights / total).sum() / np.log(2)) if total > 0 else np.nan


class Scorer(ABC):
    vocabulary: Vocabulary
    max_length: int
    many_unknown = 0.25  # A larger share of the tokens gets a warning.

    @abstractmethod
    def logprobs(self, sentences: Sentences) -> Array: ...

    @abstractmethod
    def surprisals(self, sentences: Sentences) -> Array:
        """Bits for each token and each end, sentence after sentence."""

    @abstractmethod
    def next_tokens(self, prefix: Sentences) -> Array:
        """Weights for each terminal and for the end; all zero after an impossible prefix."""

    def entropies(self, sentences: Sentences) -> Array:
        """For each token, the entropy in bits of what follows it; NaN if nothing can."""
        prefixes = (
            Sentences.pack([tokens[: place + 1]])
            for tokens in sentences.lists()
            for place in range(len(tokens))
        )
        return np.array([entropy_of(self.next_tokens(prefix)) for prefix in prefixes])

    def one(self, tokens: Sentence) -> Sentences:
        return Sentences.pack([self._encoded(as_tokens(tokens), "the sentence")])

    def _encoded(self, tokens: list[str], where: str) -> list[int]:
        check_length(len(tokens), self.max_length, where)
        if END not in self.vocabulary.numbers:
            check_unpadded(tokens, where)
        return self.vocabulary.encode(tokens)

    def unknown(self, tokens: Iterable[str]) -> int:
        return self.vocabulary.encode(tokens).count(self.vocabulary.unknown)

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
        if unknown > max(self.many_unknown * len(packed.tokens), 2):
            warn(
                f"{unknown} of {len(packed.tokens)} tokens are unknown to the grammar, whose own "
                f"are like {' '.join(self.vocabulary.tokens[:4])}; is one of them words "
                "and the other tags?"
            )
        return packed

    def next_probs(self, prefix: Sentence) -> dict[str, float]:
        if END in self.vocabulary.numbers:
            raise InputError(
                f"the grammar has the terminal {END}, which marks the end here; rename it"
            )
        weights = self.next_tokens(self.one(prefix))
        total = weights.sum() or 1.0
        return dict(zip((*self.vocabulary.tokens, END), (weights / total).tolist(), strict=True))
