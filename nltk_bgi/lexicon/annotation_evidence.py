"""What an annotated token says of its class: a log-linear model of P(class | word, annotation).

By Bayes' rule, that over the class's prior is in proportion to P(word, annotation | class), so it
can stand in the chart where the grammar has P(word | class), as in hybrid speech recognisers
(Bourlard and Morgan 1994). A feature that training never saw has no weight, and rules out nothing.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.lexicon.annotation_features import LAYERS, TAG, Signature, layer_of
from nltk_bgi.lexicon.spelling import WEIGHT_UNIT, ClassRegression, feature_matrix, features_of
from nltk_bgi.lexicon.spelling_regression import softmax_regression

_MOST_FEATURES = 6000  # Each adds a weight for every class to the saved model.
_FEWEST_USES = 3  # A rarer feature would only remember its tokens.
_MOST_EXAMPLES = 8000  # Of the commonest. Bounds the time of the fit.
# New text may have fewer layers than the training text. So each layer is also learnt alone, from
# this share of the examples' weight.
_ONE_LAYER_SHARE = 0.2
_LEAST_LIKELIHOOD = 1e-5  # Beside the best class's, so that a wrong tag never rules out a parse.


def _features(word: str, signature: Signature) -> list[str]:
    return [*features_of(word), f"word {word.lower()}", *signature]


@dataclass(frozen=True)
class AnnotationEvidence:
    regression: ClassRegression
    keeps_tags: bool  # Whether the training text had the trees' tag set.

    def of_classes(self, names: Collection[str]) -> "AnnotationEvidence | None":
        regression = self.regression.of_classes(names)
        return replace(self, regression=regression) if regression else None

    def is_new_tag(self, tag: str) -> bool:
        """Whether the training text never had it, so that only its name says what it means."""
        return not self.regression.has_feature(f"{TAG} {tag}")

    def likelihoods(self, word: str, signature: Signature) -> Array:
        """[class]: P(word, annotation | class), over that of the best class."""
        regression = self.regression
        posteriors = regression.probabilities(_features(word, signature))
        likelihoods = posteriors / regression.shares
        return np.maximum(likelihoods / likelihoods.max(), _LEAST_LIKELIHOOD)


class AnnotationRegression:
    """The examples for one list of types. A *type* is a word with one signature."""

    def __init__(
        self, words: Sequence[str], signatures: Sequence[Signature], counts: Array
    ) -> None:
        annotated = np.flatnonzero([bool(signature) for signature in signatures] * (counts > 0))
        commonest = annotated[np.argsort(-counts[annotated], kind="stable")[:_MOST_EXAMPLES]]
        examples = [(at, signatures[at]) for at in commonest.tolist()]
        for layer in LAYERS:
            for at in commonest[:: round(1 / _ONE_LAYER_SHARE)].tolist():
                alone = tuple(name for name in signatures[at] if layer_of(name) == layer)
                if alone and alone != signatures[at]:
                    examples.append((at, alone))
        self._types = np.array([at for at, _ in examples], int)
        self._weights = counts[self._types, None].astype(np.float32)
        rows = [_features(words[at], signature) for at, signature in examples]
        uses = Counter[str]()
        for at, names in zip(commonest.tolist(), rows, strict=False):
            uses.update(dict.fromkeys(names, counts[at]))
        common = uses.most_common(_MOST_FEATURES)
        self._names = [name for name, count in common if count >= _FEWEST_USES or name == ""]
        self._matrix = feature_matrix(rows, {name: at for at, name in enumerate(self._names)})

    def fit(self, memberships: Array) -> tuple[Array, Array]:
        """Weights [feature, class] and the prior [class], from each type's shares [type, class]."""
        targets = memberships[self._types].astype(np.float32)
        prior = (self._weights * targets).sum(0) + 1.0  # Add-one, for a class that no type has.
        return softmax_regression(self._matrix, targets, self._weights), prior

    def evidence(
        self, weights: Array, prior: Array, classes: list[str], keeps_tags: bool
    ) -> AnnotationEvidence:
        units = np.rint(weights / WEIGHT_UNIT).astype(np.int64)
        shares = prior / prior.sum(dtype=float)
        return AnnotationEvidence(ClassRegression(self._names, classes, units, shares), keeps_tags)
