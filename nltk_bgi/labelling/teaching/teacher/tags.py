"""The teacher's tagger: a logistic regression on a token's vectors and spelling."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.labelling.analyses import BARE
from nltk_bgi.labelling.span_posteriors import SpanPosteriors
from nltk_bgi.labelling.teaching.teacher.classifier import Classifier
from nltk_bgi.labelling.vectors import Vectors, neighbours
from nltk_bgi.lexicon.spelling import feature_matrix, features_of

_C = 15.0  # A weak penalty, since the vectors are of length one and tags are nearly separable.
# The scale of each kind of feature, beside the word's own vector. Under an L2 penalty a smaller
# scale is a firmer prior. These did best on held-out trees.
_IN_CONTEXT_SCALE, _ENDING_SCALE, _SPELLING_SCALE, _NEIGHBOUR_SCALE = 0.4, 0.7, 0.5, 0.3
# The factor for a punctuation tag on a word, and the other way round. A regression on few examples
# is too unsure to rule that out itself.
_MISPLACED_TAG_FACTOR = 1e-3


def _features(text: SpanPosteriors, vectors: Vectors, gold_tokens: list[int]) -> sparse.csr_array:
    """[token, feature]"""
    forms = text.forms.tokens
    by_form = [[*features_of(word)[1:], "=" + word.lower()] for word in text.spellings]
    in_gold = dict.fromkeys(name for form in forms[gold_tokens].tolist() for name in by_form[form])
    spelling = feature_matrix(by_form, {name: column for column, name in enumerate(in_gold)})
    dense = [vectors.word, _IN_CONTEXT_SCALE * vectors.in_context, _ENDING_SCALE * vectors.ending]
    dense += [_NEIGHBOUR_SCALE * neighbours(text.forms, step) @ vectors.word for step in (-1, 1)]
    blocks = [sparse.csr_array(np.hstack(dense)), _SPELLING_SCALE * spelling[forms]]
    return sparse.hstack(blocks, "csr", np.float32)


def tag_probabilities(
    text: SpanPosteriors, vectors: Vectors, gold_tags: Mapping[int, str]
) -> tuple[list[str], Array]:
    """The tags, and [token, tag] for the whole text. ``gold_tags`` is by token."""
    if not (gold_tokens := [*gold_tags]):
        return [BARE], np.ones((len(text.is_word), 1), np.float32)
    features = _features(text, vectors, gold_tokens)
    model = Classifier(features[gold_tokens], [*gold_tags.values()], _C)
    names = model.classes

    has_letters = np.array([any(map(str.isalnum, word)) for word in text.spellings])
    kind = (has_letters[text.forms.tokens] & text.is_word).astype(
        int
    )  # 0 for a sign, 1 for a word.
    factors = np.full((2, len(names)), _MISPLACED_TAG_FACTOR, np.float32)
    for token, tag in gold_tags.items():
        factors[kind[token], names.index(tag)] = 1
    probabilities = model.predict_proba(features) * factors[kind]

    if text.is_word[gold_tokens].all():  # No punctuation has a tag to follow, so it stays bare.
        names = [*names, BARE]
        probabilities = np.c_[probabilities * text.is_word[:, None], ~text.is_word]
    return names, probabilities / probabilities.sum(1, keepdims=True)
