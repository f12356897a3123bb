"""The teacher's tagger: a logistic regression on a token's vectors and spelling."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.labelling.analyses import BARE
from nltk_bgi.labelling.annotation_vectors import AnnotationVectors
from nltk_bgi.labelling.span_posteriors import SpanPosteriors
from nltk_bgi.labelling.teaching.teacher.classifier import Classifier
from nltk_bgi.labelling.vectors import Vectors, neighbours
from nltk_bgi.lexicon.annotation_features import tag_in
from nltk_bgi.lexicon.spelling import feature_matrix, features_of

_C = 15.0  # A weak penalty, since the vectors are of length one and tags are nearly separable.
# The scale of each kind of feature, beside the word's own vector. Under an L2 penalty a smaller
# scale is a firmer prior. These did best on held-out trees.
_IN_CONTEXT_SCALE, _ENDING_SCALE, _SPELLING_SCALE, _NEIGHBOUR_SCALE = 0.4, 1.2, 0.5, 0.3
_STEM_SCALE = 3.0  # Its vector is a mean, and so is short.
# A stem's profile tells a verb from a noun even where the token itself is bare.
_ANNOTATION_SCALE, _PROFILE_SCALE, _NEIGHBOURS_ANNOTATION_SCALE = 0.7, 1.0, 0.1
# The factor for a punctuation tag on a word, and the other way round. A regression on few examples
# is too unsure to rule that out itself.
_MISPLACED_TAG_FACTOR = 1e-3
_LEAST_PROBABILITY = 1e-3  # Of the corpus's own tag, however sure the regression is of another.


def _features(
    text: SpanPosteriors,
    vectors: Vectors,
    annotation: AnnotationVectors | None,
    gold_tokens: list[int],
) -> sparse.csr_array:
    """[token, feature]"""
    forms = text.forms.tokens
    by_form = [[*features_of(word)[1:], "=" + word.lower()] for word in text.spellings]
    in_gold = dict.fromkeys(name for form in forms[gold_tokens].tolist() for name in by_form[form])
    spelling = feature_matrix(by_form, {name: column for column, name in enumerate(in_gold)})
    dense = [vectors.word, _IN_CONTEXT_SCALE * vectors.in_context, _ENDING_SCALE * vectors.ending]
    dense += [_STEM_SCALE * vectors.stem, vectors.usage]
    dense += [_NEIGHBOUR_SCALE * neighbours(text.forms, step) @ vectors.word for step in (-1, 1)]
    blocks = [sparse.csr_array(np.hstack(dense)), _SPELLING_SCALE * spelling[forms]]
    if annotation:
        grammatical = sparse.csr_array(annotation.grammatical)
        blocks += [_ANNOTATION_SCALE * grammatical, _ANNOTATION_SCALE * annotation.lexical]
        blocks += [_PROFILE_SCALE * sparse.csr_array(annotation.stem_profiles)]
        for step in -1, 1:
            blocks.append(_NEIGHBOURS_ANNOTATION_SCALE * neighbours(text.forms, step) @ grammatical)
    return sparse.hstack(blocks, "csr", np.float32)


def _given_the_corpus_tags(
    names: list[str],
    probabilities: Array,
    corpus_tags: list[str | None],
    gold_tags: Mapping[int, str],
) -> tuple[list[str], Array]:
    """The corpus's tag is right as often as it is in the gold trees, and else any other.

    A tag that no tree has is taken as it is.
    """
    all_names = [*dict.fromkeys([*names, *filter(None, corpus_tags)])]
    columns = {name: column for column, name in enumerate(all_names)}
    tokens = np.flatnonzero([tag is not None for tag in corpus_tags])
    observed = np.array([columns[tag] for tag in corpus_tags if tag is not None], int)
    is_wrong = [corpus_tags[at] != tag for at, tag in gold_tags.items() if corpus_tags[at]]
    error_rate = float(np.mean(is_wrong)) if is_wrong else 0.0
    joint = np.zeros((len(probabilities), len(all_names)), np.float32)
    joint[:, : len(names)] = probabilities
    of_observed = np.where(observed < len(names), joint[tokens, observed] + _LEAST_PROBABILITY, 1)
    joint[tokens] *= error_rate / len(all_names)
    joint[tokens, observed] = (1 - error_rate) * of_observed
    return all_names, joint / joint.sum(1, keepdims=True)


def tag_probabilities(
    text: SpanPosteriors,
    vectors: Vectors,
    annotation: AnnotationVectors | None,
    gold_tags: Mapping[int, str],
) -> tuple[list[str], Array]:
    """The tags, and [token, tag] for the whole text. ``gold_tags`` is by token."""
    if not (gold_tokens := [*gold_tags]):
        return [BARE], np.ones((len(text.is_word), 1), np.float32)
    features = _features(text, vectors, annotation, gold_tokens)
    model = Classifier(features[gold_tokens], [*gold_tags.values()], _C)
    names = model.classes

    has_letters = np.array([any(map(str.isalnum, word)) for word in text.spellings])
    kind = (has_letters[text.forms.tokens] & text.is_word).astype(int)  # A sign's is 0.
    factors = np.full((2, len(names)), _MISPLACED_TAG_FACTOR, np.float32)
    for token, tag in gold_tags.items():
        factors[kind[token], names.index(tag)] = 1
    probabilities = model.predict_proba(features) * factors[kind]

    if text.is_word[gold_tokens].all():  # No punctuation has a tag to follow, so it stays bare.
        names = [*names, BARE]
        probabilities = np.c_[probabilities * text.is_word[:, None], ~text.is_word]
    probabilities /= probabilities.sum(1, keepdims=True)
    if annotation and annotation.has_trees_tags:
        return _given_the_corpus_tags(
            names, probabilities, [*map(tag_in, annotation.signatures)], gold_tags
        )
    return names, probabilities
