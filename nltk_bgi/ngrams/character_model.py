"""The probability of an unknown word's letters, learnt from the known words alone."""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.lexicon.spelling import case_variants
from nltk_bgi.ngrams.alphabet import Alphabet, code_points
from nltk_bgi.ngrams.counts import count_ngrams
from nltk_bgi.ngrams.kneser_ney import kneser_ney
from nltk_bgi.ngrams.model import backed_off

# Higher orders remember longer pieces of words, but take longer to count on a model's first use.
_CHARACTER_ORDER, _KIND_ORDER = 8, 6


def _backwards(words: Sequence[str]) -> Sentences:
    return code_points([word[::-1] for word in words])


class CharacterModel:
    """A distribution over all strings but the empty one and the known words, which count once each.

    It is Kneser-Ney on characters, which backs off to Kneser-Ney on their kinds: their scripts and
    Unicode categories. It reads from a word's end, so that a suffix has a probability. A share
    goes to the *case variants* of known words, such as ``Walk`` for ``walk``.

    >>> model = CharacterModel(["walk", "walked", "talk", "jumped"])
    >>> likely, unlikely, foreign = model.bits(["talked", "dklate", "говорил"])
    >>> bool(likely < unlikely < foreign)
    True
    """

    def __init__(self, words: Sequence[str]) -> None:
        self.known_words = words
        self._fit_ngrams(_backwards(words or [""]))

        excluded = [*words, ""]
        self._excluded_probs = dict(zip(excluded, np.exp2(self._logprobs(excluded)), strict=True))
        self._unknown_mass = 1 - math.fsum(self._excluded_probs.values())

        # New words are taken to be case variants as often as the known words are.
        known = set(words)
        self._variants = {variant for word in words for variant in case_variants(word)[:1]} - known
        known_variants = sum(word != word.lower() and word.lower() in known for word in words)
        self._variant_share = known_variants / (len(words) + 1) if self._variants else 0.0

    def _fit_ngrams(self, texts: Sentences) -> None:
        self._alphabet = alphabet = Alphabet(texts)
        characters, base = alphabet.numbered(texts), alphabet.base()
        levels = count_ngrams(characters, alphabet.new + 1, _CHARACTER_ORDER)
        self._character_ngram = kneser_ney(levels, base)

        kinds = alphabet.kinds()
        n_kinds = kinds.max() + 1
        self._kind_of = np.append(kinds, n_kinds)  # The end is of a kind by itself.
        levels = count_ngrams(self._as_kinds(characters), n_kinds, _KIND_ORDER)
        self._kind_ngram = kneser_ney(levels, np.full(n_kinds + 1, 1 / (n_kinds + 1)))

        lowest = self._character_ngram.levels[0]
        unigram = base * lowest.backoff[0] + np.bincount(lowest.grams, lowest.direct, len(base))
        self._prob_given_kind = unigram / np.bincount(self._kind_of, unigram)[self._kind_of]

    def _as_kinds(self, characters: Sentences) -> Sentences:
        return characters._replace(tokens=self._kind_of[characters.tokens])

    def _logprobs(self, strings: Sequence[str], as_suffixes: bool = False) -> Array:
        """[string]: log2 of its probability among all strings, or of that of ending in it."""
        texts, edge = _backwards(strings), self._character_ngram.edge
        characters = self._alphabet.numbered(texts)
        predicted = np.insert(characters.tokens, texts.ptr[1:], edge)
        uniform = self._kind_ngram.base[self._kind_of[predicted]]
        kind_probs = backed_off(self._kind_ngram, self._as_kinds(characters), uniform)
        # The kinds' model takes the place of the characters' unigram.
        lower_probs = kind_probs * self._prob_given_kind[predicted]
        logs = np.log2(backed_off(self._character_ngram, characters, lower_probs, first_level=1))
        if as_suffixes:  # The word need not begin where the string does.
            logs[predicted == edge] = 0
        return texts.sum_events(logs) - self._alphabet.naming_bits(texts)

    def suffix_probabilities(self, suffixes: Sequence[str]) -> Array:
        """[suffix]: that an unknown word ends in it. With each suffix, give its shorter ones."""
        among_all_strings = np.exp2(self._logprobs(suffixes, as_suffixes=True))
        probs = dict(zip(suffixes, among_all_strings, strict=True))
        scale, variants = (1 - self._variant_share) / self._unknown_mass, sorted(self._variants)
        corrections = chain(
            ((word, -prob) for word, prob in self._excluded_probs.items()),
            ((word, self._variant_share / len(variants) / scale) for word in variants),
        )
        for word, correction in corrections:
            for start in range(len(word), -1, -1):
                if word[start:] not in probs:
                    break
                probs[word[start:]] += correction
        return np.array([*probs.values()]) * scale

    def bits(self, words: Sequence[str]) -> Array:
        """[word], for words that are not known."""
        share = self._variant_share
        logprobs = self._logprobs(words) + np.log2((1 - share) / self._unknown_mass)
        if share:
            is_variant = np.array([word in self._variants for word in words])
            variant_logprob = np.log2(share / len(self._variants))
            logprobs[is_variant] = np.logaddexp2(logprobs[is_variant], variant_logprob)
        return -logprobs
