"""Surface cues that a span is a phrase, and a log-linear weight on each span from them.

The weight multiplies the span's inside score in the E-step: a structural bias, in the sense of
Smith and Eisner (2006).

Where phrases branch to the right, as in English, a span's *near* end is its first word and its
*far* end is its last. Where they branch to the left it is the other way round.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.guides.suffixes import SuffixCues
from nltk_bgi.guides.words import Words
from nltk_bgi.kernels.lattice import Spans

# Words. The wider, the more `far_cut` favours a segment that is one uniformly branching chain.
_FAR_CUT_WIDTH = 8


class CueWeights(NamedTuple):
    """What each cue adds to a span's log weight. Punctuation helps most, so it is on by default."""

    straddles: float = -1.25  # Each end that is not at a cut, of a span with a cut inside.
    between_cuts: float = 0.7  # Both ends are at cuts.
    near_edge: float = 0.0  # The word at that end is one that may stand at such an edge.
    far_edge: float = 0.0
    after_edge: float = 0.0  # The word beyond the far end is one that may stand at a near edge.
    far_cut: float = 0.0  # A short span's far end is at a cut.
    far_final: float = 0.0  # The far end is the sentence's.
    near_frequent: float = 0.0  # The word at that end is a frequent one.
    far_frequent: float = 0.0
    before_frequent: float = 0.0  # So is the word just outside the near end.
    after_frequent: float = 0.0  # So is the word just outside the far end.
    two_words: float = 0.0
    class_pmi: float = 0.0  # Of the words on both sides of the far end.
    shortness: float = 0.0  # Minus the log of the span's width.
    pmi: float = 0.0  # These four are the `SuffixCues` of the gaps at both ends.
    suffix_pmi: float = 0.0
    suffix_contrast: float = 0.0
    closing_suffix: float = 0.0
    word_length: float = 0.0  # Of the span's last word.
    same_suffix: float = 0.0  # The span is two words that end alike.


Cues = dict[str, Array]  # Under the names of `CueWeights`.


def _near_and_far_cues(words: Words, right: bool) -> tuple[Cues, Cues]:
    """[place]: the cues of a span whose near end is there, and of one whose far end is."""
    ptr, is_final = words.sentences.ptr, np.zeros(len(words.opens), bool)
    if right:
        near_cut, far_cut = words.opens, words.closes
        near_edge, far_edge = words.may_open, words.may_close
        is_final[ptr[1:] - 1] = True
    else:
        near_cut, far_cut = words.closes, words.opens
        near_edge, far_edge = words.may_close, words.may_open
        is_final[ptr[:-1]] = True
    step = 1 if right else -1  # From the near end towards the far one.

    def outside_near_end(values: Array) -> Array:
        return np.roll(values, step) * ~near_cut

    def outside_far_end(values: Array) -> Array:
        return np.roll(values, -step) * ~far_cut

    near = {
        "near_edge": near_edge,
        "near_frequent": words.function_word,
        "before_frequent": outside_near_end(words.function_word),
    }
    far = {
        "far_edge": far_edge,
        "far_final": is_final,
        "far_frequent": words.function_word,
        "after_frequent": outside_far_end(words.function_word),
        "class_pmi": words.class_pmi if right else np.roll(words.class_pmi, 1),
        "after_edge": outside_far_end(near_edge),
    }
    # A suffix ends its word whichever way phrases branch, so these cues are not mirrored.
    suffixes = SuffixCues(*words.suffix_cues.T)
    first, last = (near, far) if right else (far, near)
    for cue in "pmi", "suffix_pmi", "suffix_contrast", "closing_suffix":
        last[cue] = getattr(suffixes, cue)
        first[cue] = np.roll(last[cue], 1)  # The gap before the word.
    last["word_length"] = suffixes.word_length
    return near, far


def _weighted_sum(cues: Cues, weights: CueWeights) -> Array:
    terms = [np.float32(getattr(weights, name)) * values for name, values in cues.items()]
    return np.sum(terms, axis=0)


class SpanCues:
    """The cues of some spans. Those of an end are kept by place, since places are fewer."""

    def __init__(self, words: Words, spans: Spans, right: bool) -> None:
        first = (words.sentences.ptr[spans.sentence] + spans.start).astype(np.int32)
        last = first + spans.width - 1
        self._near, self._far = (first, last) if right else (last, first)
        self._near_cues, self._far_cues = _near_and_far_cues(words, right)

        segment = np.cumsum(words.opens)
        n_ends_off_cuts = (~words.opens[first]).astype(np.int8) + ~words.closes[last]
        far_is_at_cut = words.closes[last] if right else words.opens[first]
        same_suffix = SuffixCues(*words.suffix_cues.T).same_suffix
        self._span_cues = {
            "straddles": n_ends_off_cuts * (segment[first] < segment[last]),
            "between_cuts": n_ends_off_cuts == 0,
            "far_cut": far_is_at_cut & (spans.width <= _FAR_CUT_WIDTH),
            "two_words": spans.width == 2,
            "shortness": -np.log(spans.width, dtype=np.float32),
            "same_suffix": (spans.width == 2) * same_suffix[first],
        }
        self._is_phrase = spans.width > 1

    def weights(self, cue_weights: CueWeights) -> Array:
        """[span]: its weight, which is 1 for a single word."""
        of_span = _weighted_sum(self._span_cues, cue_weights)
        log_weights = of_span + _weighted_sum(self._near_cues, cue_weights)[self._near]
        log_weights += _weighted_sum(self._far_cues, cue_weights)[self._far]
        return np.exp(log_weights * self._is_phrase, dtype=np.float32)
