"""The teacher: a span-based parser of scikit-learn's models, on the base grammar's posteriors."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.rules.user_labels import Chain
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.labelling.analyses import Analysis, Phrase, in_preorder
from nltk_bgi.labelling.span_posteriors import SpanPosteriors, span_index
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
from nltk_bgi.labelling.teaching.teacher.span_features import SpanFeatures
from nltk_bgi.labelling.teaching.teacher.tags import tag_probabilities
from nltk_bgi.labelling.vectors import token_vectors

_BATCH, _MOST_EXAMPLES = 20_000, 150_000  # Spans. Each is a dense row, so these cap the memory.
# A span under this probability only breaks ties between trees, by that share of it.
_DOUBTFUL, _TIE_BREAKING = 0.2, 0.01
_SURPLUS = (
    1.1  # Times as many phrases as the user draws. The student drops those that do not recur.
)


class Probabilities(NamedTuple):
    """Over the whole text, with zeros outside the sentences that were asked for."""

    tags: Array  # [token, tag], in the order of the teacher's `tag_names`.
    phrases: Array  # [span], for the inner spans: those of several words but not all.


class Teacher:
    """It is made for one text, whose sentences it knows by number. ``fit`` takes the trees of any
    of them, and may be called again, so it can be cross-validated."""

    def __init__(self, session: Session, text: SpanPosteriors) -> None:
        self._session, self.text, self.vectors = session, text, token_vectors(text)
        spans = text.spans
        self._is_root = spans.width == np.repeat(spans.lengths, spans.sizes)
        self._is_inner = (spans.width > 1) & ~self._is_root
        self._is_single = (spans.width == 1) & ~self._is_root

    def fit(self, gold: Mapping[int, Analysis]) -> Self:
        """``gold`` has a tree, with a root, for some sentences."""
        text, self._gold = self.text, gold
        gold_tags = {
            token: tag
            for sentence, tree in gold.items()
            for token, tag in enumerate(tree.tags, text.forms.ptr[sentence])
            if tag is not None
        }
        self.tag_names, self._tags = tag_probabilities(text, self.vectors, gold_tags)
        features = SpanFeatures(text, self.vectors, self._tags)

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
            self._brackets = BracketClassifier(features, examples, inner, seed)
        if unaries:
            self._labels = [*dict.fromkeys(chain[-1] for chain in (roots | inner).values())]
            context = WordsInPhrases(text.spans, roots | inner, self._labels)
            examples = self._examples(self._is_single)
            self._unaries = UnaryClassifier(features, examples, unaries, context)
        self._attacher = PunctuationAttacher([*gold.values()], [*map(self._is_word, gold)])
        return self

    def predict_proba(self, sentences: Array) -> Probabilities:
        phrases = np.zeros(len(self._is_inner))
        if self._brackets:
            inner = self._spans_of(sentences, self._is_inner)
            phrases[inner] = self._in_batches(self._brackets.predict_proba, inner)
        forms = self.text.forms
        is_wanted = np.repeat(np.isin(np.arange(forms.size), sentences), forms.lengths)
        return Probabilities(self._tags * is_wanted[:, None], phrases)

    def predict(self, sentences: Array) -> list[Analysis]:
        """A whole tree for each of the sentences."""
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
        """The gold trees, with tags and labels in place of their placeholders."""
        for sentence, tree in self._gold.items():
            pairs = zip(tree.tags, self._best_tags(sentence), strict=True)
            tags: list[str | None] = [guess if tag is None else tag for tag, guess in pairs]
            phrases = [phrase for phrase in tree.phrases if phrase.label is not None]
            for span, phrase in self._gold_spans(sentence):
                is_unnamed_root = phrase is tree.phrases[0] and all(
                    other[:2] != phrase[:2] for other in phrases
                )
                if phrase.label is None and (is_unnamed_root or not self._given_chains[span]):
                    phrases.append(phrase._replace(label=self._gold_chains[span][-1]))
            yield Analysis(tree.tokens, tags, in_preorder(phrases))

    def _is_word(self, sentence: int) -> Array:
        return self.text.is_word[self.text.token_range(sentence)]

    def _best_tags(self, sentence: int) -> list[str]:
        best = self._tags[self.text.token_range(sentence)].argmax(1)
        return [self.tag_names[tag] for tag in best.tolist()]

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

    def _in_batches(self, predict: Callable[[Array], Any], spans: Array) -> list[Any]:
        batches = [spans[start : start + _BATCH] for start in range(0, len(spans), _BATCH)]
        results = self._session.workers.map(predict, batches)
        bar = self._session.bar("drawing trees", "batches", batches)
        return [value for _, batch in zip(bar, results, strict=True) for value in batch]

    def _chains(self, predict: Callable[[Array], list[Chain]], spans: Array) -> dict[int, Chain]:
        return dict(zip(spans.tolist(), self._in_batches(predict, spans), strict=True))

    def _fit_labeller(
        self, features: SpanFeatures, is_of_kind: Array
    ) -> tuple[PhraseLabeller, dict[int, Chain]]:
        """Also returns the labels of that kind's gold spans, with its guess for any unnamed."""
        labeller = PhraseLabeller(features, self._given_chains, is_of_kind)
        chains = {
            span: chain for span, chain in sorted(self._given_chains.items()) if is_of_kind[span]
        }
        unnamed = np.array([span for span, chain in chains.items() if not chain], int)
        return labeller, chains | self._chains(labeller.predict, unnamed)

    def _best_brackets(self, sentences: Array) -> Array:
        """The likeliest spans that do not cross, as many for each word as in the gold trees."""
        spans, probabilities = self.text.spans, self.predict_proba(sentences).phrases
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
