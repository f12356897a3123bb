"""Sentences as lists of the spans that may be phrases. A span that is not listed costs nothing."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.rules import offsets, ranges
from nltk_bgi.kernels.sentences import Sentences, mark_crossing, span_number


class Entries(NamedTuple):
    """What stands over each span or token without the core: those of ``k`` are ``ptr[k:k + 2]``."""

    ptr: Array
    child: Array  # The symbol's row among the core's children.
    value: Array  # Its inside probability.

    @classmethod
    def of(cls, owner: Array, child: Array, value: Array, size: int) -> "Entries":
        """``owner`` is sorted."""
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
    start: Array
    width: Array
    weight: Array

    @classmethod
    def every(cls, lengths: Array) -> "Spans":
        widths = ranges(np.ones(len(lengths), np.int64), lengths)
        rows = np.repeat(lengths, lengths) - widths + 1
        start = ranges(np.zeros(len(rows), np.int64), rows).astype(np.int32)
        width = np.repeat(widths.astype(np.int32), rows)
        ptr = offsets(lengths * (lengths + 1) // 2)
        return cls(ptr, start, width, np.ones(len(start), np.float32))

    @classmethod
    def within_brackets(cls, sentences: Sentences) -> "Spans":
        """Every span that crosses none of its sentence's brackets."""
        spans = cls.every(sentences.lengths)
        if not len(sentences.brackets):
            return spans
        kept = np.empty(len(spans.start), np.bool_)
        _mark_uncrossed(sentences, spans, np.empty(spans.sizes.max(), np.bool_), kept)
        return spans.only(kept)

    @classmethod
    def joined(cls, parts: list["Spans"]) -> "Spans":
        ptr = offsets(np.concatenate([part.sizes for part in parts]))
        return cls(ptr, *(np.concatenate(column) for column in list(zip(*parts, strict=True))[1:]))

    @property
    def sizes(self) -> Array:
        return np.diff(self.ptr)

    @property
    def lengths(self) -> Array:
        return self.width[self.ptr[1:] - 1].astype(np.int64)

    @property
    def sentence(self) -> Array:
        return np.repeat(np.arange(len(self.ptr) - 1), self.sizes)

    def places(self, chosen: Array) -> Array:
        """The spans of the chosen sentences."""
        return ranges(self.ptr[chosen], self.ptr[chosen + 1] - self.ptr[chosen])

    def take(self, chosen: Array) -> "Spans":
        ptr, places = offsets(self.ptr[chosen + 1] - self.ptr[chosen]), self.places(chosen)
        return Spans(ptr, self.start[places], self.width[places], self.weight[places])

    def only(self, kept: Array) -> "Spans":
        ptr = offsets(np.add.reduceat(kept, self.ptr[:-1], dtype=np.int64))
        return Spans(ptr, self.start[kept], self.width[kept], self.weight[kept])


@kernel
def _mark_uncrossed(sentences: Sentences, spans: Spans, crossing: Array, kept: Array) -> None:
    for sentence in range(len(spans.ptr) - 1):
        mark_crossing(sentences, sentence, crossing)
        for span in range(spans.ptr[sentence], spans.ptr[sentence + 1]):
            start = spans.start[span]
            kept[span] = not crossing[span_number(start, start + spans.width[span])]


class Lattice(NamedTuple):
    spans: Spans
    fixed: Entries  # For each span: words and first-pass phrases.

    @classmethod
    def over(cls, spans: Spans, tokens: Array, words: int) -> "Lattice":
        """The tokens that are numbered under ``words`` are the core's first children."""
        owner, direct = np.flatnonzero(spans.width == 1), tokens < words
        ones = np.ones(np.count_nonzero(direct))
        return cls(spans, Entries.of(owner[direct], tokens[direct], ones, len(spans.start)))

    def take(self, chosen: Array) -> "Lattice":
        return Lattice(self.spans.take(chosen), self.fixed.take(self.spans.places(chosen)))
