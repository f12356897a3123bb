"""A text's annotation as vectors for the teacher. What a sentence lacks is imputed."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.arcs.endings import MOST_INFLECTIONS
from nltk_bgi.fitting.data import Signatures
from nltk_bgi.labelling.span_posteriors import SpanPosteriors
from nltk_bgi.labelling.vectors import endings, numbered, one_hot
from nltk_bgi.lexicon.annotation_features import (
    LAYERS,
    TAG,
    Signature,
    is_lexical,
    layer_of,
)
from nltk_bgi.lexicon.spelling import feature_matrix

_MOST_GRAMMATICAL = 160  # Features. Rarer ones are seldom in a few trees at all.
_PRIOR_COUNT = 0.5  # How many of a word's tokens the mean of its ending is worth.


class AnnotationVectors(NamedTuple):
    names: list[str]  # Of the grammatical features, the commonest first.
    grammatical: Array  # [token, feature]: 0 or 1, or its mean for such a word if not annotated.
    stem_profiles: Array  # [token, feature]: the mean of those over the uses of its stem.
    lexical: sparse.csr_array  # [token, lemma or stem]
    signatures: list[Signature]  # [token]
    has_trees_tags: bool

    @property
    def inflections(self) -> Array:
        """The columns that say more than a tagger of the trees' tags does."""
        is_trees_tag = [self.has_trees_tags and layer_of(name) == TAG for name in self.names]
        return np.flatnonzero(np.logical_not(is_trees_tag))[:MOST_INFLECTIONS]

    @property
    def inflection_names(self) -> list[str]:
        return [self.names[column] for column in self.inflections]

    def first(self, n_tokens: int) -> "AnnotationVectors":
        return self._replace(
            grammatical=self.grammatical[:n_tokens],
            stem_profiles=self.stem_profiles[:n_tokens],
            lexical=self.lexical[:n_tokens],
            signatures=self.signatures[:n_tokens],
        )

    def likeliest_signatures(self) -> list[Signature]:
        """[token]: its own, or for a plain word the features that it more likely has than not."""
        return [
            signature or tuple(self.names[column] for column in np.flatnonzero(row > 0.5))
            for signature, row in zip(self.signatures, self.grammatical, strict=True)
        ]


def _group_means(groups: sparse.csr_array, values: Array, is_known: Array, prior: Array) -> Array:
    """[token, feature]: the mean of the known ``values`` in its group, smoothed to the prior."""
    known = groups.multiply(is_known[:, None]).T.tocsr()
    sums, counts = groups @ (known @ values), groups @ known.sum(1)
    return (sums + _PRIOR_COUNT * prior) / (counts[:, None] + _PRIOR_COUNT)


def _imputed(text: SpanPosteriors, values: Array) -> Array:
    """One layer's features. A sentence with none of them gets each word's usual ones."""
    in_sentence = np.add.reduceat(values.sum(1), text.forms.ptr[:-1]) > 0
    is_known = np.repeat(in_sentence, text.forms.lengths)
    if is_known.all() or not is_known.any():
        return values
    means = values[is_known].mean(0)
    words = one_hot(numbered([word.lower() for word in text.spellings])[text.forms.tokens])
    for groups in endings(text, 1), endings(text, 2), endings(text, 3), endings(text, 4), words:
        means = _group_means(groups, values, is_known, means)
    return np.where(is_known[:, None], values, means)


def annotation_vectors(
    text: SpanPosteriors, signatures: Signatures, sentences: Array
) -> AnnotationVectors:
    """``sentences`` are the numbers of the text's among the training sentences."""
    by_token = signatures.train.take(sentences).tokens
    all_names = [*dict.fromkeys(name for signature in signatures.features for name in signature)]
    columns = {name: column for column, name in enumerate(all_names)}
    matrix = feature_matrix(signatures.features, columns)[by_token].tocsc()
    is_word_identity, uses = np.array([*map(is_lexical, all_names)], bool), matrix.sum(0)
    commonest = np.argsort(-uses, kind="stable")
    kept = commonest[~is_word_identity[commonest] & (uses[commonest] > 0)][:_MOST_GRAMMATICAL]
    names, grammatical = [all_names[column] for column in kept], matrix[:, kept].toarray()
    for layer in LAYERS:
        in_layer = np.array([layer_of(name) == layer for name in names], bool)
        grammatical[:, in_layer] = _imputed(text, grammatical[:, in_layer])

    lexical = matrix[:, np.flatnonzero(is_word_identity)].tocsr()
    profiles = grammatical
    if lexical.nnz:
        of_stems = normalize(lexical, "l1") @ (normalize(lexical.T, "l1") @ grammatical)
        profiles = np.where(lexical.sum(1)[:, None] > 0, of_stems, grammatical)
    return AnnotationVectors(
        names,
        grammatical,
        profiles.astype(np.float32),
        lexical,
        [signatures.features[number] for number in by_token.tolist()],
        signatures.has_trees_tags,
    )
