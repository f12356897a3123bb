"""Signs in raw text of whether heads come first or last in their phrases.

They are counts over the whole text, so no seed moves them. They rest on two tendencies: function
words are frequent and stand at the edge of their phrase (Gervain et al. 2008), and languages whose
verb comes last have postpositions (Greenberg 1963).
"""

import math
import unicodedata
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.scoring.scorer import entropy_of
from nltk_bgi.guides.segments import Segments, function_word_score

_RARE = 10  # A word seen less often has too poor a count of its own, and stands as its suffix.
_SUFFIX_LETTERS = 2  # Short enough that a few hundred sentences repeat each suffix.
# Bits. Where the verb does not come last, suffixing alone makes sentences end a little more alike
# than they begin: by 0.2 bits in our Finnish, against 0.6 in verb-final Basque and Chintang.
USUAL_ASYMMETRY = 0.3
_FREQUENCY_WEIGHT, _ADPOSITION_WEIGHT = 5.0, 1.5  # These give the signs a like spread.
# Under 1 in 500 tokens, a word is hardly a particle or a pronoun. Nor is one seen just twice.
_CONTENT_SHARE, _CONTENT_COUNT = 0.002, 2


def _suffix(word: str) -> str:
    return unicodedata.normalize("NFD", word)[-_SUFFIX_LETTERS:]


def _asymmetry(units: list[str], first_words: Array, last_words: Array) -> float:
    """Bits by which the last words are more alike than the first. ``units`` is by spelling."""
    _, unit_numbers = np.unique(units, return_inverse=True)
    first_entropy = entropy_of(np.bincount(unit_numbers[first_words]))
    last_entropy = entropy_of(np.bincount(unit_numbers[last_words]))
    return first_entropy - last_entropy


def _first_and_last_words(text: Segments) -> tuple[Array, Array]:
    return text.words[text.ptr[:-1]], text.words[text.ptr[1:] - 1]


def _final_word_sign(text: Segments) -> float:
    """Where the verb comes last, sentences end more alike than they begin."""
    units = [
        word if count >= _RARE else " " + _suffix(word)
        for word, count in zip(text.spellings, text.counts.tolist(), strict=True)
    ]
    return _asymmetry(units, *_first_and_last_words(text)) - USUAL_ASYMMETRY


def _frequency_sign(text: Segments) -> float:
    """How much more frequent the words are that close segments than those that open them."""
    frequency = function_word_score(text.counts / len(text.words))[text.words]
    return float(frequency[text.closes].mean() - frequency[text.opens].mean())


def _adposition_sign(text: Segments) -> float:
    """A postposition cannot open a segment, and a preposition cannot close one."""
    expected = text.counts * text.opens.mean() + 1

    def shortfall(at_edge: Array) -> Array:
        """[spelling]: the bits by which it stands at such an edge less often than by chance."""
        observed = np.bincount(text.words[at_edge], minlength=len(expected)) + 1
        return np.maximum(np.log2(expected / observed), 0)

    return float(text.counts @ (shortfall(text.opens) - shortfall(text.closes)) / len(text.words))


class Signs(NamedTuple):
    """Each is above zero if heads come last, so that phrases branch to the left."""

    final_word: float
    frequency: float
    adposition: float


def signs_of(text: Segments) -> Signs:
    return Signs(
        _final_word_sign(text),
        _FREQUENCY_WEIGHT * _frequency_sign(text),
        _ADPOSITION_WEIGHT * _adposition_sign(text),
    )


def suffix_asymmetry(text: Segments) -> float:
    """Bits by which the suffixes of sentences' last words are more alike than those of the first.

    A pronoun that opens many sentences moves this far less than it moves the signs.
    """
    return _asymmetry([*map(_suffix, text.spellings)], *_first_and_last_words(text))


def content_suffix_asymmetry(text: Segments) -> float:
    """The same, for each sentence's first and last content word, so that no particle moves it."""
    is_content = text.counts <= max(_CONTENT_SHARE * len(text.words), _CONTENT_COUNT)
    places = np.flatnonzero(is_content[text.words])
    bounds = np.searchsorted(places, text.ptr)  # Of each sentence, among those places.
    has_two = np.diff(bounds) > 1
    if not has_two.any():
        return 0.0
    first, last = places[bounds[:-1][has_two]], places[bounds[1:][has_two] - 1]
    return _asymmetry([*map(_suffix, text.spellings)], text.words[first], text.words[last])


def lexical_richness(text: Segments) -> float:
    """Guiraud's index: types over the root of tokens. It varies little with the text's size."""
    return np.count_nonzero(text.counts) / math.sqrt(len(text.words))
