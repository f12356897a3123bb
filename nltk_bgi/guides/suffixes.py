"""What suffixes say of phrases, in languages where they do the work of function words.

No morphology is analysed: a *suffix* is a word's last letters, and a *stem* its first ones. How far
neighbours go together is their pointwise mutual information, or PMI (Church and Hanks 1990).
"""

import unicodedata
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.scoring.scorer import entropy_of
from nltk_bgi.guides.segments import Segments, function_word_score

# Letters are counted after NFD, which takes a Korean syllable apart. More letters tell more
# suffixes apart, but leave fewer examples of each.
_LAST_LETTER, _SUFFIX, _LONG_SUFFIX = slice(-1, None), slice(-2, None), slice(-3, None)
_PREFIX, _STEM = slice(2), slice(3)

# Pseudo-counts, which draw an estimate from few examples towards "no effect". Words and stems get
# the least: their expected counts are so small that a larger one would drown every pair.
_SUFFIX_PAIR_PSEUDO_COUNT, _WORD_PAIR_PSEUDO_COUNT = 2.0, 0.5
_SUFFIX_PMI_PSEUDO_COUNT, _CLOSING_PSEUDO_COUNT = 10.0, 5.0
# Last letters that this share of the vocabulary has are half a true suffix, and half an accident.
_PRODUCTIVE_SHARE = 0.01
_RARE = 10  # A pair of words seen less often is hardly a fixed expression.

# A weight moves between 0 and 1 over each range, so that like corpora are never treated very
# differently. With the first two, suffixes count fully in our Korean, Finnish and Basque, and not
# at all in our English, Japanese, Icelandic, Spanish and Vietnamese.
_FUNCTION_WORD_RANGE = (0.2, 0.3)  # The mean `function_word_score`.
_SUFFIXING_RANGE = (0.3, 0.8)  # Bits by which distinct words end more alike than they begin.
_PREDICTIVE_RANGE = (0.05, 0.08)  # Nats of PMI. Our Korean lies above it, and our Basque below.


class SuffixCues(NamedTuple):
    """Each is by place, and has a mean of zero. All but the last are about the gap after the word,
    and are zero at a cut."""

    pmi: Array  # Of the two words, their stems and their suffixes.
    suffix_pmi: Array  # This suffix's mean PMI with the next word, which is high for a modifier's.
    suffix_contrast: Array  # This word has a productive suffix, and the next has none.
    same_suffix: Array  # The two words end in the same letter, as those that agree do.
    closing_suffix: Array  # How much more often than others this suffix closes a segment.
    word_length: Array  # The log of the word's letters.


def _affixes(text: Segments, letters: slice) -> Array:
    """[spelling]: a number for those of its letters."""
    affixes = [unicodedata.normalize("NFD", word)[letters] for word in text.spellings]
    return np.unique(affixes, return_inverse=True)[1]


def _pmi(before: Array, after: Array, gaps: Array, pseudo_count: float) -> Array:
    """[gap]: the PMI, in nats, of ``before`` at its left and ``after`` at its right.

    A gap is given as the place before it. Its pair is counted at the other gaps only.
    """
    left, right = before[gaps], after[gaps + 1]
    pair_keys = left * (after.max() + 1) + right
    _, pair, pair_counts = np.unique(pair_keys, return_inverse=True, return_counts=True)
    expected = np.bincount(left)[left] * np.bincount(right)[right] / len(gaps)
    return np.log((pair_counts[pair] - 1 + pseudo_count) / (expected + pseudo_count))


def suffix_predictiveness(text: Segments) -> float:
    """From 0 to 1: how far a rare word's suffix predicts the next rare word's."""
    is_rare = text.counts[text.words] < _RARE
    gaps = np.flatnonzero(~text.closes & is_rare & np.roll(is_rare, -1))
    if not len(gaps):
        return 0.0
    suffixes = _affixes(text, _SUFFIX)[text.words]
    mean_pmi = _pmi(suffixes, suffixes, gaps, _SUFFIX_PAIR_PSEUDO_COUNT).mean()
    return float(np.interp(mean_pmi, _PREDICTIVE_RANGE, (0, 1)))


