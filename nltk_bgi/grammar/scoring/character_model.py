"""The chance of an unknown word's letters, learnt from the known words alone."""

import math
import sys
import unicodedata
from collections.abc import Sequence
from itertools import chain

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.scoring.kneser_ney import kneser_ney
from nltk_bgi.grammar.scoring.ngram_counts import backed_off, count_ngrams
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.lexicon.spelling import twins_of

_ORDER, _ORDER_OF_KINDS = 8, 6
_PAGE = 128  # Code points; those of one page tend to be of one script.
_EMPTY_PAGE = 0.001  # What a page with no known character counts for.


def code_points(texts: Sequence[str]) -> Sentences:
    codes = np.frombuffer("".join(texts).encode("utf-32-le", "surrogatepass"), "<u4")
    unbracketed = np.zeros((0, 2), np.int64), np.zeros(len(texts) + 1, np.int64)
    return Sentences(codes.astype(np.int64), offsets([*map(len, texts)]), *unbracketed)


def _backwards(words: Sequence[str]) -> Sentences:
    return code_points([word[::-1] for word in words])


class Alphabet:
    """The characters of some texts, numbered. All others share the next number, ``new``."""

    def __init__(self, texts: Sentences) -> None:
        self.codes, self.counts = np.unique(texts.tokens, return_counts=True)
        self.new = len(self.codes)
        known = np.bincount(self.codes // _PAGE, minlength=(sys.maxunicode + 1) // _PAGE)
        weights = known + _EMPTY_PAGE
        self._page_bits = np.log2(weights @ (_PAGE - known) / weights)

    def numbered(self, texts: Sentences) -> Sentences:
        places = np.searchsorted(self.codes, texts.tokens)
        known = np.append(self.codes, -1)[places] == texts.tokens
        return texts._replace(tokens=np.where(known, places, self.new))

    def naming_bits(self, texts: Sentences) -> Array:
        """For each text, the bits that say which of all the new characters its own are."""
        bits = self._page_bits[texts.tokens // _PAGE] * (self.numbered(texts).tokens == self.new)
        return texts.sum_events(np.insert(bits, texts.ptr[1:], 0))

    def base(self) -> Array:
        """Over the characters, ``new`` and the end. ``new`` has Good and Turing's share."""
        shares = np.r_[np.ones(self.new), 1 + np.count_nonzero(self.counts == 1), 1]
        return shares / shares.sum()

    def kinds(self) -> Array:
        """Each one's script and category. The rarest are of one kind with the new ones."""
        names = [
            _kind_of(chr(code)) if count > 1 else ""
            for code, count in zip(self.codes.tolist(), self.counts.tolist(), strict=True)
        ]
        return np.unique([*names, ""], return_inverse=True)[1]


def _kind_of(character: str) -> str:
    script = unicodedata.name(character, "").partition(" ")[0] if character.isalpha() else ""
    return script + unicodedata.category(character)


class CharacterModel:
    """A distribution over all strings but the empty one and the known words, which count once each.

    It is Kneser-Ney on characters, which backs off to Kneser-Ney on their kinds. It reads from a
    word's end, so an ending's chance is known. A share goes to known words in other letter cases.

    >>> model = CharacterModel(["walk", "walked", "talk", "jumped"])
    >>> likely, unlikely, foreign = model.bits(["talked", "dklate", "говорил"])
    >>> bool(likely < unlikely < foreign)
    True
    """

    def __init__(self, words: Sequence[str]) -> None:
        self.known, texts = words, _backwards(words or [""])
        self._alphabet = alphabet = Alphabet(texts)
        numbered, kinds = alphabet.numbered(texts), alphabet.kinds()
        self._kinds = np.append(kinds, end := kinds.max() + 1)
        counted = count_ngrams(numbered, alphabet.new + 1, _ORDER)
        self._letters = kneser_ney(counted, base := alphabet.base())
        counted = count_ngrams(self._as_kinds(numbered), end, _ORDER_OF_KINDS)
        self._shapes = kneser_ney(counted, np.full(end + 1, 1 / (end + 1)))
        first = self._letters.levels[0]
        unigram = base * first.backoff[0] + np.bincount(first.grams, first.direct, len(base))
        self._within_kind = unigram / np.bincount(self._kinds, unigram)[self._kinds]
        excluded = [*words, ""]
        self._excluded = dict(zip(excluded, np.exp2(self._logprobs(excluded)), strict=True))
        self._unknown_mass = 1 - math.fsum(self._excluded.values())

        known = set(words)
        self._twins = {twin for word in words for twin in twins_of(word)[:1]} - known
        paired = sum(word != word.lower() and word.lower() in known for word in words)
        self._twin_share = paired / (len(words) + 1) if self._twins else 0.0

    def _as_kinds(self, numbered: Sentences) -> Sentences:
        return numbered._replace(tokens=self._kinds[numbered.tokens])

    def _logprobs(self, strings: Sequence[str], whole: bool = True) -> Array:
        """Among all strings: of being each, or else of ending in it."""
        numbered = self._alphabet.numbered(texts := _backwards(strings))
        symbols = np.insert(numbered.tokens, texts.ptr[1:], self._letters.edge)
        uniform = self._shapes.base[self._kinds[symbols]]
        by_kind = backed_off(self._shapes, self._as_kinds(numbered), uniform)
        chances = backed_off(self._letters, numbered, by_kind * self._within_kind[symbols], first=1)
        logs = np.where(whole | (symbols != self._letters.edge), np.log2(chances), 0)
        return texts.sum_events(logs) - self._alphabet.naming_bits(texts)

    def ending_chances(self, endings: Sequence[str]) -> Array:
        """That a word which is not known ends in each. With an ending, give all its own."""
        chances = dict(zip(endings, np.exp2(self._logprobs(endings, whole=False)), strict=True))
        scale, twins = (1 - self._twin_share) / self._unknown_mass, self._twins
        changes = chain(
            ((word, -chance) for word, chance in self._excluded.items()),
            ((twin, self._twin_share / len(twins) / scale) for twin in sorted(twins)),
        )
        for word, change in changes:
            for start in range(len(word), -1, -1):
                if word[start:] not in chances:
                    break
                chances[word[start:]] += change
        return np.array([*chances.values()]) * scale

    def bits(self, words: Sequence[str]) -> Array:
        """For words that are not known."""
        share = self._twin_share
        logprobs = self._logprobs(words) + np.log2((1 - share) / self._unknown_mass)
        if share:
            twins = np.array([word in self._twins for word in words])
            logprobs[twins] = np.logaddexp2(logprobs[twins], np.log2(share / len(self._twins)))
        return -logprobs
