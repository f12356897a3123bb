"""Learning what spelling says of a word's class: a multinomial logistic regression.

The targets are soft, so scikit-learn would need a row for each word and each class. This is a few
steps of gradient ascent with Nesterov momentum instead.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.special import softmax

from nltk_bgi._types import Array
from nltk_bgi.lexicon.spelling import (
    CASE_VARIANT_SHARE,
    WEIGHT_UNIT,
    Spelling,
    case_variants,
    feature_matrix,
    features_of,
)

_MOST_FEATURES = 5000  # Each adds a weight for every class to the saved model.
_FEWEST_WORDS = 3  # A feature of fewer would only remember them.
_MOST_EXAMPLES = 20_000  # Bounds the time of a fit, of which training makes many.
_L2_PENALTY = 1.0  # A standard normal prior on each weight.
# More steps come nearer the optimum, but cost time in every fit; longer ones can overshoot.
_STEPS, _MOMENTUM, _LEARNING_RATE = 25, 0.8, 0.35
_LEAST_PROBABILITY = 0.01  # Keeps the steps short for a class that a feature's words never have.
_NO_VARIANT = -1


def softmax_regression(matrix: sparse.csr_array, targets: Array, example_weights: Array) -> Array:
    """Weights [feature, class], from [example, feature], [example, class] and [example, 1]."""
    transposed = matrix.T.tocsr()
    # Each weight's step is scaled by about its curvature where the model fits the targets.
    curvature = (
        transposed @ (example_weights * targets)
        + _L2_PENALTY
        + _LEAST_PROBABILITY * (transposed @ example_weights)
    )
    rates = _LEARNING_RATE / curvature
    weights, velocity = np.zeros((2, *rates.shape), np.float32)
    for _ in range(_STEPS):
        lookahead = weights + _MOMENTUM * velocity
        errors = example_weights * (targets - softmax(matrix @ lookahead, 1))
        gradient = transposed @ errors - _L2_PENALTY * lookahead
        velocity = _MOMENTUM * velocity + 0.5 * np.clip(rates * gradient, -1, 1)
        weights += velocity
    return weights


class Speller:
    """The regression for one list of words: their ``spellings``, and ``counts`` in training."""

    def __init__(self, spellings: Sequence[str], counts: Array) -> None:
        features, seen = [features_of(word) for word in spellings], np.flatnonzero(counts)
        words_with = Counter(feature for word in seen.tolist() for feature in features[word])
        self._features = [
            feature
            for feature, n_words in words_with.most_common(_MOST_FEATURES)
            if n_words >= _FEWEST_WORDS or feature == ""  # The intercept always stays.
        ]
        columns = {feature: column for column, feature in enumerate(self._features)}
        self._matrix = feature_matrix(features, columns)

        self._examples = seen[:: math.ceil(len(seen) / _MOST_EXAMPLES)]
        # Rare words lead, since they are most like new ones.
        self._example_weights = counts[self._examples, None].astype(np.float32) ** -0.5

        numbers = {spellings[word]: word for word in seen.tolist()}
        variants = (
            next((numbers[other] for other in case_variants(word) if other in numbers), _NO_VARIANT)
            for word in spellings
        )
        self._variant_of = np.fromiter(variants, np.int64, len(spellings))

    def fit(self, memberships: Array) -> Array:
        """Weights [feature, class], from each word's shares [word, class]."""
        matrix, targets = self._matrix[self._examples], memberships[self._examples]
        return softmax_regression(matrix, targets, self._example_weights)

    def prior(self, weights: Array, memberships: Array) -> Array:
        """[word, class]: P(class | spelling), mixed with the memberships of a case variant."""
        prior = softmax(self._matrix @ weights, 1)
        paired = np.flatnonzero(self._variant_of != _NO_VARIANT)
        of_variants = memberships[self._variant_of[paired]]
        prior[paired] += CASE_VARIANT_SHARE * (of_variants - prior[paired])
        return prior

    def spelling(self, weights: Array, classes: list[str], shares: Array) -> Spelling:
        """The model as it is saved. ``shares`` [class] is how often each takes an unknown word."""
        units = np.rint(weights / WEIGHT_UNIT).astype(np.int64)
        return Spelling(self._features, classes, units, shares / shares.sum())
