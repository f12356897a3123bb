"""The minimum-risk tree in the user's labels and flat shapes (Goodman 1996)."""

from typing import Any, NamedTuple

import numpy as np
from nltk import Tree

from nltk_bgi._types import Array
from nltk_bgi.corpus.constituents import LabelledSpan, tree_from_spans
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble
from nltk_bgi.grammar.tree_building.minimum_risk import best_binary_tree, over_words
from nltk_bgi.grammar.tree_building.printable import PrintableTree, ScoredTree
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import span_ends

PHRASE_THRESHOLD = 0.4  # F1 gains by a phrase whose posterior is over half of F1 itself.
_MAJORITY = 0.5  # What a phrase needs if F1 does not count it: over one word, or a second time.


class Choice(NamedTuple):
    """A tree, as columns of the posteriors."""

    phrases: dict[int, int]  # By span, its chain. The root comes first.
    tags: list[int]


class LabelledChart:
    """One sentence's posteriors, and the trees that can be chosen from them."""

    def __init__(self, ensemble: PosteriorEnsemble, tokens: list[str]) -> None:
        self.ensemble, self.posteriors = ensemble, ensemble.posteriors(tokens)
        self.kept_tags = [*map(ensemble.kept_tag, tokens)]
        self.starts, self.ends = span_ends(len(self.posteriors.is_word))
        self.root = len(self.starts) - 1
        self.span_posteriors = self.posteriors.phrases.sum(1)
        lowest = np.array([chain[-1] for chain in ensemble.chains])
        self._same_lowest_label = lowest[:, None] == lowest

    def crossed_by(self, span: int, others: list[int]) -> list[int]:
        start, end = self.starts[span], self.ends[span]
        starts, ends = self.starts[others], self.ends[others]
        crosses = (starts < start) & (start < ends) & (ends < end)
        crosses |= (start < starts) & (starts < end) & (end < ends)
        return [others[index] for index in np.flatnonzero(crosses)]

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
        thresholds = np.where(is_one_word, _MAJORITY, PHRASE_THRESHOLD)
        gains = np.maximum(np.minimum(posteriors, 1) - thresholds, 0)
        best = best_binary_tree(gains)
        is_phrase = np.zeros(gains.shape, bool)
        is_phrase[best] = gains[best] > 0
        is_phrase[0, -1] = True
        return is_phrase

    def best(self) -> Choice:
        """Each phrase of words takes the likeliest span of tokens that crosses none so far."""
        roots, words_before = self.ensemble.roots, offsets(self.posteriors.is_word)
        first_words, end_words = words_before[self.starts], words_before[self.ends]
        phrases = {self.root: roots[self.posteriors.phrases[self.root, roots].argmax()]}
        bracketed_words = {(0, words_before[-1])}
        candidates = np.flatnonzero(self._phrases_of_words()[first_words, end_words][: self.root])
        likeliest_first = np.argsort(-self.span_posteriors[candidates], kind="stable")
        for span in candidates[likeliest_first].tolist():
            words = first_words[span], end_words[span]
            is_needed = words not in bracketed_words or self.span_posteriors[span] > _MAJORITY
            if is_needed and not self.crossed_by(span, [*phrases]):
                phrases[span] = self.best_chain(span)
                bracketed_words.add(words)
        return Choice(phrases, self.posteriors.tags.argmax(1).tolist())

    def phrases(self, choice: Choice) -> dict[LabelledSpan, float]:
        """Over the original tokens, each before those inside it, with its posterior."""
        phrases: dict[LabelledSpan, float] = {}
        for span in sorted(choice.phrases, key=lambda at: (self.starts[at], -self.ends[at])):
            start, end, chain = int(self.starts[span]), int(self.ends[span]), choice.phrases[span]
            if original := self.posteriors.sentence.original_span(start, end):
                posterior = float(self.posteriors.phrases[span, chain])
                for label in self.ensemble.chains[chain]:
                    phrases.setdefault(LabelledSpan(*original, label), posterior)
        return phrases

    def tag_names(self, choice: Choice) -> list[str]:
        """For each original token, its tag, or its class if the user leaves it bare."""
        tags = self.ensemble.original_tags(self.posteriors.sentence, choice.tags)
        pairs = zip(self.kept_tags, tags, strict=True)
        return [kept or self.ensemble.tag_names[tag] for kept, tag in pairs]

    def tree(self, choice: Choice, leaves: list[Any], logprob: float) -> Tree:
        """Each node has its posterior as ``confidence``. A leaf that has a tag keeps it."""
        children, sentence = list(leaves), self.posteriors.sentence
        tag_posteriors = dict(zip(sentence.positions, self.posteriors.tags, strict=False))
        for position, tag in enumerate(self.ensemble.original_tags(sentence, choice.tags)):
            if isinstance(leaves[position], Tree):
                continue
            if kept := self.kept_tags[position]:
                children[position] = PrintableTree(kept, [leaves[position]])
                children[position].confidence = 1.0
            elif self.ensemble.tags[tag]:
                node = PrintableTree(self.ensemble.tag_names[tag], [leaves[position]])
                was_parsed = position in tag_posteriors
                node.confidence = float(tag_posteriors[position][tag]) if was_parsed else 0.0
                children[position] = node
        nodes = []
        for (start, end, label), posterior in reversed(self.phrases(choice).items()):
            nodes.append(((start, end), node := PrintableTree(label, [])))
            node.confidence = posterior
        root = tree_from_spans(nodes, children)
        scored = ScoredTree(root.label(), root, logprob=logprob)
        scored.confidence = root.confidence
        return scored


def phrases_and_tags(
    ensemble: PosteriorEnsemble, tokens: list[str]
) -> tuple[list[LabelledSpan], list[str]]:
    """The best tree's phrases, each before those inside it, and each word's tag or class."""
    chart = LabelledChart(ensemble, tokens)
    best = chart.best()
    return [*chart.phrases(best)], chart.tag_names(best)
