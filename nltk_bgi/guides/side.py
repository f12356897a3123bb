"""Which way a corpus's phrases lean. Held-out entropy cannot tell, so other signs are added up."""

import numpy as np

from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.scoring.scorer import entropy_of
from nltk_bgi.guides.cues import Cues
from nltk_bgi.guides.teachers import Lesson, Recipe, train_teachers
from nltk_bgi.guides.words import Words

_SIZE, _EACH = 16, 2
_NEUTRAL = Recipe(Cues(near_edge=0.4, far_edge=0.4), leans=False, size=_SIZE)
_LEANING = Recipe(Cues(), size=_SIZE)
_FREQUENCY_WEIGHT, _SUFFIX_WEIGHT = 0.5, 0.6
_WITHOUT_CUTS = 0.3  # How far the edges of whole sentences tell of those of phrases.
_TOWARDS_RIGHT = 0.02  # Decides where there are no signs.


def suffixing(words: Words) -> float:
    """By what share the last letters of segments are more alike than their first."""
    first, last = (
        entropy_of(np.unique(letters, return_counts=True)[1])
        for letters in (words.prefix[words.opens], words.suffix[words.closes])
    )
    return float((first - last) / max(first, last, 1))


def lean_of(session: Session, sample: Words, heldout: Words) -> float:
    """Above zero for the right.

    Teachers that know only the edges of segments agree more with those that lean the true way.
    And frequent words tend to begin phrases that lean right (Gervain et al. 2008). Where
    suffixes do the work of such words, phrases tend to lean left (Greenberg 1963).
    """
    right, left = Lesson(sample, True), Lesson(sample, False)
    lessons = [(right, _NEUTRAL), (right, _LEANING), (left, _LEANING)] * _EACH
    teachers, test = train_teachers(session, "side", lessons), Lesson(heldout, True)
    spans = test.spans
    counted = (spans.width > 1) & (spans.width < spans.lengths[spans.sentence])
    found = np.array([test.posteriors(teacher, session.workers)[counted] for teacher in teachers])
    neutral, to_right, to_left = found.reshape(_EACH, 3, -1).mean(0, dtype=float)
    agreement = neutral @ (to_right - to_left) / max(neutral.sum(), 1)
    frequency = sample.frequent[sample.opens].mean() - sample.frequent[sample.closes].mean()
    agreement *= 1 if sample.has_inner_cuts else _WITHOUT_CUTS
    return float(
        agreement
        + _FREQUENCY_WEIGHT * frequency
        - _SUFFIX_WEIGHT * suffixing(sample)
        + _TOWARDS_RIGHT
    )
