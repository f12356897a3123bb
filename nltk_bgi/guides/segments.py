"""Text as runs of lower-case words, cut where punctuation stood."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.fitting.data import Data
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences

_FUNCTION_SHARE = 0.004  # A word this frequent is taken as half a function word.


class Segments(NamedTuple):
    """Sentences of punctuation alone are left out."""

    spellings: list[str]
    first_forms: Array  # [spelling]: its first form, which is the commonest.
    words: Array  # [place]: a spelling's number.
    ptr: Array  # Of the sentences.
    opens: Array  # [place]: whether it begins a segment.
    closes: Array

    @property
    def counts(self) -> Array:
        return np.bincount(self.words, minlength=len(self.spellings))


def word_flags(data: Data) -> Array:
    """[form]: whether it is a word, and not punctuation."""
    return np.array([not is_punctuation(form, data.tags) for form in data.forms.spellings])


def frequent(shares: Array) -> Array:
    """From 0 for a rare word to 1 for the commonest."""
    return (shares / (shares + _FUNCTION_SHARE)).astype(np.float32)


def segments_of(sentences: Sentences, forms: Iterable[str], is_word: Array) -> Segments:
    """From sentences of forms, at least one of which has a word."""
    places = np.flatnonzero(is_word[sentences.tokens])
    owner = np.searchsorted(sentences.ptr, places, "right")
    cuts = np.r_[True, (np.diff(places) > 1) | (np.diff(owner) > 0), True]
    numbers: dict[str, int] = {}
    lower = np.array([numbers.setdefault(form.lower(), len(numbers)) for form in forms])
    return Segments(
        [*numbers],
        np.unique(lower, return_index=True)[1],
        lower[sentences.tokens[places]],
        offsets(np.unique(owner, return_counts=True)[1]),
        cuts[:-1],
        cuts[1:],
    )
