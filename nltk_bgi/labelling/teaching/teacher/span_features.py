"""What the teacher knows of a span of words. Each feature is scaled to lie near -1 to 1."""

from typing import NamedTuple

import numpy as np
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import is_closing, is_opening, is_stop
from nltk_bgi.grammar.tree_building.minimum_risk import crossing_mass
from nltk_bgi.guides.segments import Segments, function_word_score
from nltk_bgi.guides.suffixes import suffix_cues
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.labelling.annotation_vectors import AnnotationVectors
from nltk_bgi.labelling.span_posteriors import SpanPosteriors, span_index
from nltk_bgi.labelling.teaching.teacher.tag_patterns import (
    TagConjunctions,
    pattern_ratios,
    refined_tags,
    tag_vectors,
)
from nltk_bgi.labelling.vectors import Vectors, numbered, symbol_vectors

_LEAST_PROBABILITY = 1e-3  # Keeps a logit finite.
# Of each of four words in and around a span. More would slow the regressions, and overfit them.
_WORD_AXES, _MOST_TAGS = 16, 24
# How many of a word's inflections count, and the scales of those and of its tag's vector. They did
# best on held-out trees.
_MOST_INFLECTIONS, _INFLECTION_SCALE, _TAG_VECTOR_SCALE = 32, 0.7, 1.5
_MOVED_EDGES = (-1, 0), (1, 0), (0, -1), (0, 1), (-2, 0), (0, 2)  # The spans most like this one.


class GroupScales(NamedTuple):
    """Of the groups of features. From few examples, a regression relies on the larger ones."""

    posteriors: float  # The base's, of this span and of those around it.
    shape: float  # Its width, the punctuation, and how the words at its edges go together.
    symbols: float
    edges: float  # Its first word and its last.
    outside: float  # The words beside it.
    inside: float  # The tags between its edges.


# Chosen on held-out trees. The base's posteriors say where phrases are, but little of their labels.
FOR_BRACKETING = GroupScales(0.6, 1, 1.3, 1, 1, 0.8)
FOR_LABELLING = GroupScales(0.3, 0.3, 1.5, 1, 0.6, 1)


def _logit(probabilities: Array) -> Array:
    against = np.maximum(1 - probabilities, 0)
    return np.log((probabilities + _LEAST_PROBABILITY) / (against + _LEAST_PROBABILITY)) / 4


def punctuation_around(text: SpanPosteriors) -> tuple[Array, Array]:
    """[word, kind], for the gap before each word and for that after it.

    The kinds are opening, closing, a stop, any other punctuation, and the sentence's edge.
    """
    tests = is_opening, is_closing, is_stop
    kinds = np.array([[test(word) for test in tests] for word in text.spellings])[text.forms.tokens]
    kinds = np.c_[kinds, ~kinds.any(1)] & ~text.is_word[:, None]
    running = np.vstack([np.zeros(kinds.shape[1]), kinds.cumsum(0)])
    tokens, first_words, last_words = text.word_tokens, text.word_ptr[:-1], text.word_ptr[1:] - 1
    gap_starts, gap_ends = np.r_[0, tokens[:-1] + 1], np.r_[tokens[1:], 0]
    gap_starts[first_words], gap_ends[last_words] = text.forms.ptr[:-1], text.forms.ptr[1:]
    words = np.arange(len(tokens))
    before = np.c_[running[tokens] > running[gap_starts], np.isin(words, first_words)]
    after = np.c_[running[gap_ends] > running[tokens + 1], np.isin(words, last_words)]
    return before, after


class PosteriorFeatures:
    """The base's posterior for each span, and what follows from those of the spans around it."""

    def __init__(self, text: SpanPosteriors) -> None:
        self._spans = spans = text.spans
        self._sentence, (self._first, self._last) = spans.sentence, text.edge_words
        self.posteriors = spans.weight * (spans.width > 1)
        self._in_consensus = in_best_trees(spans, self.posteriors) & (spans.width > 1)
        # [word]: the expected number of phrases that start at it, that end at it, and that go on.
        self.starting = np.bincount(self._first, self.posteriors)
        self.ending = np.bincount(self._last, self.posteriors)
        self._depth_after = np.cumsum(self.starting - self.ending)
        self.crossing = np.zeros(len(spans.start), np.float32)
        ends = spans.start + spans.width
        for at in map(slice, spans.ptr[:-1], spans.ptr[1:]):
            self.crossing[at] = crossing_mass(spans.start[at], ends[at], self.posteriors[at])

    def of(self, chosen: Array) -> list[Array]:
        spans, sentence = self._spans, self._sentence[chosen]
        start, width, length = spans.start[chosen], spans.width[chosen], spans.lengths[sentence]
        first, last, posterior = self._first[chosen], self._last[chosen], self.posteriors[chosen]
        crossing = np.sqrt(self.crossing[chosen].clip(0))
        columns = [posterior, _logit(posterior), self._in_consensus[chosen], crossing]

        for left, right in _MOVED_EDGES:
            new_start, new_width = start + left, width - left + right
            exists = (new_start >= 0) & (new_width > 0) & (new_start + new_width <= length)
            moved = spans.ptr[sentence] + span_index(new_start, new_width, length)
            columns.append(np.sqrt(self.posteriors[moved * exists] * exists))

        has_before, has_after = start > 0, start + width < length
        before, after = first - 1, (last + 1) % len(self._depth_after)
        for words, exists in (first, 1), (last, 1), (before, has_before), (after, has_after):
            columns += [np.sqrt(mass[words] * exists) for mass in (self.starting, self.ending)]

        # A phrase lies deeper just inside each of its edges than just outside.
        depth = self._depth_after
        steps = depth[first] - depth[before] * has_before, depth[last - 1] - depth[last] * has_after
        return columns + [np.tanh(step / 2) * (width > 1) for step in steps]


