"""The teacher's span classifiers (compare Stern, Andreas and Klein 2017): whether a span of words
is a phrase, and under which labels. Spans are given by their numbers in the text."""

from collections import Counter
from collections.abc import Callable, Mapping
from math import ceil
from typing import Any

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier

from nltk_bgi._types import Array
from nltk_bgi.corpus.treebank import UNNAMED
from nltk_bgi.grammar.rules.user_labels import Chain
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.rules import ranges
from nltk_bgi.labelling.teaching.teacher.classifier import Classifier
from nltk_bgi.labelling.teaching.teacher.span_crf import SpanCRF
from nltk_bgi.labelling.teaching.teacher.span_features import FOR_LABELLING, SpanFeatures

# Inverse L2 penalties, chosen on held-out trees. Brackets are noisier than labels.
_FILTER_C, _BRACKET_C, _LABEL_C = 0.3, 0.6, 5.0
# A span under the first probability skips the full regression, and one under the second the
# forest. That is most spans, and neither model would have made a phrase of them.
_HOPELESS, _UNLIKELY = 0.005, 0.02
_LABELS_TOLD_APART = 12  # Rarer labels have too few examples for a class of their own.
_FOREST_WEIGHT = 0.4  # Beside the regression, which does better alone than the forest does.
_CRF_WEIGHT = 0.5  # Beside those two together.
_FOREST_EXAMPLES = 30_000  # A cap on its time.
# From the first number of gold phrases to the second, the forest gains its say and the regression's
# penalty eases. With fewer, both overfit.
_FEW_PHRASES = (15, 35)


def evenly_spaced(values: Array, at_most: int) -> Array:
    return values[:: ceil(len(values) / at_most)]


class PhraseLabeller:
    """For one kind of span: roots, inner phrases or single words."""

    def __init__(
        self, features: Callable[[Array], Any], gold: Mapping[int, Chain], is_of_kind: Array
    ) -> None:
        """If no gold span of the kind has a label, the other kinds lend their lowest."""
        labelled = {span: chain for span, chain in gold.items() if chain}
        examples = {span: chain for span, chain in labelled.items() if is_of_kind[span]}
        examples = examples or {span: chain[-1:] for span, chain in labelled.items()}
        self._features, self._model = features, None
        if examples:
            self._model = Classifier(
                features(np.array([*examples])), [*examples.values()], _LABEL_C
            )

    def predict(self, spans: Array) -> list[Chain]:
        if self._model is None:
            return [(UNNAMED,)] * len(spans)
        return self._model.predict(self._features(spans))


