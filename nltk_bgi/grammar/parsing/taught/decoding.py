"""The minimum-risk tree in the user's labels and flat shapes (Goodman 1996)."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from nltk import Tree

from nltk_bgi._types import Array
from nltk_bgi.corpus.annotation import is_annotated
from nltk_bgi.corpus.constituents import Bracket, LabelledSpan, Span, crosses, tree_from_spans
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble
from nltk_bgi.grammar.rules.trust import PHRASE
from nltk_bgi.grammar.tree_building.minimum_risk import best_binary_tree, over_words
from nltk_bgi.grammar.tree_building.printable import PrintableTree, ScoredTree
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import span_ends

# Labelled F1 gains by a phrase whose posterior, with its label, is over half of F1 itself, which
# annotation raises. Both were chosen on the development trees.
_PHRASE_THRESHOLD, _ANNOTATED_PHRASE_THRESHOLD = 0.35, 0.42
_ANY_LABEL_THRESHOLD = 0.4  # For a model of release 0.3, which keeps the trees that it gave there.
_FEWEST_SCORED_WORDS = 3
_MAJORITY = 0.5  # What a phrase needs if F1 does not count it: over one word, or a second time.


class Choice(NamedTuple):
    """A tree, as columns of the posteriors."""

    phrases: dict[int, int]  # By span, its chain. The root comes first.
    tags: list[int]


class LabelledChart:
    """One sentence's posteriors, and the trees that can be chosen from them."""

    def __init__(
        self, ensemble: PosteriorEnsemble, tokens: list[str], given: Sequence[Bracket] = ()
    ) -> None:
        """The ``given`` phrases, in pre-order, are in every tree."""
        self.ensemble, self._given = ensemble, given
        self.posteriors = ensemble.posteriors(tokens, brackets=[bracket[:2] for bracket in given])
        is_informed = ensemble.uses_annotation and any(map(is_annotated, tokens))
        self.threshold = _ANNOTATED_PHRASE_THRESHOLD if is_informed else _PHRASE_THRESHOLD
        self.kept_tags = [*map(ensemble.kept_tag, tokens)]
        self.starts, self.ends = span_ends(len(self.posteriors.is_word))
        self._bounds = [*zip(self.starts.tolist(), self.ends.tolist(), strict=True)]
        self.root = len(self.starts) - 1
        self._words_before = words_before = offsets(self.posteriors.is_word)
        self._first_words, self._end_words = words_before[self.starts], words_before[self.ends]
        lowest = np.array([chain[-1] for chain in ensemble.chains])
        self._same_lowest_label = lowest[:, None] == lowest
        self._any_label = self.posteriors.phrases.sum(1)
        # [span]: that it is a phrase, and has the label that is likeliest for it.
        self.span_posteriors = (self.posteriors.phrases @ self._same_lowest_label).max(1)
        if not ensemble.weighs_labels:
            self.span_posteriors, self.threshold = self._any_label, _ANY_LABEL_THRESHOLD

    def crossed_by(self, span: int, others: list[int]) -> list[int]:
        return [other for other in others if crosses(self._bounds[span], self._bounds[other])]

    def best_chain(self, span: int) -> int:
        """The likeliest of those whose lowest label is the likeliest."""
        posteriors = self.posteriors.phrases[span]
        with_best_label = self._same_lowest_label[np.argmax(self._same_lowest_label @ posteriors)]
        return int(np.argmax(posteriors * with_best_label))

    def _phrases_of_words(self) -> Array:
        """[first word, end word]: whether it is a phrase, whatever punctuation it may take in."""
        is_word = self.posteriors.is_word
        posteriors = over_words(self.span_posteriors, self.starts, self.ends, is_word, np.add)
        is_one_word = np.eye(len(posteriors), k=1, dtype=bool)
        thresholds = np.where(is_one_word, _MAJORITY, self.threshold)
        gains = np.maximum(np.minimum(posteriors, 1) - thresholds, 0)
        best = best_binary_tree(gains)
        is_phrase = np.zeros(gains.shape, bool)
        is_phrase[best] = gains[best] > 0
        is_phrase[0, -1] = True
        return is_phrase

    def best(self) -> Choice:
        """Each phrase of words takes the likeliest span of tokens that crosses none so far."""
        roots, first_words, end_words = self.ensemble.roots, self._first_words, self._end_words
        phrases = {self.root: roots[self.posteriors.phrases[self.root, roots].argmax()]}
        bracketed_words = {(0, end_words[self.root])}
        candidates = np.flatnonzero(self._phrases_of_words()[first_words, end_words][: self.root])
        likeliest_first = np.argsort(-self.span_posteriors[candidates], kind="stable")
        for span in candidates[likeliest_first].tolist():
            words = first_words[span], end_words[span]
            is_needed = words not in bracketed_words or self.span_posteriors[span] > _MAJORITY
            if is_needed and not self.crossed_by(span, [*phrases]):
                phrases[span] = self.best_chain(span)
                bracketed_words.add(words)
        return Choice(phrases, self.posteriors.tags.argmax(1).tolist())

    def _words_of(self, phrase: LabelledSpan | Bracket) -> Span:
        """From a span of the original tokens."""
        start, end = self.posteriors.sentence.span_of(phrase[:2])
        return self._words_before[start], self._words_before[end]

    def _over_same_words(self, span: int) -> Array:
        """[span]: whether it differs from this one at most in the punctuation at its edges."""
        first, end = self._first_words[span], self._end_words[span]
        return (self._first_words == first) & (self._end_words == end)

    def _with_confidence(self, span: int, chain: int) -> Iterator[tuple[str, float]]:
        """Each label of the chain, and how likely a phrase of that label is over these words."""
        by_chain = self.posteriors.phrases[self._over_same_words(span)].sum(0)
        for label in self.ensemble.chains[chain]:
            posterior = by_chain[self.ensemble.chains_with[label]].sum()
            yield label, float(self.ensemble.trust.confidence(PHRASE, posterior))

    def _with_given(self, phrases: dict[LabelledSpan, float]) -> dict[LabelledSpan, float]:
        """A given phrase takes the place of any over the same words, and lends its label."""
        sentence, kept = self.posteriors.sentence, dict[LabelledSpan, float]()

        def gives_way(phrase: LabelledSpan, bracket: Bracket) -> bool:
            if phrase[:2] == (0, sentence.length):
                return bracket[:2] == phrase[:2]
            return self._words_of(phrase) == self._words_of(bracket) or crosses(phrase, bracket)

        for bracket in self._given:
            start, end = sentence.span_of(bracket[:2])
            is_whole = bracket[:2] == (0, sentence.length)
            if bracket.label is not None:
                kept[LabelledSpan(*bracket[:2], bracket.label)] = 1.0
            elif is_whole:
                kept |= {one: value for one, value in phrases.items() if one[:2] == bracket[:2]}
            else:
                span = int(np.argmax((self.starts == start) & (self.ends == max(end, start + 1))))
                by_chain = self.posteriors.phrases[self._over_same_words(span)].sum(0)
                share = float(by_chain.max() / (by_chain.sum() or 1))
                label = self.ensemble.chains[int(by_chain.argmax())][-1]
                kept[LabelledSpan(*bracket[:2], label)] = float(
                    self.ensemble.trust.confidence(PHRASE, share)
                )
        for phrase, confidence in phrases.items():
            if not any(gives_way(phrase, bracket) for bracket in self._given):
                kept[phrase] = confidence
        return dict(sorted(kept.items(), key=lambda pair: (pair[0].start, -pair[0].end)))

    def phrases(self, choice: Choice) -> dict[LabelledSpan, float]:
        """Over the original tokens, each before those inside it, with its confidence."""
        phrases: dict[LabelledSpan, float] = {}
        for span in sorted(choice.phrases, key=lambda at: (self.starts[at], -self.ends[at])):
            start, end = int(self.starts[span]), int(self.ends[span])
            if original := self.posteriors.sentence.original_span(start, end):
                for label, confidence in self._with_confidence(span, choice.phrases[span]):
                    phrases.setdefault(LabelledSpan(*original, label), confidence)
        return self._with_given(phrases) if self._given else phrases

    def counted_by_f1(self, phrases: dict[LabelledSpan, float]) -> list[float]:
        """The confidence of the lowest phrase over each span of several words, but not all."""
        by_words = {self._words_of(phrase): confidence for phrase, confidence in phrases.items()}
        n_words = self._words_before[-1]
        return [value for (first, end), value in by_words.items() if 1 < end - first < n_words]

    def _expected_f1(self, phrases: dict[LabelledSpan, float]) -> float:
        inner, widths = self.counted_by_f1(phrases), self._end_words - self._first_words
        n_expected = float(self._any_label[(widths > 1) & (widths < widths.max())].sum())
        if not inner:  # As sure as a phrase would be, that there is none.
            return float(self.ensemble.trust.confidence(PHRASE, np.exp(-n_expected)))
        return 2 * sum(inner) / (len(inner) + max(n_expected, len(inner)))

    def tag_names(self, choice: Choice) -> list[str]:
        """For each original token, its tag, or its class if the user leaves it bare."""
        tags = self.ensemble.original_tags(self.posteriors.sentence, choice.tags)
        pairs = zip(self.kept_tags, tags, strict=True)
        return [kept or self.ensemble.tag_names[tag] for kept, tag in pairs]

    def tree(self, choice: Choice, leaves: list[Any], logprob: float) -> Tree:
        """Each node has a ``confidence``, and the root's is the whole tree's. A leaf that has a tag
        keeps it."""
        children, sentence = list(leaves), self.posteriors.sentence
        tag_confidences = self.ensemble.tag_confidences(self.posteriors, choice.tags)
        for position, tag in enumerate(self.ensemble.original_tags(sentence, choice.tags)):
            if isinstance(leaves[position], Tree):
                children[position].confidence = 1.0
            elif kept := self.kept_tags[position]:
                children[position] = PrintableTree(kept, [leaves[position]])
                children[position].confidence = 1.0
            elif self.ensemble.tags[tag]:
                node = PrintableTree(self.ensemble.tag_names[tag], [leaves[position]])
                node.confidence = tag_confidences[position]
                children[position] = node
        nodes, phrases = [], self.phrases(choice)
        for (start, end, label), confidence in reversed(phrases.items()):
            nodes.append(((start, end), node := PrintableTree(label, [])))
            node.confidence = confidence
        root = tree_from_spans(nodes, children)
        scored = ScoredTree(root.label(), root, logprob=logprob)
        if self._words_before[-1] >= _FEWEST_SCORED_WORDS:
            scored.confidence = self._expected_f1(phrases)
        else:  # F1 has nothing to count, so the labels that it has must speak for the tree.
            scored.confidence = fmean(node.confidence for node in root.subtrees())
        return scored


def phrases_and_tags(
    ensemble: PosteriorEnsemble, tokens: list[str]
) -> tuple[list[LabelledSpan], list[str]]:
    """The best tree's phrases, each before those inside it, and each word's tag or class."""
    chart = LabelledChart(ensemble, tokens)
    best = chart.best()
    return [*chart.phrases(best)], chart.tag_names(best)