class TextStatistics(NamedTuple):
    """What takes the whole text to know. It holds for any of its first sentences too."""

    word_vectors: Array  # [word, axis]
    frequency: Array  # [word]: how much it is like a function word.
    suffix_cues: Array  # [word, cue], of the gap after it.
    symbol_vectors: Array  # [symbol of the base, axis]
    tags: Array  # [token, tag or refined tag]
    # Without annotation, tags are too unsure, and these have no columns.
    tag_vectors: Array  # [word, axis]
    pattern_ratios: Array  # [span, pattern]

    @classmethod
    def of(
        cls, text: SpanPosteriors, vectors: Vectors, tags: Array, are_sure: bool
    ) -> "TextStatistics":
        """``tags`` is [token]. They ``are_sure`` if the text is annotated."""
        tokens, lower = text.word_tokens, [word.lower() for word in text.spellings]
        words = numbered(lower)[text.forms.tokens[tokens]]
        opens_segment, closes_segment = np.array(punctuation_around(text)).sum(2) > 0
        segments = Segments(
            sorted({*lower}), words[:0], words, text.word_ptr, opens_segment, closes_segment
        )
        word_vectors = normalize(vectors.word + vectors.in_context)[tokens]
        return cls(
            word_vectors,
            function_word_score(segments.counts[words] / len(words)),
            np.transpose(suffix_cues(segments)),
            symbol_vectors(text, word_vectors),
            np.c_[tags, refined_tags(text, tags)],
            tag_vectors(text, tags)[tokens] if are_sure else np.zeros((len(tokens), 0)),
            pattern_ratios(text, tags) if are_sure else np.zeros((len(text.spans.start), 0)),
        )


class SpanFeatures:
    def __init__(
        self,
        text: SpanPosteriors,
        statistics: TextStatistics,
        annotation: AnnotationVectors | None,
        tag_probabilities: Array,
    ) -> None:
        """``tag_probabilities`` is [token, tag]."""
        self._text, (self._first, self._last) = text, text.edge_words
        self._sentence_lengths = np.repeat(text.spans.lengths, text.spans.sizes)
        self._base, self._statistics = PosteriorFeatures(text), statistics
        self._before, self._after = punctuation_around(text)
        self.spans = text.spans
        self.conjunctions = TagConjunctions(text, statistics.tags)
        self._cuts_before = offsets(self._after.sum(1) > 0)

        tokens, words = text.word_tokens, slice(len(text.word_tokens))
        commonest_tags = np.argsort(-tag_probabilities[tokens].sum(0), kind="stable")[:_MOST_TAGS]
        tags = tag_probabilities[tokens][:, commonest_tags]
        self._tags_before = np.vstack([np.zeros(len(commonest_tags)), tags.cumsum(0, float)])
        is_capitalised = np.array([word[:1].isupper() for word in text.spellings])
        columns = [
            statistics.word_vectors[words, :_WORD_AXES],
            tags,
            statistics.frequency[words],
            is_capitalised[text.forms.tokens[tokens]],
            _TAG_VECTOR_SCALE * statistics.tag_vectors[words],
        ]
        if annotation:
            inflections = annotation.inflections[:_MOST_INFLECTIONS]
            columns.append(_INFLECTION_SCALE * annotation.grammatical[tokens][:, inflections])
        self._words = np.column_stack(columns).astype(np.float32)

    def _shape(self, chosen: Array) -> list[Array]:
        first, last, width = self._first[chosen], self._last[chosen], self._text.spans.width[chosen]
        before, after = self._before[first], self._after[last]
        inner_cuts = self._cuts_before[last] - self._cuts_before[first]
        statistics = self._statistics
        is_between_cuts = np.asarray(before.any(1) & after.any(1))
        return [
            *(width == size for size in (1, 2, 3)),
            np.log(width) / 2,
            width / self._sentence_lengths[chosen],
            before,
            after,
            np.log1p(inner_cuts),
            is_between_cuts,
            (inner_cuts > 0) & ~is_between_cuts,
            *(statistics.suffix_cues[word] / 2 for word in (first - 1, first, last - 1, last)),
            statistics.pattern_ratios[chosen],
        ]

    def of(self, chosen: Array, scales: GroupScales = FOR_BRACKETING) -> Array:
        """[span, feature]"""
        first, last, symbols = self._first[chosen], self._last[chosen], self._text.symbols[chosen]
        mean_symbol = symbols @ self._statistics.symbol_vectors / (symbols.sum(1)[:, None] + 0.05)
        opens_sentence, closes_sentence = self._before[first, -1:], self._after[last, -1:]
        previous_word = self._words[first - 1] * ~opens_sentence
        next_word = self._words[(last + 1) % len(self._words)] * ~closes_sentence
        inner_tags = self._tags_before[last] - self._tags_before[np.minimum(first + 1, last)]
        groups = (
            self._base.of(chosen),
            self._shape(chosen),
            [mean_symbol],
            [self._words[first], self._words[last]],
            [previous_word, next_word],
            [inner_tags.clip(0, 1)],
        )
        blocks = [
            [block if block.ndim > 1 else block[:, None] for block in group] for group in groups
        ]
        features = np.hstack([block for group in blocks for block in group], dtype=np.float32)
        group_sizes = [sum(block.shape[1] for block in group) for group in blocks]
        features *= np.repeat(scales, group_sizes).astype(np.float32)
        return features
