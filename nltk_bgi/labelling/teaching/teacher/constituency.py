"""The teacher for brackets: a span-based parser on the base grammar's posteriors."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from scipy import sparse

from nltk_bgi._types import Array
from nltk_bgi.grammar.rules.user_labels import Chain
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.labelling.analyses import Analysis, Phrase, in_preorder
from nltk_bgi.labelling.span_posteriors import span_index
from nltk_bgi.labelling.teaching.teacher.base import Probabilities, Teacher
from nltk_bgi.labelling.teaching.teacher.heads import (
    HeadModel,
    are_like_dependencies,
    guessed_heads,
    have_head_words,
)
from nltk_bgi.labelling.teaching.teacher.phrases import (
    BracketClassifier,
    PhraseLabeller,
    UnaryClassifier,
    WordsInPhrases,
)
from nltk_bgi.labelling.teaching.teacher.punctuation import (
    PunctuationAttacher,
    TreeWithoutPunctuation,
)
from nltk_bgi.labelling.teaching.teacher.span_features import (
    FOR_LABELLING,
    SpanFeatures,
    TextStatistics,
)

_MOST_EXAMPLES = 150_000  # Spans. Each is a dense row, so this caps the memory.
# A span under this probability only breaks ties between trees, by that share of it.
_DOUBTFUL, _TIE_BREAKING = 0.2, 0.01
# Times as many phrases as the user draws. The student drops those that do not recur.
_SURPLUS = 1.1
# Where trees are flat enough to show their heads: the head model's say in where phrases are, if
# they are like dependency trees and if not. Both were chosen on held-out trees.
_HEADS_WEIGHT, _LESSER_HEADS_WEIGHT = 0.45, 0.22
_HEAD_TAG_SCALE = 3.0  # Of the head's tag, among a label's features.
_CONJUNCTION_SCALE = 0.4  # Among a label's features. From 0.3 to 0.6 did as well on held-out trees.


class ConstituencyTeacher(Teacher):
    """Its ``Probabilities.structure`` is [span], for those of several words but not all."""

    @cached_property
    def _statistics(self) -> TextStatistics:
        tags, are_sure = self._tags.argmax(1), self.annotation is not None
        return TextStatistics.of(self.text, self.vectors, tags, are_sure)

    def fit(self, gold: Mapping[int, Analysis]) -> Self:
        """Each tree has a root. Labels and tags may be missing."""
        self._fit_tags(gold)
        text, spans = self.text, self.text.spans
        self._is_root = spans.width == np.repeat(spans.lengths, spans.sizes)
        self._is_inner = (spans.width > 1) & ~self._is_root
        self._is_single = (spans.width == 1) & ~self._is_root
        features, self._heads = self._side_by_side(
            lambda: SpanFeatures(text, self._statistics, self.annotation, self._tags),
            self._fit_heads,
        )

        # The labels as the user gave them, and then with those that placeholders stand for.
        self._given_chains = defaultdict[int, Chain](tuple)
        for sentence in gold:
            for span, phrase in self._gold_spans(sentence):
                self._given_chains[span] += () if phrase.label is None else (phrase.label,)
        self._root_labeller, roots = self._fit_labeller(features, self._is_root)
        self._inner_labeller, inner = self._fit_labeller(features, self._is_inner)
        _, unaries = self._fit_labeller(features, self._is_single)
        self._gold_chains, self._n_inner = roots | inner | unaries, len(inner)

        self._brackets = self._unaries = None
        if inner:
            examples, seed = self._examples(self._is_inner), self._session.seed_for("forest")
            self._brackets = BracketClassifier(features, examples, inner, self._forest_size, seed)
        if unaries:
            self._labels = [*dict.fromkeys(chain[-1] for chain in (roots | inner).values())]
            context = WordsInPhrases(text.spans, roots | inner, self._labels)
            examples = self._examples(self._is_single)
            self._unaries = UnaryClassifier(features, examples, unaries, context)
        self._attacher = PunctuationAttacher([*gold.values()], [*map(self._is_word, gold)])
        return self

    def predict_proba(self, sentences: Array) -> Probabilities:
        phrases = np.zeros(len(self._is_inner))
        if self._brackets and len(inner := self._spans_of(sentences, self._is_inner)):
            judged = np.vstack(self._in_batches(self._brackets.judge, inner))
            phrases[inner] = self._brackets.probabilities(inner, judged)
            if self._heads:
                by_heads = self._heads.phrase_probabilities(
                    sentences, self._session.generator("trees")
                )
                is_surer = are_like_dependencies(self._gold.values())
                weight = _HEADS_WEIGHT if is_surer else _LESSER_HEADS_WEIGHT
                phrases[inner] += weight * (by_heads[inner] - phrases[inner])
        return Probabilities(self._tags_of(sentences), phrases)

    def predict(self, sentences: Array) -> list[Analysis]:
        roots, inner = self._spans_of(sentences, self._is_root), self._best_brackets(sentences)
        chains = self._chains(self._root_labeller.predict, roots)
        chains |= self._chains(self._inner_labeller.predict, inner)
        if self._unaries:
            context = WordsInPhrases(self.text.spans, chains, self._labels)
            words = self._spans_of(sentences, self._is_single)
            chains |= self._chains(partial(self._unaries.predict, context=context), words)
        trees = self._without_punctuation(sentences, chains)
        return [
            Analysis(tree.tokens, [*self._best_tags(sentence)], phrases)
            for sentence, tree, phrases in zip(
                sentences.tolist(), trees, self._attacher.attach(trees), strict=True
            )
        ]

    def completed_trees(self) -> Iterator[Analysis]:
        for sentence, tree in self._gold.items():
            phrases = [phrase for phrase in tree.phrases if phrase.label is not None]
            for span, phrase in self._gold_spans(sentence):
                is_unnamed_root = phrase is tree.phrases[0] and all(
                    other[:2] != phrase[:2] for other in phrases
                )
                if phrase.label is None and (is_unnamed_root or not self._given_chains[span]):
                    phrases.append(phrase._replace(label=self._gold_chains[span][-1]))
            yield Analysis(tree.tokens, self._completed_tags(sentence), in_preorder(phrases))

    def _is_word(self, sentence: int) -> Array:
        return self.text.is_word[self.text.token_range(sentence)]

    def _gold_spans(self, sentence: int) -> Iterator[tuple[int, Phrase]]:
        """Each gold phrase that has a word, after its span of words."""
        words_before = offsets(self._is_word(sentence))
        for phrase in self._gold[sentence].phrases:
            first, end = words_before[phrase.start], words_before[phrase.end]
            if end > first:
                index = span_index(first, end - first, words_before[-1])
                yield int(self.text.spans.ptr[sentence] + index), phrase

    def _spans_of(self, sentences: Any, is_of_kind: Array) -> Array:
        spans = self.text.spans
        is_wanted = np.isin(np.arange(len(spans.lengths)), sentences)
        return np.flatnonzero(is_of_kind & np.repeat(is_wanted, spans.sizes))

    def _examples(self, is_of_kind: Array) -> Array:
        spans = self._spans_of([*self._gold], is_of_kind)
        return np.sort(self._session.generator("examples").permutation(spans)[:_MOST_EXAMPLES])

    def _chains(self, predict: Callable[[Array], list[Chain]], spans: Array) -> dict[int, Chain]:
        chains = [chain for batch in self._in_batches(predict, spans) for chain in batch]
        return dict(zip(spans.tolist(), chains, strict=True))

    def _fit_heads(self) -> HeadModel | None:
        """Without annotation, heads are too unsure to add to what the spans say."""
        text, session = self.text, self._session
        if not self.annotation or not have_head_words(self._gold.values()):
            return None
        features = self._arc_features()
        tagged = [tree._replace(tags=self._completed_tags(at)) for at, tree in self._gold.items()]
        heads = np.full(len(self._tags), -1)
        for sentence, of_tree in zip(self._gold, guessed_heads(tagged), strict=True):
            heads[text.token_range(sentence)] = of_tree
        return HeadModel(text, features, heads, np.array([*self._gold]), session.generator("heads"))

    def _label_features(self, features: SpanFeatures, spans: Array) -> sparse.csr_array:
        rows = features.of(spans, FOR_LABELLING)
        if self._heads:
            rows = np.hstack([rows, _HEAD_TAG_SCALE * self._heads.of_head_words(spans, self._tags)])
        conjunctions = _CONJUNCTION_SCALE * features.conjunctions.of(spans)
        return sparse.hstack([sparse.csr_array(rows), conjunctions], "csr")

    def _fit_labeller(
        self, features: SpanFeatures, is_of_kind: Array
    ) -> tuple[PhraseLabeller, dict[int, Chain]]:
        """Also returns the labels of that kind's gold spans, with its guess for any unnamed."""
        labeller = PhraseLabeller(
            partial(self._label_features, features), self._given_chains, is_of_kind
        )
        chains = {
            span: chain for span, chain in sorted(self._given_chains.items()) if is_of_kind[span]
        }
        unnamed = np.array([span for span, chain in chains.items() if not chain], int)
        return labeller, chains | self._chains(labeller.predict, unnamed)

    def _best_brackets(self, sentences: Array) -> Array:
        """The likeliest spans that do not cross, as many for each word as in the gold trees."""
        spans, probabilities = self.text.spans, self.predict_proba(sentences).structure
        scores = np.maximum(probabilities - _DOUBTFUL, 0) + _TIE_BREAKING * probabilities
        candidates = np.flatnonzero(in_best_trees(spans, scores) & (probabilities > 0))
        room = np.maximum(spans.lengths - 2, 0)  # The inner phrases of a binary tree.
        wanted = (
            _SURPLUS * self._n_inner * room[sentences].sum() / max(room[[*self._gold]].sum(), 1)
        )
        return candidates[np.argsort(-probabilities[candidates], kind="stable")[: round(wanted)]]

    def _without_punctuation(
        self, sentences: Array, chains: Mapping[int, Chain]
    ) -> list[TreeWithoutPunctuation]:
        text, phrases = self.text, defaultdict[int, list[Phrase]](list)
        sentence_of, word_tokens = text.spans.sentence, text.word_tokens
        first_words, last_words = text.edge_words
        for span, chain in chains.items():
            sentence = int(sentence_of[span])
            start = int(word_tokens[first_words[span]] - text.forms.ptr[sentence])
            end = int(word_tokens[last_words[span]] - text.forms.ptr[sentence]) + 1
            phrases[sentence] += [Phrase(start, end, label) for label in chain]
        return [
            TreeWithoutPunctuation(text.tokens(at), self._is_word(at), in_preorder(phrases[at]))
            for at in sentences.tolist()
        ]
