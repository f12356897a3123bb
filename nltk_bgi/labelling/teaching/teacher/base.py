"""What the teachers of phrases and of dependencies share: their interface, and their tags."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.kernels.workers import Workers
from nltk_bgi.labelling.analyses import Analysis
from nltk_bgi.labelling.annotation_vectors import AnnotationVectors
from nltk_bgi.labelling.span_posteriors import SpanPosteriors
from nltk_bgi.labelling.teaching.teacher.arc_features import TeachersArcFeatures, token_clusters
from nltk_bgi.labelling.teaching.teacher.tags import tag_probabilities
from nltk_bgi.labelling.vectors import Vectors, token_vectors

_BATCH = 20_000  # Spans or arcs. Each is a dense row, so this caps the memory.
# Trees in a forest. Fitting them takes half of a fold's time, and fewer hardly move its score.
_FOREST_SIZE, _QUICK_FOREST_SIZE = 60, 20


class Probabilities(NamedTuple):
    """Over the whole text, with zeros outside the sentences that were asked for."""

    tags: Array  # [token, tag], in the order of the teacher's `tag_names`.
    structure: Array  # [span] or [pair], as each teacher says.


class Teacher(ABC):
    """It is made for one text, whose sentences it knows by number. ``fit`` takes the trees of any
    of them, and may be called again, so it can be cross-validated."""

    def __init__(
        self, session: Session, text: SpanPosteriors, annotation: AnnotationVectors | None = None
    ) -> None:
        self._session, self.text, self.annotation = session, text, annotation
        self.vectors, self._forest_size = token_vectors(text), _FOREST_SIZE

    def of_first(self, n_sentences: int) -> Self:
        """A copy for the text's first sentences, which is quick to fit again. It keeps what this
        one has learnt from the whole text, and runs on its caller's thread."""
        teacher = copy(self)
        teacher._session = replace(self._session, workers=Workers(1), progress=False)
        teacher._forest_size = _QUICK_FOREST_SIZE
        teacher.text = self.text.first(n_sentences)
        n_tokens = len(teacher.text.is_word)
        teacher.vectors = Vectors(*(rows[:n_tokens] for rows in self.vectors))
        teacher.annotation = self.annotation and self.annotation.first(n_tokens)
        return teacher

    @abstractmethod
    def fit(self, gold: Mapping[int, Analysis]) -> Self:
        """``gold`` has a tree for some sentences."""

    @abstractmethod
    def predict_proba(self, sentences: Array) -> Probabilities: ...

    @abstractmethod
    def predict(self, sentences: Array) -> list[Analysis]:
        """A whole tree for each of the sentences."""

    @abstractmethod
    def completed_trees(self) -> Iterator[Analysis]:
        """The gold trees, with a guess for whatever they leave unknown."""

    def _fit_tags(self, gold: Mapping[int, Analysis]) -> None:
        self._gold = gold
        gold_tags = {
            token: tag
            for sentence, tree in gold.items()
            for token, tag in enumerate(tree.tags, self.text.forms.ptr[sentence])
            if tag is not None
        }
        self.tag_names, self._tags = tag_probabilities(
            self.text, self.vectors, self.annotation, gold_tags
        )

    @cached_property
    def _clusters(self) -> Array:
        return token_clusters(self.vectors, self._session.seed_for("clusters"))

    def _arc_features(self, endings: Sequence[str] = ()) -> TeachersArcFeatures:
        return TeachersArcFeatures(
            self.text, self.vectors, self.annotation, self._tags, self._clusters, endings
        )

    def _token_flags(self, sentences: Array) -> Array:
        forms = self.text.forms
        return np.repeat(np.isin(np.arange(forms.size), sentences), forms.lengths)

    def _tags_of(self, sentences: Array) -> Array:
        return self._tags * self._token_flags(sentences)[:, None]

    def _best_tags(self, sentence: int) -> list[str]:
        best = self._tags[self.text.token_range(sentence)].argmax(1)
        return [self.tag_names[tag] for tag in best.tolist()]

    def _completed_tags(self, sentence: int) -> list[str | None]:
        pairs = zip(self._gold[sentence].tags, self._best_tags(sentence), strict=True)
        return [guess if tag is None else tag for tag, guess in pairs]

    def _side_by_side(self, *jobs: Callable[[], Any]) -> list[Any]:
        return [*self._session.workers.map(lambda job: job(), jobs)]

    def _in_batches(self, predict: Callable[[Array], Any], examples: Array) -> list[Any]:
        """The result of each batch. There is none if there are no examples."""
        batches = [examples[start : start + _BATCH] for start in range(0, len(examples), _BATCH)]
        results = self._session.workers.map(predict, batches)
        bar = self._session.bar("drawing trees", "batches", batches)
        return [result for _, result in zip(bar, results, strict=True)]
