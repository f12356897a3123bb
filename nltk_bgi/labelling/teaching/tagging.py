"""The teacher's tags for all the text, from those of the given trees."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.labelling.teaching.analyses import BARE
from nltk_bgi.labelling.teaching.base_view import View
from nltk_bgi.labelling.teaching.classifier import Classifier
from nltk_bgi.labelling.teaching.vectors import Vectors, neighbours
from nltk_bgi.lexicon.spelling import feature_matrix, features_of

_STRENGTH = 15.0
_CONTEXT, _ENDING, _SPELLING, _BESIDE = 0.4, 0.7, 0.5, 0.3  # Beside the word's own vector.
_FOREIGN = 1e-3  # The factor for a tag that only marks have, on a word, and the other way round.


def tag_chances(
    view: View, spellings: Sequence[str], vectors: Vectors, known: Sequence[str | None]
) -> tuple[list[str], Array]:
    """The tags, and [token, tag]. ``known`` has those of the first tokens."""
    tokens, shown = view.forms.tokens, [n for n, tag in enumerate(known) if tag is not None]
    if not shown:
        return [BARE], np.ones((len(tokens), 1), np.float32)
    listed = [[*features_of(word)[1:], "=" + word.lower()] for word in spellings]
    met = dict.fromkeys(feature for form in tokens[shown].tolist() for feature in listed[form])
    spelt = feature_matrix(listed, {feature: number for number, feature in enumerate(met)})
    beside = (_BESIDE * neighbours(view.forms, step) @ vectors.word for step in (-1, 1))
    dense = np.hstack(
        [vectors.word, _CONTEXT * vectors.in_context, _ENDING * vectors.ending, *beside]
    )
    features = sparse.hstack(
        [sparse.csr_array(dense), _SPELLING * spelt[tokens]], "csr", np.float32
    )
    model = Classifier(features[shown], [known[place] for place in shown], _STRENGTH)
    met_on = np.full((2, len(model.answers)), _FOREIGN, np.float32)
    spelt_out = np.array([any(map(str.isalnum, word)) for word in spellings])[tokens] & view.is_word
    for place in shown:
        met_on[int(spelt_out[place]), model.answers.index(known[place])] = 1
    chances = model.chances(features) * met_on[spelt_out.astype(int)]
    names = model.answers
    if view.is_word[shown].all():  # No mark has a tag to follow, so marks stay bare.
        names, chances = [*names, BARE], np.c_[chances * view.is_word[:, None], ~view.is_word]
    return names, chances / chances.sum(1, keepdims=True)