def suffix_reliance(text: Segments) -> float:
    """From 0 to 1: how far the text has few function words, and many suffixes."""
    occurs = text.counts > 0
    prefix_entropy = entropy_of(np.bincount(_affixes(text, _PREFIX)[occurs]))
    suffix_entropy = entropy_of(np.bincount(_affixes(text, _SUFFIX)[occurs]))
    is_suffixing = np.interp(prefix_entropy - suffix_entropy, _SUFFIXING_RANGE, (0, 1))
    function_words = function_word_score(text.counts / len(text.words))[text.words].mean()
    lacks_function_words = np.interp(function_words, _FUNCTION_WORD_RANGE, (1, 0))
    return float(lacks_function_words * is_suffixing)


def _pmi_cues(text: Segments, gaps: Array) -> tuple[Array, Array]:
    """[gap]: ``SuffixCues.pmi`` and ``suffix_pmi``."""
    words = text.words
    suffixes, stems = _affixes(text, _SUFFIX)[words], _affixes(text, _STEM)[words]
    suffix_to_suffix = _pmi(suffixes, suffixes, gaps, _SUFFIX_PAIR_PSEUDO_COUNT)
    suffix_to_stem = _pmi(suffixes, stems, gaps, _SUFFIX_PAIR_PSEUDO_COUNT)
    word_to_word = _pmi(words, words, gaps, _WORD_PAIR_PSEUDO_COUNT)
    stem_to_stem = _pmi(stems, stems, gaps, _WORD_PAIR_PSEUDO_COUNT)
    of_suffix, of_word = suffix_to_suffix + suffix_to_stem, word_to_word + stem_to_stem

    long_suffixes = _affixes(text, _LONG_SUFFIX)[words][gaps]
    totals = np.bincount(long_suffixes, of_suffix - of_suffix.mean())
    means = totals / (np.bincount(long_suffixes) + _SUFFIX_PMI_PSEUDO_COUNT)
    return (of_suffix + of_word) / 2, means[long_suffixes]


def _productivity(text: Segments) -> Array:
    """[place]: from 0 to 1, as more of the vocabulary has the word's suffix."""
    suffixes = _affixes(text, _SUFFIX)
    shares = np.bincount(suffixes)[suffixes[text.words]] / len(suffixes)
    return shares / (shares + _PRODUCTIVE_SHARE)


def _closing_log_ratios(text: Segments) -> Array:
    """[place]: how much more often than the average its suffix closes a segment elsewhere."""
    suffixes, base_rate = _affixes(text, _LONG_SUFFIX)[text.words], text.closes.mean()
    n_closing = np.bincount(suffixes, text.closes)[suffixes] - text.closes
    n_others = np.bincount(suffixes)[suffixes] - 1
    rates = (n_closing + _CLOSING_PSEUDO_COUNT * base_rate) / (n_others + _CLOSING_PSEUDO_COUNT)
    return np.log(rates / base_rate)


def suffix_cues(text: Segments) -> SuffixCues:
    gaps = np.flatnonzero(~text.closes)  # Those inside segments.
    cues = np.zeros((len(SuffixCues._fields), len(text.words)), np.float32)
    if not len(gaps):
        return SuffixCues(*cues)
    productivity, last_letters = _productivity(text), _affixes(text, _LAST_LETTER)[text.words]
    at_gaps = np.array(
        [
            *_pmi_cues(text, gaps),
            productivity[gaps] - productivity[gaps + 1],
            last_letters[gaps] == last_letters[gaps + 1],
            _closing_log_ratios(text)[gaps],
        ]
    )
    cues[:-1, gaps] = at_gaps - at_gaps.mean(1, keepdims=True)
    n_letters = [len(unicodedata.normalize("NFD", word)) or 1 for word in text.spellings]
    log_lengths = np.log(n_letters)[text.words]
    cues[-1] = log_lengths - log_lengths.mean()
    return SuffixCues(*cues)
