"""The teachers' average, as weights on the spans of the user's own tokens.

Averaging follows Shayegh et al. (2024), and weighing a student's spans Park and Kim (2024).
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.guides.teachers import Lesson, Teacher
from nltk_bgi.guides.words import Words
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Workers

_SCOUTS = (
    4  # The most trusted teachers see every span; the others see those that these leave a chance.
)
_SCOUTED, _LIKELY = 0.002, 0.03
STRENGTH = 1.5
FIRMER = 4.0  # Where endings matter and phrases lean right, likelihood pulls away from the guides.


def likely(spans: Spans, chances: Array, least: float) -> Array:
    """The best tree's spans stay whatever their chances, so every sentence keeps a parse."""
    return (chances >= least) | in_best_trees(spans, chances)


class Panel(NamedTuple):
    teachers: list[Teacher]
    trust: Array
    right: bool
    strength: float = STRENGTH

    def average(self, words: Words, workers: Workers) -> Spans:
        """The likely spans of words, with their mean posteriors as weights."""
        lesson, order = Lesson(words, self.right), np.argsort(-self.trust, kind="stable")
        total = np.zeros(len(lesson.spans.start), np.float32)
        for heard, teacher in enumerate(order.tolist()):
            if heard == _SCOUTS:
                kept = likely(lesson.spans, total / self.trust[order[:heard]].sum(), _SCOUTED)
                lesson, total = Lesson(words, self.right, lesson.spans.only(kept)), total[kept]
            total += self.trust[teacher] * lesson.posteriors(self.teachers[teacher], workers)
        return lesson.spans._replace(weight=total).only(likely(lesson.spans, total, _LIKELY))


def over_tokens(
    phrases: Spans | None, sentences: Sentences, is_word: Array, strength: float = STRENGTH
) -> Spans:
    """The spans of tokens whose words are among the phrases, or under two. ``is_word`` is by token.

    A span gains by its chance only if it begins and ends in a word, so punctuation hangs high.
    """
    spans, before = Spans.every(sentences.lengths), offsets(is_word)
    first = sentences.ptr[spans.sentence] + spans.start
    start, words = before[first], before[first + spans.width] - before[first]
    chances = np.full(len(first), -1.0, np.float32)
    if phrases is not None:
        radix = int(words.max()) + 1
        keys = (offsets(phrases.lengths)[phrases.sentence] + phrases.start) * radix + phrases.width
        order = np.argsort(keys)
        wanted = start * radix + words
        found = order[np.minimum(np.searchsorted(keys, wanted, sorter=order), len(keys) - 1)]
        chances = np.where(keys[found] == wanted, phrases.weight[found], chances)
    tight = is_word[first] & is_word[first + spans.width - 1]
    weights = np.exp(strength * (chances * tight - 1) * (spans.width > 1), dtype=np.float32)
    return spans._replace(weight=weights).only((chances >= 0) | (words < 2))
