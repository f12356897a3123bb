"""What a whole tagged text says of its tags: which are alike, and which lie at a phrase's edges.

The base was learnt from words, and a few trees show most tags once or never. These statistics let
the base's phrases, and the user's, speak for others with like tags.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.labelling.span_posteriors import SpanPosteriors
from nltk_bgi.labelling.vectors import neighbours, numbered, one_hot

_COMMON_WORDS = 100  # These count beside their tags, since function words differ within a tag.
_AXES = 12  # Twice as many did no better on held-out trees.
_NEIGHBOUR_WEIGHTS = {-1: 1.0, 1: 1.0, -2: 0.5, 2: 0.5}
_PRIOR_COUNT = 10.0  # How many of a common word's uses the profile of its tag is worth.
_PRIOR_PHRASES = 0.5  # Added to both sides of a ratio, so that a rare pattern's is near one.
_WIDTH_BOUNDS = 2, 3, 4, 6
_SLOTS, _RADIX = 1_000_003, 1009  # Patterns are hashed. Both are prime.
_SALT = 43_481  # Spreads two dozen kinds of pattern over the slots.


def refined_tags(text: SpanPosteriors, tags: Array) -> Array:
    """[token]: its tag, with a tag of its own for each common word."""
    words = numbered([word.lower() for word in text.spellings])[text.forms.tokens]
    is_common = np.isin(words, np.argsort(-np.bincount(words), kind="stable")[:_COMMON_WORDS])
    return np.unique(tags * (words.max() + 2) + (words + 1) * is_common, return_inverse=True)[1]


def tag_vectors(text: SpanPosteriors, tags: Array) -> Array:
    """[token, axis]: Hellinger PCA of the tags around each tag, or around each common word."""
    refined, by_tag = refined_tags(text, tags), one_hot(tags)
    blocks = [
        weight * neighbours(text.forms, at) @ by_tag for at, weight in _NEIGHBOUR_WEIGHTS.items()
    ]
    contexts, tokens_of = sparse.hstack(blocks, "csr"), one_hot(refined).T
    tag_profiles = normalize((by_tag.T @ contexts).toarray(), "l1")
    priors = normalize(tokens_of @ by_tag, "l1") @ tag_profiles
    roots = np.sqrt(normalize((tokens_of @ contexts).toarray() + _PRIOR_COUNT * priors, "l1"))
    weights = np.sqrt(np.bincount(refined))
    roots -= np.average(roots, 0, weights)
    _, _, axes = np.linalg.svd(roots * np.sqrt(weights)[:, None], full_matrices=False)
    return normalize(roots @ axes[:_AXES].T)[refined]


def _hashed(pattern: tuple[Array, ...], salt: int = 0) -> Array:
    slots = np.full(len(pattern[0]), salt, np.int64)
    for values in pattern:
        slots = (slots * _RADIX + values) % _SLOTS
    return slots


def _patterns(text: SpanPosteriors, tags: Array) -> Iterator[tuple[Array, ...]]:
    """Each is some values [span]: the tags at and beside its edges, or its width."""
    spans, (first, last) = text.spans, text.edge_words
    has_before = spans.start > 0
    has_after = spans.start + spans.width < spans.lengths[spans.sentence]

    def at_edges(by_token: Array) -> tuple[Array, Array, Array, Array]:
        by_word = (by_token[text.word_tokens] + 1).astype(np.int32)
        after = by_word[(last + 1) % len(by_word)] * has_after
        return by_word[first - 1] * has_before, by_word[first], by_word[last], after

    yield from ((values,) for values in at_edges(refined_tags(text, tags)))
    before, opening, closing, after = at_edges(tags)
    width, of_words = np.digitize(spans.width, _WIDTH_BOUNDS), tags[text.word_tokens]
    yield from [(before, opening), (closing, after), (before, after), (opening, closing, width)]
    second, penultimate = (
        of_words[np.minimum(first + 1, last)],
        of_words[np.maximum(last - 1, first)],
    )
    yield opening, second, penultimate, closing, width


def pattern_ratios(text: SpanPosteriors, tags: Array) -> Array:
    """[span, pattern]: the log of how much oftener the base makes phrases of the spans with its
    pattern than of others as wide. Compare the constituent-context model (Klein and Manning 2002).
    """
    widths = text.spans.width
    posteriors = text.spans.weight * (widths > 1)
    by_width = (np.bincount(widths, posteriors) / np.bincount(widths).clip(1))[widths]
    columns = []
    for pattern in _patterns(text, tags):
        slots = _hashed(pattern)
        found, expected = (
            np.bincount(slots, mass) + _PRIOR_PHRASES for mass in (posteriors, by_width)
        )
        columns.append((np.log(found / expected)[slots] * (widths > 1) / 2).astype(np.float16))
    return np.transpose(columns)


class TagConjunctions:
    """Sparse features of a span, which a linear model cannot make from those of single words."""

    def __init__(self, text: SpanPosteriors, tags: Array) -> None:
        """``tags`` is [token, 2]: each one's tag, and its refined tag."""
        self._spans, self._tokens, self._tags = text.spans, text.word_tokens, tags + 1
        self._first, self._last = text.edge_words
        self._sentence_lengths = np.repeat(text.spans.lengths, text.spans.sizes)

    def _at_edges(self, chosen: Array) -> Array:
        """[tag or refined, place, span]: the token before it, its first two words, its last two,
        and the token after it. Where no word lies beyond it, that is 0."""
        first, last, start = self._first[chosen], self._last[chosen], self._spans.start[chosen]
        words = first, np.minimum(first + 1, last), np.maximum(last - 1, first), last
        tokens = self._tokens[np.array(words)]
        tags = self._tags[np.vstack([tokens[0] - 1, tokens, (tokens[-1] + 1) % len(self._tags)])]
        tags[0, start == 0] = 0
        tags[-1, start + self._spans.width[chosen] == self._sentence_lengths[chosen]] = 0
        return np.moveaxis(tags, 2, 0)

    def of(self, chosen: Array) -> sparse.csr_array:
        """[span, hashed pattern]"""
        (before, first, second, penultimate, last, after), refined = self._at_edges(chosen)
        word_before, first_word, _, _, last_word, word_after = refined
        width = np.digitize(self._spans.width[chosen], _WIDTH_BOUNDS)
        patterns = [
            *zip((word_before, first_word, second, penultimate, last_word, word_after)),
            *combinations((before, first, last, after), 2),
            *((first, second), (penultimate, last), (first, width), (last, width)),
            *((word_before, first), (last, word_after), (first_word, after)),
            *((first, last, width), (before, first, after), (first, last, after)),
            (first, second, penultimate, last, width),
        ]
        slots = np.ravel([_hashed(one, salt * _SALT) for salt, one in enumerate(patterns, 1)], "F")
        row_starts = np.arange(len(chosen) + 1) * len(patterns)
        entries = np.ones(len(slots), np.float32), slots, row_starts
        return sparse.csr_array(entries, shape=(len(chosen), _SLOTS))
