"""What the teacher knows of an arc between two tokens."""

from collections.abc import Sequence

import numpy as np
from sklearn.cluster import MiniBatchKMeans
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.arcs.endings import endings_of
from nltk_bgi.arcs.pairs import Pairs
from nltk_bgi.arcs.templates import MOST_TAGS, TokenDescriptions, arc_features, span_codes
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.labelling.annotation_vectors import AnnotationVectors
from nltk_bgi.labelling.span_posteriors import SpanPosteriors, span_index
from nltk_bgi.labelling.teaching.teacher.span_features import PosteriorFeatures
from nltk_bgi.labelling.vectors import Vectors, neighbours
from nltk_bgi.lexicon.spelling import feature_matrix

_CLUSTERS = 24, 80  # Of word vectors: about as fine as a tag set, and as one with inflections.
# Dense columns for each of two tokens, and for their neighbours. More slow the forests.
_TAGS, _WORD_AXES, _INFLECTIONS, _NEIGHBOURS_TAGS = 18, 16, 32, 10
_PAIRED_TAGS, _PAIRED_AXES = 14, 10  # Each of one token's is multiplied by each of the other's.


def _summed(vectors: Vectors) -> Array:
    return normalize(vectors.word + vectors.in_context + vectors.ending)


def _products(first: Array, second: Array) -> Array:
    """[row, each column of the first by each of the second]"""
    return (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)


def token_clusters(vectors: Vectors, seed: int) -> Array:
    """[token, coarse or fine]"""
    rows = _summed(vectors)
    n_distinct = len(np.unique(rows[:2000].round(2), axis=0))
    models = (MiniBatchKMeans(min(n, n_distinct), n_init=1, random_state=seed) for n in _CLUSTERS)
    return np.transpose([model.fit_predict(rows) for model in models])


def _inflection_vectors(
    text: SpanPosteriors, annotation: AnnotationVectors | None, endings: Sequence[str]
) -> Array:
    """[token, feature]: those of its annotation, and then its endings."""
    columns = {ending: column for column, ending in enumerate(endings)}
    by_form = feature_matrix([*map(endings_of, text.spellings)], columns)
    blocks = [annotation.grammatical[:, annotation.inflections]] if annotation else []
    return np.hstack([*blocks, by_form[text.forms.tokens].toarray()])[:, :_INFLECTIONS]


class TeachersArcFeatures:
    """``hashed`` is for the sparse models, and ``dense`` for the forests and regressions."""

    def __init__(
        self,
        text: SpanPosteriors,
        vectors: Vectors,
        annotation: AnnotationVectors | None,
        tag_probabilities: Array,
        clusters: Array,
        endings: Sequence[str],
    ) -> None:
        self._text, self.pairs = text, Pairs(text.forms.ptr)
        self._base, self._words_before = PosteriorFeatures(text), offsets(text.is_word)
        self._vectors = _summed(vectors)
        commonest_first = tag_probabilities[:, np.argsort(-tag_probabilities.sum(0), kind="stable")]
        self._tags = commonest_first[:, :_TAGS]
        self._tags_before = np.vstack([np.zeros(self._tags.shape[1]), self._tags.cumsum(0, float)])
        self._inflections = _inflection_vectors(text, annotation, endings)
        beside = [
            neighbours(text.forms, step) @ self._tags[:, :_NEIGHBOURS_TAGS] for step in (-1, 1)
        ]
        self._tokens = np.hstack(
            [self._tags, self._vectors[:, :_WORD_AXES], self._inflections, *beside],
            dtype=np.float32,
        )

        words = [text.spellings[form] for form in text.forms.tokens.tolist()]
        tokens = TokenDescriptions(
            text.forms.ptr,
            words,
            np.minimum(commonest_first.argmax(1) + 1, MOST_TAGS) * text.is_word,
            clusters[: len(words)],
            annotation.likeliest_signatures() if annotation else [()] * len(words),
        )
        spans = self._covering_spans(self.pairs.dependents, self.pairs.heads)
        codes = span_codes(self._base.posteriors[spans], self._base.crossing[spans])
        of_annotation = annotation.inflection_names if annotation else []
        self.hashed = arc_features(tokens, [*of_annotation, *endings], codes)

    def _covering_spans(self, dependents: Array, heads: Array) -> Array:
        """The span of the words from one token to the other."""
        text, words_before = self._text, self._words_before
        sentence = np.repeat(np.arange(text.forms.size), text.forms.lengths)[dependents]
        left, right = np.minimum(dependents, heads), np.maximum(dependents, heads)
        n_words = text.spans.lengths[sentence]
        start = np.minimum(words_before[left] - text.word_ptr[sentence], n_words - 1)
        width = np.clip(words_before[right + 1] - words_before[left], 1, n_words - start)
        return text.spans.ptr[sentence] + span_index(start, width, n_words)

    def _place(self, tokens: Array) -> list[Array]:
        """In its sentence, and among the base's phrases."""
        position = tokens - self.pairs.first_token[tokens]
        words = np.minimum(self._words_before[tokens], self._words_before[-1] - 1)
        starting, ending = self._base.starting[words], self._base.ending[words]
        to_end = self.pairs.n_heads[tokens] - 1 - position
        return [np.log1p(position), np.log1p(to_end), starting + ending, starting - ending]

    def dense(self, chosen: Array) -> Array:
        """[pair, feature]"""
        dependents, heads = self.pairs.dependents[chosen], self.pairs.heads[chosen]
        left, right = np.minimum(dependents, heads), np.maximum(dependents, heads)
        direction, has_head = np.sign(heads - dependents), (heads != dependents)[:, None]
        distance, spans = np.log1p(right - left), self._covering_spans(dependents, heads)
        between = self._tags_before[right] - self._tags_before[np.minimum(left + 1, right)]
        agreement = self._inflections[dependents] * self._inflections[heads] * has_head
        similarity = (self._vectors[dependents] * self._vectors[heads] * has_head).sum(1)
        columns = [
            *(has_head, direction, direction * distance, distance, right - left == 1),
            self._base.posteriors[spans],
            np.sqrt(self._base.crossing[spans].clip(0)),
            *self._place(dependents),
            *self._place(heads),
            np.log1p(between),
            *(np.log1p((between * self._tags[end]).sum(1)) for end in (dependents, heads)),
            *(similarity, agreement, agreement.sum(1) / 3),
            self._tokens[dependents],
            self._tokens[heads] * has_head,
        ]
        return np.hstack([column.reshape(len(chosen), -1) for column in columns], dtype=np.float32)

    def with_products(self, chosen: Array, dense: Array) -> Array:
        """[pair, feature]: their ``dense`` rows, with conjunctions that a forest would find."""
        dependents, heads = self.pairs.dependents[chosen], self.pairs.heads[chosen]
        offset = heads - dependents
        kinds = np.array([offset != 0, np.sign(offset), offset == 0], np.float32).T
        reach = np.array([offset == 1, offset == -1, np.log1p(abs(offset)) / 2], np.float32).T
        ends = [rows[end] for end in (dependents, heads) for rows in (self._tags, self._vectors)]
        paired = [
            _products(rows[dependents], rows[heads])
            for rows in (self._tags[:, :_PAIRED_TAGS], self._vectors[:, :_PAIRED_AXES])
        ]
        blocks = (kinds, dense), (reach, np.hstack(ends)), (kinds[:, :2], np.hstack(paired))
        return np.hstack([_products(*block) for block in blocks], dtype=np.float32)
