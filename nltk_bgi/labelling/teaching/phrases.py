"""The teacher's phrases for all the text: which spans of words they are, and their labels."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier

from nltk_bgi._types import Array
from nltk_bgi.corpus.treebank import UNNAMED
from nltk_bgi.fitting.session import Session
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.chart.lattice import Spans
from nltk_bgi.labelling.teaching.classifier import Classifier
from nltk_bgi.labelling.teaching.span_features import NAMING, SpanFeatures

Chain = tuple[str, ...]  # The labels over one span, the highest first; none if it is not known.

_BATCH, _MOST_EXAMPLES = 20_000, 150_000
_SIEVE_STRENGTH, _STRENGTH, _LABEL_STRENGTH = 0.3, 0.6, 5.0
_HOPELESS, _UNLIKELY = 0.005, 0.02  # For the sieve, and for the forest.
_KINDS = 12  # So many of the commonest labels are told apart when phrases are sought.
_FOREST_SHARE, _FOREST_EXAMPLES = 0.4, 30_000
_FEW_PHRASES = (15, 35)  # With fewer, the forest has no say, and the regression is held firmer.
_DOUBTFUL = 0.2  # A span under this chance only breaks ties between trees.
_PLENTY = 1.1  # Times as many phrases as the user draws. The student drops those that do not recur.


class PhraseFinder:
    """``given`` has the phrases of the first ``shown`` sentences, by span."""

    def __init__(
        self,
        session: Session,
        spans: Spans,
        features: SpanFeatures,
        given: dict[int, Chain],
        shown: int,
    ) -> None:
        self._session, self._spans, self._features = session, spans, features
        self._is_root = spans.width == np.repeat(spans.lengths, spans.sizes)
        self._is_inner = (spans.width > 1) & ~self._is_root
        self._is_shown, self._shown = np.arange(len(spans.start)) < spans.ptr[shown], shown
        self._given, self._is_phrase = given, np.isin(np.arange(len(spans.start)), [*given])

    def _each(self, function: Callable[[Array], Any], chosen: Array) -> list[Any]:
        batches = [chosen[at : at + _BATCH] for at in range(0, len(chosen), _BATCH)]
        done = self._session.workers.map(function, batches)
        bar = self._session.bar("drawing trees", "batches", batches)
        return [own for _, own in zip(bar, done, strict=True)]

    def _examples(self, among: Array) -> Array:
        chosen = np.flatnonzero(among & self._is_shown)
        return np.sort(self._session.generator("examples").permutation(chosen)[:_MOST_EXAMPLES])

    def _labelled(self, chosen: Array, like: Array) -> dict[int, Chain]:
        """The given labels, or those of a model of the given phrases that ``like`` flags."""
        named = [span for span, chain in self._given.items() if chain]
        named = [span for span in named if like[span]] or named
        if not named:
            return dict.fromkeys(chosen.tolist(), (UNNAMED,))
        chains = [self._given[span] if like[span] else self._given[span][-1:] for span in named]
        model = Classifier(self._features.of(np.array(named), NAMING), chains, _LABEL_STRENGTH)
        found = self._each(lambda spans: model.best(self._features.of(spans, NAMING)), chosen)
        pairs = zip(chosen.tolist(), (chain for batch in found for chain in batch), strict=True)
        return {span: self._given.get(span) or chain for span, chain in pairs}

    def _chances(self) -> Array:
        """A quick sieve drops most spans. A model with a class for each label judges the rest."""
        shown = self._examples(self._is_inner)
        features, is_phrase = self._features.of(shown), self._is_phrase[shown]
        sieve = Classifier(features, is_phrase.tolist(), _SIEVE_STRENGTH)
        hard = is_phrase | (sieve.chance_of(True, features) > _HOPELESS)
        labels = self._labelled(shown[is_phrase], self._is_inner)
        common = dict(Counter(chain[-1] for chain in labels.values()).most_common(_KINDS))
        kinds = [
            span in labels and (labels[span][-1] if labels[span][-1] in common else True)
            for span in shown[hard].tolist()
        ]
        enough = float(np.interp(is_phrase.sum(), _FEW_PHRASES, (0, 1)))
        model = Classifier(features[hard], kinds, _STRENGTH * (1 + 2 * enough) / 3)
        seed = self._session.seed_for("forest")
        few = np.flatnonzero(hard)[:: -(-hard.sum() // _FOREST_EXAMPLES)]
        forest = ExtraTreesClassifier(60, min_samples_leaf=2, max_features=0.15, random_state=seed)
        forest.fit(features[few], is_phrase[few])

        def judged(spans: Array) -> Array:
            own = self._features.of(spans)
            chances = sieve.chance_of(True, own)
            kept = np.flatnonzero(chances > _HOPELESS)
            chances[kept] = 1 - model.chance_of(False, own[kept])
            if len(kept := np.flatnonzero(chances > _UNLIKELY)):
                votes = forest.predict_proba(own[kept]) @ forest.classes_
                chances[kept] += enough * _FOREST_SHARE * (votes - chances[kept])
            return chances

        chances, raw = np.zeros(len(self._is_inner)), self._is_inner & ~self._is_shown
        chances[raw] = np.concatenate(self._each(judged, np.flatnonzero(raw)))
        return chances

    def _inner(self) -> Array:
        """The likeliest spans that do not cross, as many for each word as in the given trees."""
        given = np.flatnonzero(self._is_inner & self._is_phrase)
        if not len(given) or not (self._is_inner & ~self._is_shown).any():
            return given
        chances, room = self._chances(), np.maximum(self._spans.lengths - 2, 0)
        scores = np.maximum(chances - _DOUBTFUL, 0) + 0.01 * chances
        found = np.flatnonzero(in_best_trees(self._spans, scores) & (chances > 0))
        wanted = _PLENTY * len(given) * room[self._shown :].sum() / room[: self._shown].sum()
        return np.r_[given, found[np.argsort(-chances[found], kind="stable")[: round(wanted)]]]

    def _singles(self, phrases: dict[int, Chain]) -> dict[int, Chain]:
        """Whether a word is a phrase by itself depends on the phrase around it too."""
        spans, among = self._spans, (self._spans.width == 1) & ~self._is_root
        labelled = self._labelled(np.flatnonzero(among & self._is_phrase), among)
        if not labelled:
            return {}
        numbers = {
            label: n for n, label in enumerate(dict.fromkeys(c[-1] for c in phrases.values()))
        }
        around, firsts = (
            np.zeros((len(among), 4), np.int32),
            spans.ptr[spans.sentence] + spans.start,
        )
        for span in sorted(phrases):  # The narrowest first.
            first, width = firsts[span], spans.width[span]
            for word in first + np.flatnonzero(around[first : first + width, 0] == 0):
                edges = word == first, word == first + width - 1
                around[word] = numbers[phrases[span][-1]] + 1, *edges, width == 2
        by_label = np.eye(len(numbers) + 1, dtype=np.float32)

        def features(words: Array) -> Array:
            label, places = by_label[around[words, 0]], around[words, 1:].astype(np.float32)
            both = (label * places[:, [side]] for side in range(2))
            return np.hstack([self._features.of(words, NAMING), label, places, *both])

        shown, raw = self._examples(among), np.flatnonzero(among & ~self._is_shown)
        model = Classifier(features(shown), [labelled.get(n, ()) for n in shown], _LABEL_STRENGTH)
        found = (
            chain for own in self._each(lambda at: model.best(features(at)), raw) for chain in own
        )
        return labelled | {word: own for word, own in zip(raw.tolist(), found, strict=True) if own}

    def phrases(self) -> dict[int, Chain]:
        """Of all the sentences. The given ones keep theirs, and get the labels that they lack."""
        found = self._labelled(np.flatnonzero(self._is_root), self._is_root)
        found |= self._labelled(self._inner(), self._is_inner)
        return found | self._singles(found)
