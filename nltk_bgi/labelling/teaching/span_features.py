"""What the teacher knows of a span of words."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import is_closing, is_opening, is_stop
from nltk_bgi.guides.endings import endings_of
from nltk_bgi.guides.segments import Segments, frequent
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.labelling.teaching.base_view import View, span_place
from nltk_bgi.labelling.teaching.vectors import Vectors, numbered, symbol_vectors

_FLOOR = 1e-3  # Under a logarithm.
_WORD_AXES, _MOST_TAGS = 16, 24


class Weights(NamedTuple):
    """Of the groups of features. From few examples, a regression leans on the larger ones."""

    chances: float  # The base's, of this span and of those around it.
    shape: float  # Its width, the punctuation, and how the words at its edges go together.
    symbols: float
    edges: float  # Its first word and its last.
    outside: float
    inside: float  # The tags between its edges.


FINDING, NAMING = Weights(0.6, 1, 1.3, 1, 1, 0.8), Weights(0.3, 0.3, 1.5, 1, 0.6, 1)


def _logit(chances: Array) -> Array:
    return np.log((chances + _FLOOR) / (np.maximum(1 - chances, 0) + _FLOOR)) / 4


def _marks(view: View, spellings: Sequence[str]) -> tuple[Array, Array]:
    """[word, kind]: what stands in the gap before each word, and in that after it."""
    tests = is_opening, is_closing, is_stop
    kinds = np.array([[test(word) for test in tests] for word in spellings])[view.forms.tokens]
    marks = np.c_[kinds, ~kinds.any(1)] & ~view.is_word[:, None]
    totals = np.vstack([np.zeros(4), marks.cumsum(0)])
    places, ptr = view.places, view.word_ptr
    starts, ends = np.r_[0, places[:-1] + 1], np.r_[places[1:], 0]
    starts[ptr[:-1]], ends[ptr[1:] - 1] = view.forms.ptr[:-1], view.forms.ptr[1:]
    opens, closes = (np.isin(np.arange(len(places)), at) for at in (ptr[:-1], ptr[1:] - 1))
    return (
        np.c_[totals[places] > totals[starts], opens],
        np.c_[totals[ends] > totals[places + 1], closes],
    )


class Chances:
    """A chance for each span, and what follows from those of the spans around it."""

    def __init__(self, view: View, chances: Array) -> None:
        spans, (first, last) = view.spans, view.ends
        self._spans, self._own = spans, chances * (spans.width > 1)
        self._sentence, self._first, self._last = spans.sentence, first, last
        self._in_best = in_best_trees(spans, self._own) & (spans.width > 1)
        self._starting, self._ending = (np.bincount(at, self._own) for at in (first, last))
        self._depth = np.cumsum(self._starting - self._ending)  # Of the gap after each word.
        self._crossing = np.zeros(len(chances), np.float32)
        for number, length in enumerate(spans.lengths.tolist()):
            own = slice(spans.ptr[number], spans.ptr[number + 1])
            start, end = spans.start[own], spans.start[own] + spans.width[own]
            sums = np.zeros((length + 2,) * 2, np.float32)
            sums[start + 1, end + 1] = self._own[own]
            sums = sums.cumsum(0).cumsum(1)  # [i, j]: of the spans from before i to before j.
            from_left = sums[start, end] - sums[start, start + 1]
            inside = sums[end, -1] - sums[end, end + 1] - sums[start + 1, -1]
            self._crossing[own] = from_left + inside + sums[start + 1, end + 1]

    def of(self, chosen: Array) -> list[Array]:
        spans, sentence = self._spans, self._sentence[chosen]
        start, width, length = spans.start[chosen], spans.width[chosen], spans.lengths[sentence]
        first, last, own = self._first[chosen], self._last[chosen], self._own[chosen]
        found = [own, _logit(own), self._in_best[chosen], np.sqrt(self._crossing[chosen].clip(0))]
        for left, right in (-1, 0), (1, 0), (0, -1), (0, 1), (-2, 0), (0, 2):
            begins, size = start + left, width - left + right
            exists = (begins >= 0) & (size > 0) & (begins + size <= length)
            places = spans.ptr[sentence] + span_place(begins, size, length)
            found.append(np.sqrt(self._own[places * exists] * exists))
        before, after = (
            (first - 1, start > 0),
            ((last + 1) % len(self._depth), start + width < length),
        )
        for words, exists in (first, 1), (last, 1), before, after:
            found += [np.sqrt(mass[words] * exists) for mass in (self._starting, self._ending)]
        inner = self._depth[first], self._depth[last - 1]
        outer = self._depth[first - 1] * before[1], self._depth[last] * after[1]
        return [
            *found,
            *(np.tanh((a - b) / 2) * (width > 1) for a, b in zip(inner, outer, strict=True)),
        ]


class SpanFeatures:
    def __init__(self, view: View, spellings: Sequence[str], vectors: Vectors, tags: Array) -> None:
        """``tags`` is [token, tag]."""
        self._view, (self._first, self._last) = view, view.ends
        self._lengths = np.repeat(view.spans.lengths, view.spans.sizes)
        self._base, places = Chances(view, view.spans.weight), view.places
        self._before, self._after = _marks(view, spellings)
        opens, closes = np.array([self._before.any(1), self._after.any(1)])
        self._cuts = offsets(closes)
        lower = [word.lower() for word in spellings]
        words = numbered(lower)[view.forms.tokens[places]]
        text = Segments(sorted({*lower}), words[:0], words, view.word_ptr, opens, closes)
        self._gaps = np.transpose(endings_of(text))
        capitals = np.array([word[:1].isupper() for word in spellings])[view.forms.tokens[places]]
        own = normalize(vectors.word + vectors.in_context)[places]
        common = np.argsort(-tags[places].sum(0), kind="stable")[:_MOST_TAGS]
        self._tags = tags[places][:, common]
        self._tag_sums = np.vstack([np.zeros(len(common)), self._tags.cumsum(0, float)])
        shares = text.counts[words] / len(words)
        self._words = np.c_[own[:, :_WORD_AXES], self._tags, frequent(shares), capitals]
        self._words = self._words.astype(np.float32)
        self._symbols = symbol_vectors(view, own)

    def of(self, chosen: Array, weights: Weights = FINDING) -> Array:
        """[span, feature]"""
        spans, first, last = self._view.spans, self._first[chosen], self._last[chosen]
        width, length = spans.width[chosen], self._lengths[chosen]
        before, after = self._before[first], self._after[last]
        inner, between_cuts = self._cuts[last] - self._cuts[first], before.any(1) & after.any(1)
        symbols = self._view.symbols[chosen]
        shape = [
            *(width == size for size in (1, 2, 3)),
            np.log(width) / 2,
            width / length,
            before,
            after,
            np.log1p(inner),
            between_cuts,
            (inner > 0) & ~between_cuts,
            *(self._gaps[at] / 2 for at in (first - 1, first, last - 1, last)),
        ]
        outside = [
            self._words[first - 1] * ~before[:, -1:],
            self._words[(last + 1) % len(self._words)] * ~after[:, -1:],
        ]
        groups = (
            self._base.of(chosen),
            shape,
            [symbols @ self._symbols / (symbols.sum(1)[:, None] + 0.05)],
            [self._words[first], self._words[last]],
            outside,
            [(self._tag_sums[last] - self._tag_sums[np.minimum(first + 1, last)]).clip(0, 1)],
        )
        columns = [[own.reshape(len(chosen), -1) for own in group] for group in groups]
        found = np.hstack([own for group in columns for own in group], dtype=np.float32)
        found *= np.repeat(
            weights, [sum(own.shape[1] for own in group) for group in columns]
        ).astype(np.float32)
        return found
