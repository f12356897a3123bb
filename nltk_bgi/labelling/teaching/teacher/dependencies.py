"""The teacher for dependency trees: an arc-factored parser (McDonald, Crammer and Pereira 2005).

Models of different kinds err differently on a few trees, so their probabilities are averaged.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Self

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier

from nltk_bgi._types import Array
from nltk_bgi.arcs.endings import filled_with_endings
from nltk_bgi.arcs.model import best_relations
from nltk_bgi.arcs.scorer import fit_heads, fit_relations, head_scores, relation_probabilities
from nltk_bgi.kernels.rules import ranges
from nltk_bgi.labelling.analyses import Analysis
from nltk_bgi.labelling.head_marking import head_marked, relations_in
from nltk_bgi.labelling.teaching.teacher.base import Probabilities, Teacher
from nltk_bgi.labelling.teaching.teacher.classifier import Classifier
from nltk_bgi.labelling.teaching.teacher.head_regression import fit_head_regression
from nltk_bgi.labelling.teaching.teacher.heads import gold_schedule
from nltk_bgi.labelling.teaching.teacher.phrases import evenly_spaced

_FOREST_PAIRS, _FOREST_ARCS = 30_000, 5000  # Caps on the forests' time.
_HOPELESS = 0.003  # By the sparse model. Such a pair skips the dense ones, as most do.
_FLOOR = 0.005  # For a pair that a dense model gives nothing.
# Of the three models' log probabilities of a head, as chosen on held-out trees.
_SPARSE_WEIGHT, _FOREST_WEIGHT, _REGRESSION_WEIGHT = 0.3, 0.45, 0.5
_REGRESSION_BATCH = 2000  # Pairs. Each has over a thousand features, and these fit in a cache.
_RELATION_C = 2.0  # The inverse L2 penalty.
_UNKNOWN = -1


class DependencyTeacher(Teacher):
    """Its ``Probabilities.structure`` is [pair]: that of each dependent's having that head."""

    @cached_property
    def _endings(self) -> list[str]:
        inflections = self.annotation.inflection_names if self.annotation else []
        words = (self.text.spellings[form] for form in np.unique(self.text.forms.tokens).tolist())
        return filled_with_endings(inflections, words)[len(inflections) :]

    def fit(self, gold: Mapping[int, Analysis]) -> Self:
        """Arcs may cross, and heads and relations may be missing."""
        self._fit_tags(gold)
        self._sentences, self._features = np.array([*gold]), self._arc_features(self._endings)
        self._pairs, self._relations = self._features.pairs, relations_in([*gold.values()])
        self._gold_heads, self._gold_relations = np.full((2, len(self._tags)), _UNKNOWN)
        numbers = {relation: number for number, relation in enumerate(self._relations)}
        for sentence, tree in gold.items():
            tokens = self.text.token_range(sentence)
            self._gold_heads[tokens] = [_UNKNOWN if head is None else head for head in tree.heads]
            self._gold_relations[tokens] = [
                numbers.get(name or "", _UNKNOWN) for name in tree.relations
            ]
        self._side_by_side(self._fit_heads, self._fit_relations)
        return self

    def _forest(self, rows: Array, targets: Array, least_leaf: int) -> ExtraTreesClassifier:
        seed = self._session.seed_for("forest")
        forest = ExtraTreesClassifier(
            self._forest_size, min_samples_leaf=least_leaf, max_features=0.2, random_state=seed
        )
        return forest.fit(rows, targets)

    def _fit_heads(self) -> None:
        pairs, hashed = self._pairs, self._features.hashed
        is_arc = pairs.one_hot(self._gold_heads)
        schedule = gold_schedule(self._sentences, self._session.generator("heads"))
        self._log_linear = pairs.softmax(head_scores(hashed, fit_heads(hashed, is_arc, schedule)))
        dependents = np.flatnonzero(self._gold_heads != _UNKNOWN)
        affordable = max(int(_FOREST_PAIRS / pairs.n_heads[dependents].mean()), 1)
        dependents = evenly_spaced(dependents, at_most=affordable)
        examples = ranges(pairs.first_pair[dependents], pairs.n_heads[dependents])
        rows = self._features.dense(examples)
        self._head_forest = self._forest(rows, is_arc[examples], 2)
        self._head_weights = fit_head_regression(
            self._features.with_products(examples, rows),
            is_arc[examples],
            pairs.n_heads[dependents],
        )

    def _fit_relations(self) -> None:
        heads, relations = self._gold_heads, self._gold_relations
        tokens = np.flatnonzero((heads != _UNKNOWN) & (relations != _UNKNOWN))
        targets = np.zeros((len(heads), len(self._relations)), np.float32)
        targets[tokens, relations[tokens]] = 1
        schedule = gold_schedule(self._sentences, self._session.generator("relations"))
        self._relation_weights = fit_relations(
            self._features.hashed, heads.clip(0), targets, schedule
        )
        self._dense_models = None
        if len(tokens):
            tokens = evenly_spaced(tokens, at_most=_FOREST_ARCS)
            rows = self._features.dense(self._pairs.first_pair[tokens] + heads[tokens])
            regression = Classifier(rows, relations[tokens].tolist(), _RELATION_C)
            self._dense_models = regression, self._forest(rows, relations[tokens], 1)

    def _by_dense_models(self, chosen: Array) -> Array:
        """[pair, 2]: the forest's probability, and the regression's score."""
        forest, rows = self._head_forest, self._features.dense(chosen)
        batches = (
            slice(at, at + _REGRESSION_BATCH) for at in range(0, len(chosen), _REGRESSION_BATCH)
        )
        scores = [
            self._features.with_products(chosen[batch], rows[batch]) @ self._head_weights
            for batch in batches
        ]
        return np.c_[forest.predict_proba(rows) @ forest.classes_, np.concatenate(scores)]

    def predict_proba(self, sentences: Array) -> Probabilities:
        pairs = self._pairs
        is_wanted = np.repeat(self._token_flags(sentences), pairs.n_heads)
        likely = np.flatnonzero(is_wanted & (self._log_linear > _HOPELESS))
        by_forest, by_regression = np.zeros(len(pairs)), np.full(len(pairs), -1e3)
        of_likely = np.vstack([np.zeros((0, 2)), *self._in_batches(self._by_dense_models, likely)])
        by_forest[likely], by_regression[likely] = of_likely.T
        scores = _SPARSE_WEIGHT * np.log(self._log_linear + 1e-9)
        scores += _FOREST_WEIGHT * np.log(by_forest + _FLOOR)
        scores += _REGRESSION_WEIGHT * np.log(pairs.softmax(by_regression) + _FLOOR)
        return Probabilities(self._tags_of(sentences), pairs.softmax(scores) * is_wanted)

    def _best_relations(self, heads: Array, tokens: Array) -> Array:
        """[token], right only for the ``tokens``."""
        hashed, weights = self._features.hashed, self._relation_weights
        summed = relation_probabilities(hashed, heads, weights, len(self._relations))
        if self._dense_models and len(tokens):
            regression, forest = self._dense_models

            def by_dense_models(chosen: Array) -> Array:
                rows = self._features.dense(self._pairs.first_pair[chosen] + heads[chosen])
                both = np.zeros((len(chosen), len(self._relations)))
                both[:, regression.classes] += regression.predict_proba(rows)
                both[:, forest.classes_] += forest.predict_proba(rows)
                return both

            summed[tokens] += np.vstack(self._in_batches(by_dense_models, tokens))
        return best_relations(summed, self._pairs.is_root(heads))

    def _trees(self, sentences: Array, heads: Array, known_relations: Array) -> Iterator[Analysis]:
        is_unknown = self._token_flags(sentences) & (known_relations == _UNKNOWN)
        guessed = self._best_relations(heads, np.flatnonzero(is_unknown))
        relations = np.where(is_unknown, guessed, known_relations)
        for sentence in sentences.tolist():
            tokens = self.text.token_range(sentence)
            names = [self._relations[number] for number in relations[tokens].tolist()]
            of_tokens = heads[tokens].tolist()
            phrases, tags = head_marked(of_tokens, names), self._best_tags(sentence)
            yield Analysis(self.text.tokens(sentence), [*tags], phrases, of_tokens, names)

    def predict(self, sentences: Array) -> list[Analysis]:
        heads = self._pairs.best_heads(self.predict_proba(sentences).structure, sentences)
        return [*self._trees(sentences, heads, np.full(len(heads), _UNKNOWN))]

    def completed_trees(self) -> Iterator[Analysis]:
        """A tree that lacks some heads becomes the best one that keeps the others."""
        pairs, heads = self._pairs, self._gold_heads.clip(0)
        unfinished = np.array([at for at, tree in self._gold.items() if None in tree.heads], int)
        if len(unfinished):
            guesses = self.predict_proba(unfinished).structure
            completed = pairs.completed_heads(guesses, self._gold_heads, unfinished)
            heads = np.where(self._token_flags(unfinished), completed, heads)
        for sentence, tree in zip(
            self._gold, self._trees(self._sentences, heads, self._gold_relations), strict=True
        ):
            yield tree._replace(tags=self._completed_tags(sentence))
