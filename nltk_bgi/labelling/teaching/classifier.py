"""scikit-learn's logistic regression, for examples as few as one and of a single kind."""

import warnings
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from nltk_bgi._types import Array

_STEPS = 100


class Classifier:
    def __init__(self, features: Any, answers: Sequence[Hashable], strength: float) -> None:
        numbers = {answer: number for number, answer in enumerate(dict.fromkeys(answers))}
        self.answers: list[Any] = [*numbers]
        self._columns = np.unique(features.indices) if sparse.issparse(features) else slice(None)
        self._model = LogisticRegression(C=strength, max_iter=_STEPS)
        if len(numbers) > 1:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ConvergenceWarning)
                warnings.filterwarnings("ignore", "The number of unique classes")
                self._model.fit(features[:, self._columns], [numbers[one] for one in answers])

    def chances(self, features: Any) -> Array:
        """[example, answer]"""
        if len(self.answers) < 2 or not features.shape[0]:
            return np.ones((features.shape[0], len(self.answers)), np.float32)
        return self._model.predict_proba(features[:, self._columns]).astype(np.float32)

    def chance_of(self, answer: Hashable, features: Any) -> Array:
        if answer not in self.answers:
            return np.zeros(features.shape[0], np.float32)
        return self.chances(features)[:, self.answers.index(answer)]

    def best(self, features: Any) -> list[Any]:
        return [self.answers[number] for number in self.chances(features).argmax(1).tolist()]
