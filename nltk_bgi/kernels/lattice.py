"""Sentences as lists of the spans that may be phrases. Other spans are never computed.

A factored core runs over them in ``latent/listed_spans.py``.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.rules import offsets, ranges
from nltk_bgi.kernels.sentences import Sentences, flag_crossing, span_number


class Entries(NamedTuple):
    """Inside probabilities that a core is given: those of words, classes and first-pass phrases.

    An entry's *owner* is a span, a token or a word. Owner ``k`` has entries ``ptr[k]:ptr[k + 1]``.
    """

    ptr: Array
    child: Array  # [entry]: the symbol's number among the core's children.
    value: Array  # [entry]: its inside probability.

    @classmethod
    def of(cls, owner: Array, child: Array, value: Array, size: int) -> "Entries":
        """``owner`` [entry] is sorted, and ``size`` is the number of owners."""
        ptr = offsets(np.bincount(owner, minlength=size))
        return cls(ptr, child.astype(np.int32), value.astype(np.float64))

    @classmethod
    def none(cls, size: int) -> "Entries":
        return cls(np.zeros(size + 1, np.int64), np.zeros(0, np.int32), np.zeros(0))

    def beside(self, other: "Entries") -> "Entries":
        """With the other's entries for the same owners."""
        owner = np.r_[self.owner, other.owner]
        order = np.argsort(owner, kind="stable")
        child, value = np.r_[self.child, other.child][order], np.r_[self.value, other.value][order]
        return Entries(self.ptr + other.ptr, child, value)

    @property
    def owner(self) -> Array:
        return np.repeat(np.arange(len(self.ptr) - 1), np.diff(self.ptr))

    def places(self, chosen: Array) -> Array:
        """The entries of the chosen owners."""
        return ranges(self.ptr[chosen], self.ptr[chosen + 1] - self.ptr[chosen])

    def take(self, chosen: Array) -> "Entries":
        ptr, places = offsets(self.ptr[chosen + 1] - self.ptr[chosen]), self.places(chosen)
        return Entries(ptr, self.child[places], self.value[places])


class Spans(NamedTuple):
    """Sentence ``s`` has spans ``ptr[s]:ptr[s + 1]``, by width and then by start.

    Its tokens come first and the whole sentence last. A weight multiplies a span's inside score.
    """

    ptr: Array
    start: Array  # [span], like the rest.
    width: Array
    weight: Array

    @classmethod
    def every(cls, lengths: Array) -> "Spans":
        """All the spans of sentences of these lengths, each of weight one."""
        widths = ranges(np.ones(len(lengths), np.int64), lengths)  # 1 to each length, in turn.
        n_starts = np.repeat(lengths, lengths) - widths + 1
        start = ranges(np.zeros(len(n_starts), np.int64), n_starts).astype(np.int32)
        width = np.repeat(widths.astype(np.int32), n_starts)
        ptr = offsets(lengths * (lengths + 1) // 2)
        return cls(ptr, start, width, np.ones(len(start), np.float32))

    @classmethod
    def within_brackets(cls, sentences: Sentences) -> "Spans":
        """Every span that crosses none of its sentence's brackets."""
        spans = cls.every(sentences.lengths)
        if not len(sentences.brackets):
            return spans
        kept = np.empty(len(spans.start), np.bool_)
        crossing = np.empty(spans.sizes.max(), np.bool_)
        _flag_uncrossed(sentences, spans, crossing, kept)
        return spans.only(kept)

    @classmethod
    def joined(cls, parts: list["Spans"]) -> "Spans":
        return cls(
            ptr=offsets(np.concatenate([part.sizes for part in parts])),
            start=np.concatenate([part.start for part in parts]),
            width=np.concatenate([part.width for part in parts]),
            weight=np.concatenate([part.weight for part in parts]),
        )

    @property
    def sizes(self) -> Array:
        """[sentence]: its number of spans."""
        return np.diff(self.ptr)

    @property
    def lengths(self) -> Array:
        """[sentence]: its number of tokens."""
        return self.width[self.ptr[1:] - 1].astype(np.int64)

    @property
    def sentence(self) -> Array:
        """[span]: the sentence that it is in."""
        return np.repeat(np.arange(len(self.ptr) - 1), self.sizes)

    def places(self, chosen: Array) -> Array:
        """The spans of the chosen sentences."""
        return ranges(self.ptr[chosen], self.ptr[chosen + 1] - self.ptr[chosen])

    def take(self, chosen: Array) -> "Spans":
        ptr, places = offsets(self.ptr[chosen + 1] - self.ptr[chosen]), self.places(chosen)
        return Spans(ptr, self.start[places], self.width[places], self.weight[places])

    def only(self, kept: Array) -> "Spans":
        """The spans that the mask ``kept`` [span] picks."""
        ptr = offsets(np.add.reduceat(kept, self.ptr[:-1], dtype=np.int64))
        return Spans(ptr, self.start[kept], self.width[kept], self.weight[kept])


@lru_cache(128)  # The usual lengths. Each parse asks several times.
def spans_of_sentence(length: int) -> Spans:
    """As ``Spans.every``, for one sentence. Callers share its arrays, and must not change them."""
    return Spans.every(np.array([length]))


@kernel
def _flag_uncrossed(sentences: Sentences, spans: Spans, crossing: Array, kept: Array) -> None:
    for sentence in range(len(spans.ptr) - 1):
        flag_crossing(sentences, sentence, crossing)
        for span in range(spans.ptr[sentence], spans.ptr[sentence + 1]):
            start = spans.start[span]
            kept[span] = not crossing[span_number(start, start + spans.width[span])]


class Lattice(NamedTuple):
    spans: Spans
    fixed: Entries  # By span: words and first-pass phrases, whose values EM does not change.

    @classmethod
    def over(cls, spans: Spans, tokens: Array, words: int) -> "Lattice":
        """The tokens that are numbered under ``words`` are the core's first children."""
        token_spans, is_child = np.flatnonzero(spans.width == 1), tokens < words
        ones = np.ones(np.count_nonzero(is_child))
        fixed = Entries.of(token_spans[is_child], tokens[is_child], ones, len(spans.start))
        return cls(spans, fixed)

    def take(self, chosen: Array) -> "Lattice":
        return Lattice(self.spans.take(chosen), self.fixed.take(self.spans.places(chosen)))
