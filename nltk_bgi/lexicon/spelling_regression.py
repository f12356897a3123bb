"""Learning what spelling says of a word's class: a multinomial logistic regression."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.special import softmax

from nltk_bgi._types import Array
from nltk_bgi.lexicon.spelling import (
    TWIN_SHARE,
    UNIT,
    Spelling,
    feature_matrix,
    features_of,
    twins_of,
)

_MOST_FEATURES, _FEWEST_WORDS = 5000, 3
_MOST_EXAMPLES = 20_000
_PENALTY = 1.0
_STEPS, _MOMENTUM, _RATE = 25, 0.8, 0.35


class Speller:
    """The targets are soft, so scikit-learn would need a row for each word and each class."""

    def __init__(self, spellings: Sequence[str], counts: Array) -> None:
        listed, seen = [features_of(word) for word in spellings], np.flatnonzero(counts)
        tally = Counter(feature for word in seen.tolist() for feature in listed[word])
        common = tally.most_common(_MOST_FEATURES)
        self._features = [f for f, words in common if words >= _FEWEST_WORDS or not f]
        self._matrix = feature_matrix(listed, {f: n for n, f in enumerate(self._features)})
        self._examples = seen[:: -(-len(seen) // _MOST_EXAMPLES)]
        self._votes = counts[self._examples, None].astype(np.float32) ** -0.5  # Rare words lead.
        numbers = {spellings[word]: word for word in seen.tolist()}
        twins = (
            next((numbers[twin] for twin in twins_of(word) if twin in numbers), -1)
            for word in spellings
        )
        self._twin = np.fromiter(twins, np.int64, len(spellings))

    def fit(self, memberships: Array) -> Array:
        """Weights [feature, class], from each word's shares [word, class]."""
        matrix, targets = self._matrix[self._examples], memberships[self._examples]
        turned = matrix.T.tocsr()
        # Each weight steps by its own curvature, as it is where the model fits the targets.
        rate = _RATE / (turned @ (self._votes * targets) + _PENALTY + 0.01 * (turned @ self._votes))
        weights, speed = np.zeros((2, *rate.shape), np.float32)
        for _ in range(_STEPS):
            ahead = weights + _MOMENTUM * speed
            errors = self._votes * (targets - softmax(matrix @ ahead, 1))
            step = np.clip(rate * (turned @ errors - _PENALTY * ahead), -1, 1)
            speed = _MOMENTUM * speed + 0.5 * step
            weights += speed
        return weights

    def prior(self, weights: Array, memberships: Array) -> Array:
        """[word, class], by spelling and by the word's other case of letters."""
        prior, paired = softmax(self._matrix @ weights, 1), np.flatnonzero(self._twin >= 0)
        prior[paired] += TWIN_SHARE * (memberships[self._twin[paired]] - prior[paired])
        return prior

    def spelling(self, weights: Array, classes: list[str], shares: Array) -> Spelling:
        units = np.rint(weights / UNIT).astype(np.int64)
        return Spelling(self._features, classes, units, shares / shares.sum())
