"""scikit-learn's logistic regression, for examples as few as one and of a single class."""

import warnings
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from nltk_bgi._types import Array

_MOST_ITERATIONS = 100  # scikit-learn's default. Short of convergence, the ranking is still good.


@contextmanager
def quiet_fitting() -> Iterator[None]:
    """Hides scikit-learn's warnings of few examples and iterations, both of which are meant.

    Threads share the filters and undo each other's, so enter this before any of them starts.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        warnings.filterwarnings("ignore", "The number of unique classes")
        yield


class Classifier:
    """Classes may be anything hashable. ``C`` is the inverse of the L2 penalty."""

    def __init__(self, features: Any, targets: Sequence[Hashable], C: float) -> None:
        self.classes: list[Any] = [*dict.fromkeys(targets)]
        # A sparse column that no example has would get no weight, and only cost time.
        self._columns = np.unique(features.indices) if sparse.issparse(features) else slice(None)
        self._model = LogisticRegression(C=C, max_iter=_MOST_ITERATIONS)
        if len(self.classes) > 1:
            numbers = {target: number for number, target in enumerate(self.classes)}
            self._model.fit(features[:, self._columns], [numbers[one] for one in targets])

    def predict_proba(self, features: Any) -> Array:
        """[example, class]"""
        if len(self.classes) < 2 or not features.shape[0]:
            return np.ones((features.shape[0], len(self.classes)), np.float32)
        return self._model.predict_proba(features[:, self._columns]).astype(np.float32)

    def probability_of(self, target: Hashable, features: Any) -> Array:
        if target not in self.classes:
            return np.zeros(features.shape[0], np.float32)
        return self.predict_proba(features)[:, self.classes.index(target)]

    def predict(self, features: Any) -> list[Any]:
        return [self.classes[number] for number in self.predict_proba(features).argmax(1).tolist()]
