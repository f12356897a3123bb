"""What the endings of words say of phrases, where suffixes do the work of function words."""

import unicodedata
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.scoring.scorer import entropy_of
from nltk_bgi.guides.segments import Segments, frequent

_ENDING, _LONG_ENDING, _STEM = 2, 3, 3  # Letters, after NFD.
_PAIR_PSEUDO, _WORD_PSEUDO, _GRIP_PSEUDO = 2.0, 0.5, 10.0
_CLOSING_PSEUDO = 5.0
_PRODUCTIVE = 0.01  # An ending that this share of the words have is taken as half a suffix.
# The weight grows from 0 to 1 over each of these ranges.
_FUNCTION_WORDS = (0.3, 0.2)  # The mean of `frequent`.
_SUFFIXING = (0.3, 0.8)  # Bits by which distinct words end more alike than they begin.
_FORESIGHT = (0.05, 0.08)  # Nats.
_RARE = 10


class Endings(NamedTuple):
    """Each is by word, about the gap after it, and zero at a cut."""

    glue: Array  # How much more often than by chance these stems and endings meet.
    grip: Array  # How much this ending tells of the next word, as a modifier's does.
    suffix: Array  # This word has a common ending, and the next has none.
    rhyme: Array  # The two words end alike, as those that agree do.
    closing: Array  # How much more often than others this ending closes a segment.
    length: Array  # The log of the word's letters. It counts at a cut too.


def _parts(text: Segments, letters: slice) -> Array:
    """[spelling]: a number for those of its letters."""
    parts = [unicodedata.normalize("NFD", word)[letters] for word in text.spellings]
    return np.unique(parts, return_inverse=True)[1]


def foresight(text: Segments) -> float:
    """From 0 to 1: how far a rare word's ending tells of the next rare word's."""
    is_rare = text.counts[text.words] < _RARE
    inner = np.flatnonzero(~text.closes & is_rare & np.roll(is_rare, -1))
    endings = _parts(text, slice(-_ENDING, None))[text.words]
    nats = _attraction(endings, endings, inner, _PAIR_PSEUDO).mean() if len(inner) else 0
    return float(np.interp(nats, _FORESIGHT, (0, 1)))


def weight_of_endings(text: Segments) -> float:
    """From 0 to 1: how far the text has few function words, and many suffixes."""
    seen = text.counts > 0
    first, last = (
        entropy_of(np.bincount(_parts(text, letters)[seen]))
        for letters in (slice(_ENDING), slice(-_ENDING, None))
    )
    function_words = frequent(text.counts / len(text.words))[text.words].mean()
    few = np.interp(function_words, _FUNCTION_WORDS[::-1], (1, 0))
    return float(few * np.interp(first - last, _SUFFIXING, (0, 1)))


def _attraction(before: Array, after: Array, inner: Array, pseudo: float) -> Array:
    """At each inner gap, the log of how often the pair meets elsewhere, over chance."""
    left, right = before[inner], after[inner + 1]
    _, pair, counts = np.unique(left * (after.max() + 1) + right, False, True, True)
    expected = np.bincount(left)[left] * np.bincount(right)[right] / len(inner)
    return np.log((counts[pair] - 1 + pseudo) / (expected + pseudo))


def _closing(text: Segments, endings: Array) -> Array:
    """A word's own place is left out."""
    usual, seen = text.closes.mean(), np.bincount(endings, text.closes)[endings] - text.closes
    shares = (seen + _CLOSING_PSEUDO * usual) / (
        np.bincount(endings)[endings] - 1 + _CLOSING_PSEUDO
    )
    return np.log(shares / usual)


def endings_of(text: Segments) -> Endings:
    inner, words = np.flatnonzero(~text.closes), text.words
    found = np.zeros((len(Endings._fields), len(words)), np.float32)
    if not len(inner):
        return Endings(*found)
    by_spelling, stem = _parts(text, slice(-_ENDING, None)), _parts(text, slice(_STEM))[words]
    ending, letter = by_spelling[words], _parts(text, slice(-1, None))[words]
    long_ending = _parts(text, slice(-_LONG_ENDING, None))[words]
    long = long_ending[inner]
    pull = sum(_attraction(ending, after, inner, _PAIR_PSEUDO) for after in (ending, stem))
    glue = pull + sum(_attraction(own, own, inner, _WORD_PSEUDO) for own in (words, stem))
    grip = np.bincount(long, pull - np.mean(pull)) / (np.bincount(long) + _GRIP_PSEUDO)
    shares = np.bincount(by_spelling)[ending] / len(by_spelling)
    common = shares / (shares + _PRODUCTIVE)
    values = np.array(
        [
            glue / 2,
            grip[long],
            common[inner] - common[inner + 1],
            letter[inner] == letter[inner + 1],
            _closing(text, long_ending)[inner],
        ]
    )
    found[:-1, inner] = values - values.mean(1, keepdims=True)
    letters = np.log([len(unicodedata.normalize("NFD", word)) or 1 for word in text.spellings])[
        words
    ]
    found[-1] = letters - letters.mean()
    return Endings(*found)
