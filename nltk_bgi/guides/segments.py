"""Text as *segments*: runs of lower-case words, with a *cut* wherever punctuation stood.

Phrases seldom straddle punctuation (Spitkovsky, Alshawi and Jurafsky 2011), so the edges of
segments are a free sample of the edges of phrases.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.fitting.data import Data
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences

# A word with this share of the tokens is half a function word. Lower, topic words would count too.
_FUNCTION_WORD_SHARE = 0.004


class Segments(NamedTuple):
    """A *place* is a word's position in the whole text. Sentences without a word are left out."""

    spellings: list[str]
    first_forms: Array  # [spelling]: its first form, which is the commonest.
    words: Array  # [place]: a spelling's number.
    ptr: Array  # Sentence `s` has the places `ptr[s]:ptr[s + 1]`.
    opens: Array  # [place]: whether it begins a segment.
    closes: Array  # [place]: whether it ends one.

    @property
    def counts(self) -> Array:
        """[spelling]"""
        return np.bincount(self.words, minlength=len(self.spellings))


def word_flags(data: Data) -> Array:
    """[form]: whether it is a word, and not punctuation."""
    return np.array([not is_punctuation(form, data.tags) for form in data.forms.spellings])


def function_word_score(relative_frequencies: Array) -> Array:
    """From 0 for a rare word to nearly 1 for the commonest."""
    return (relative_frequencies / (relative_frequencies + _FUNCTION_WORD_SHARE)).astype(np.float32)


def segments_of(sentences: Sentences, forms: Iterable[str], is_word: Array) -> Segments:
    """From sentences of forms, at least one of which has a word. ``is_word`` is by form."""
    positions = np.flatnonzero(is_word[sentences.tokens])  # Of the words, among the tokens.
    sentence_of_word = np.searchsorted(sentences.ptr, positions, "right")
    skips_punctuation, changes_sentence = np.diff(positions) > 1, np.diff(sentence_of_word) > 0
    is_cut = np.r_[True, skips_punctuation | changes_sentence, True]  # [gap]

    numbers: dict[str, int] = {}
    spelling_of_form = np.array([numbers.setdefault(form.lower(), len(numbers)) for form in forms])
    _, first_forms = np.unique(spelling_of_form, return_index=True)
    _, sentence_lengths = np.unique(sentence_of_word, return_counts=True)
    return Segments(
        spellings=[*numbers],
        first_forms=first_forms,
        words=spelling_of_form[sentences.tokens[positions]],
        ptr=offsets(sentence_lengths),
        opens=is_cut[:-1],
        closes=is_cut[1:],
    )
