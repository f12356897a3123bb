"""Integer sentences, packed for the kernels."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.rules import offsets, ranges


class Sentences(NamedTuple):
    """Sentence ``s`` is ``tokens[ptr[s]:ptr[s + 1]]``; its parses may not cross its brackets."""

    tokens: Array
    ptr: Array
    brackets: Array  # [bracket, (start, end)]
    bracket_ptr: Array

    @classmethod
    def pack(
        cls,
        sentences: Sequence[Sequence[int]],
        brackets: Sequence[Sequence[tuple[int, int]]] | None = None,
    ) -> "Sentences":
        brackets = [()] * len(sentences) if brackets is None else brackets
        return cls(
            np.array([token for sentence in sentences for token in sentence], np.int64),
            offsets([len(sentence) for sentence in sentences]),
            np.array([span for spans in brackets for span in spans], np.int64).reshape(-1, 2),
            offsets([len(spans) for spans in brackets]),
        )

    @property
    def size(self) -> int:
        return len(self.ptr) - 1

    @property
    def lengths(self) -> Array:
        return np.diff(self.ptr)

    @property
    def events(self) -> int:
        """How many predictions a language model makes: the tokens and the sentence ends."""
        return len(self.tokens) + self.size

    def take(self, chosen: Array) -> "Sentences":
        lengths = self.ptr[chosen + 1] - self.ptr[chosen]
        n_brackets = self.bracket_ptr[chosen + 1] - self.bracket_ptr[chosen]
        return Sentences(
            self.tokens[ranges(self.ptr[chosen], lengths)],
            offsets(lengths),
            self.brackets[ranges(self.bracket_ptr[chosen], n_brackets)],
            offsets(n_brackets),
        )

    def first(self, count: int) -> "Sentences":
        return self.take(np.arange(min(count, self.size)))

    def singles(self) -> list["Sentences"]:
        """Each sentence alone."""
        return [self.take(index) for index in np.arange(self.size)[:, None]]

    def sum_events(self, values: Array) -> Array:
        """Each sentence's total, from one value for each token and each end."""
        return np.add.reduceat(values, self.ptr[:-1] + np.arange(self.size))

    def lists(self) -> list[list[int]]:
        tokens, ptr = self.tokens.tolist(), self.ptr.tolist()
        return [tokens[ptr[index] : ptr[index + 1]] for index in range(self.size)]


@kernel
def span_number(start: int, end: int) -> int:
    """Spans are numbered by end, then by width, so that a span comes after its parts."""
    n_spans_up_to_end = (end * (end + 1)) >> 1
    return n_spans_up_to_end - start - 1


@lru_cache(128)  # The usual lengths. Each parse asks several times.
def span_ends(length: int) -> tuple[Array, Array]:
    """The start and the end of each span, in the order of their numbers. Both are read-only."""
    last_token, extra_width = np.tril_indices(length)
    starts, ends = last_token - extra_width, last_token + 1
    starts.flags.writeable = ends.flags.writeable = False
    return starts, ends


@kernel
def flag_crossing(sentences: Sentences, sentence: int, crossing: Array) -> None:
    """Set ``crossing`` [span] for the spans of one sentence that cross one of its brackets."""
    length = sentences.ptr[sentence + 1] - sentences.ptr[sentence]
    for span in range(length * (length + 1) // 2):
        crossing[span] = False
    for bracket in range(sentences.bracket_ptr[sentence], sentences.bracket_ptr[sentence + 1]):
        opening, closing = sentences.brackets[bracket, 0], sentences.brackets[bracket, 1]
        for within in range(opening + 1, closing):
            for before in range(opening):
                crossing[span_number(before, within)] = True
            for after in range(closing + 1, length + 1):
                crossing[span_number(within, after)] = True