class BracketClassifier:
    """A cascade. A quick filter drops most spans. A regression with a class for each label, and
    extremely randomised trees (Geurts, Ernst and Wehenkel 2006), judge the rest. So does a CRF,
    in which spans that cross compete."""

    def __init__(
        self,
        features: SpanFeatures,
        examples: Array,
        phrases: Mapping[int, Chain],
        forest_size: int,
        seed: int,
    ) -> None:
        """``phrases`` has the labels of those among the ``examples`` that are phrases."""
        self._features, rows = features, features.of(examples)
        is_phrase = np.isin(examples, [*phrases])
        self._filter = Classifier(rows, is_phrase.tolist(), _FILTER_C)
        is_hard = is_phrase | (self._filter.probability_of(True, rows) > _HOPELESS)

        lowest_labels = {span: phrases[span][-1] for span in examples[is_phrase].tolist()}
        common = dict(Counter(lowest_labels.values()).most_common(_LABELS_TOLD_APART))
        # A class is a common label, True for any other, or False for no phrase.
        class_of = {
            span: label if label in common else True for span, label in lowest_labels.items()
        }
        classes = [class_of.get(span, False) for span in examples[is_hard].tolist()]
        sufficiency = float(np.interp(is_phrase.sum(), _FEW_PHRASES, (0, 1)))
        self._regression = Classifier(
            rows[is_hard], classes, _BRACKET_C * (1 + 2 * sufficiency) / 3
        )

        sample = evenly_spaced(np.flatnonzero(is_hard), at_most=_FOREST_EXAMPLES)
        self._forest = ExtraTreesClassifier(
            forest_size, min_samples_leaf=2, max_features=0.15, random_state=seed
        ).fit(rows[sample], is_phrase[sample])
        self._forest_weight = sufficiency * _FOREST_WEIGHT

        self._crf, self._crf_weight = None, sufficiency * _CRF_WEIGHT
        if sufficiency:
            # With only the hard examples, it would miss the easy spans that compete with them.
            of_all = [class_of.get(span, False) for span in examples.tolist()]
            self._crf = SpanCRF(features.spans, features.conjunctions, examples, rows, of_all)

    def judge(self, spans: Array) -> Array:
        """[span, 2]: the probability that it is a phrase, taken alone; and its score in the CRF."""
        rows = self._features.of(spans)
        probabilities = self._filter.probability_of(True, rows)
        kept = np.flatnonzero(probabilities > _HOPELESS)
        probabilities[kept] = 1 - self._regression.probability_of(False, rows[kept])
        scores = np.full(len(spans), -np.inf, np.float32)
        if self._crf:
            scores[kept] = self._crf.scores(spans[kept], rows[kept])
        if len(kept := np.flatnonzero(probabilities > _UNLIKELY)):
            by_forest = self._forest.predict_proba(rows[kept]) @ self._forest.classes_
            probabilities[kept] += self._forest_weight * (by_forest - probabilities[kept])
        return np.c_[probabilities, scores]

    def probabilities(self, spans: Array, judged: Array) -> Array:
        """[span]: that it is a phrase, from what ``judge`` gave for whole sentences' spans."""
        alone, scores = judged.T
        if not self._crf:
            return alone
        return alone + self._crf_weight * (self._crf.marginals(spans, scores) - alone)


class WordsInPhrases:
    """For each one-word span, the lowest phrase around it, and its place there."""

    def __init__(self, spans: Spans, phrases: Mapping[int, Chain], labels: list[str]) -> None:
        columns = {label: column for column, label in enumerate(labels, 1)}  # 0 is any other.
        first_words = spans.ptr[spans.sentence] + spans.start  # One-word spans come first.
        self._one_hot = np.eye(len(labels) + 1, dtype=np.float32)
        self._label = np.full(len(first_words), -1, np.int32)
        self._place = np.zeros((len(first_words), 3), bool)  # First, last, and one of two.
        numbers = np.array(sorted(phrases), int)  # In each sentence, the narrowest first.
        firsts, widths = first_words[numbers], spans.width[numbers]
        words, lowest = np.unique(ranges(firsts, widths), return_index=True)
        phrase = np.repeat(np.arange(len(numbers)), widths)[lowest]
        of_phrases = [columns.get(phrases[span][-1], 0) for span in numbers.tolist()]
        self._label[words] = np.array(of_phrases, int)[phrase]
        first, width = firsts[phrase], widths[phrase]
        self._place[words] = np.c_[words == first, words == first + width - 1, width == 2]

    def of(self, words: Array) -> list[Array]:
        label, place = self._one_hot[self._label[words]], self._place[words].astype(np.float32)
        return [label, place, label * place[:, [0]], label * place[:, [1]]]


class UnaryClassifier:
    """Whether a word is a phrase by itself, which depends on the phrase around it too."""

    def __init__(
        self,
        features: SpanFeatures,
        examples: Array,
        unaries: Mapping[int, Chain],
        context: WordsInPhrases,
    ) -> None:
        self._features = features
        chains = [unaries.get(word, ()) for word in examples.tolist()]
        self._model = Classifier(self._rows(examples, context), chains, _LABEL_C)

    def _rows(self, words: Array, context: WordsInPhrases) -> Array:
        return np.hstack([self._features.of(words, FOR_LABELLING), *context.of(words)])

    def predict(self, words: Array, context: WordsInPhrases) -> list[Chain]:
        """An empty chain for a word that is no phrase."""
        return self._model.predict(self._rows(words, context))
