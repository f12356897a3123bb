"""What speaks for a span's being a phrase, before any grammar has seen it.

Where phrases lean right, as in English, a span's *near* end is its first word and its *far* end
is its last. Where they lean left it is the other way round.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.guides.endings import Endings
from nltk_bgi.guides.words import Words
from nltk_bgi.kernels.lattice import Spans

_LEANING_WIDTH = 8


class Cues(NamedTuple):
    """The log weight that a teacher gives to each cue."""

    broken: float = -1.25  # Each end that is not at a cut, of a span with a cut inside.
    whole: float = 0.7  # Both ends are at cuts.
    near_edge: float = 0.0  # The word at that end seldom stands at such an edge of a segment.
    far_edge: float = 0.0
    after_edge: float = 0.0  # The word beyond the far end seldom stands at a near edge.
    lean: float = 0.0  # A short span's far end is at a cut.
    last: float = 0.0  # The far end is the sentence's.
    near_frequent: float = 0.0  # The word at that end is a frequent one.
    far_frequent: float = 0.0
    before_frequent: float = 0.0  # So is the word just outside the near end.
    after_frequent: float = 0.0
    pair: float = 0.0  # The span is two words.
    bond: float = 0.0  # The words on both sides of the far end go together.
    narrow: float = 0.0  # Minus the log of the span's width.
    glue: float = 0.0  # These four are `Endings` of the gaps at both ends.
    grip: float = 0.0
    suffix: float = 0.0
    closing: float = 0.0
    length: float = 0.0  # The last word is a long one.
    rhyme: float = 0.0  # The span is two words that end alike.


class Evidence:
    """The cues of some spans. Those of an end are summed by word first, since words are fewer."""

    def __init__(self, words: Words, spans: Spans, right: bool) -> None:
        first = (words.sentences.ptr[spans.sentence] + spans.start).astype(np.int32)
        last = first + spans.width - 1
        self._near, self._far = (first, last) if right else (last, first)
        final = np.zeros(len(words.opens), bool)
        final[words.sentences.ptr[1:] - 1 if right else words.sentences.ptr[:-1]] = True
        step, segment = 1 if right else -1, np.cumsum(words.opens)
        near_cut, far_cut = (words.opens, words.closes)[::step]
        near_edge, far_edge = (words.may_open, words.may_close)[::step]
        self._of_near = {
            "near_edge": near_edge,
            "near_frequent": words.frequent,
            "before_frequent": np.roll(words.frequent, step) * ~near_cut,
        }
        self._of_far = {
            "far_edge": far_edge,
            "last": final,
            "far_frequent": words.frequent,
            "after_frequent": np.roll(words.frequent, -step) * ~far_cut,
            "bond": words.bond if right else np.roll(words.bond, 1),
            "after_edge": np.roll(near_edge, -step) * ~far_cut,
        }
        endings = Endings(*words.endings.T)
        before, after = (self._of_near, self._of_far)[::step]
        for cue in "glue", "grip", "suffix", "closing":
            after[cue] = getattr(endings, cue)
            before[cue] = np.roll(after[cue], 1)
        after["length"] = endings.length
        loose = (~words.opens[first]).astype(np.int8) + ~words.closes[last]
        self._of_span = {
            "broken": loose * (segment[first] < segment[last]),
            "whole": loose == 0,
            "lean": far_cut[self._far] & (spans.width <= _LEANING_WIDTH),
            "pair": spans.width == 2,
            "narrow": -np.log(spans.width, dtype=np.float32),
            "rhyme": (spans.width == 2) * endings.rhyme[first],
        }
        self._is_phrase = spans.width > 1

    def weights(self, cues: Cues) -> Array:
        def total(values: dict[str, Array]) -> Array:
            return np.sum([np.float32(getattr(cues, cue)) * own for cue, own in values.items()], 0)

        logs = total(self._of_span) + total(self._of_near)[self._near]
        logs += total(self._of_far)[self._far]
        return np.exp(logs * self._is_phrase, dtype=np.float32)
