"""Sentences as the guide grammars see them: few terminals, no punctuation, and each word's cues."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.guides.segments import Segments, function_word_score
from nltk_bgi.guides.suffixes import suffix_cues
from nltk_bgi.kernels.sentences import Sentences

# For a word to be a terminal itself, and not its class. More terminals keep more function words
# apart, but a small grammar has fewer examples of each.
_LEAST_COUNT, _MOST_WORDS = 15, 600
# A word's counts outweigh its class's once chance would have put it at so many edges.
_EDGE_PSEUDO_COUNT = 4.0
# Cuts inside a sentence, on average. With fewer, nearly every edge is merely a sentence's.
_FEW_CUTS = 0.2
# Nats. These bounds keep one extreme estimate from overruling all the other cues.
_LOWEST_EDGE_RATIO, _LARGEST_PMI = -3.0, 2


class Words(NamedTuple):
    """The arrays are by place, as in ``Segments``."""

    sentences: Sentences
    n_terminals: int
    opens: Array  # Whether the word begins a segment.
    closes: Array  # Whether it ends one.
    may_open: Array  # The log of how often words like it do so, over the average; at most zero.
    may_close: Array
    function_word: Array  # Its `function_word_score`.
    class_pmi: Array  # Of its class and that of the next word.
    suffix_cues: Array  # [place, field of `SuffixCues`]

    @property
    def has_inner_cuts(self) -> bool:
        return bool(self.opens.sum() >= (1 + _FEW_CUTS) * self.sentences.size)

    def take(self, chosen: Array) -> "Words":
        """The sentences with these numbers."""
        numbered = self.sentences._replace(tokens=np.arange(len(self.opens)))
        places = numbered.take(chosen).tokens
        _, _, *by_place = self
        return Words(
            self.sentences.take(chosen), self.n_terminals, *(array[places] for array in by_place)
        )


def _edge_log_ratios(at_edge: Array, words: Array, classes: Array) -> Array:
    """[place]: how seldom the word stands at such an edge elsewhere.

    The word's rate is smoothed towards its class's, and that towards the whole text's.
    """
    base_rate = at_edge.mean()
    prior_weight = _EDGE_PSEUDO_COUNT / base_rate
    probability = np.full(len(words), base_rate)
    for groups in classes, words:
        n_at_edge = np.bincount(groups, at_edge)[groups] - at_edge
        n_others = np.bincount(groups)[groups] - 1
        probability = (n_at_edge + prior_weight * probability) / (n_others + prior_weight)
    return np.clip(np.log(probability / base_rate), _LOWEST_EDGE_RATIO, 0).astype(np.float32)


def _class_pmi(classes: Array, closes: Array) -> Array:
    """[place]: add-one smoothed, and zero at a cut."""
    gaps, n_classes = np.flatnonzero(~closes), classes.max() + 1
    pairs = classes[gaps], classes[gaps + 1]
    observed = np.zeros((n_classes, n_classes))
    np.add.at(observed, pairs, 1)
    expected = np.outer(observed.sum(1), observed.sum(0)) / max(len(gaps), 1)
    pmi = np.zeros(len(classes), np.float32)
    pmi[gaps] = np.log((observed + 1) / (expected + 1))[pairs]
    return np.clip(pmi, -_LARGEST_PMI, _LARGEST_PMI)


def words_of(text: Segments, class_of_form: Array) -> Words:
    words, counts = text.words, text.counts
    # A capital may only say that a sentence begins, so a word takes its commonest form's class.
    classes = class_of_form[text.first_forms[words]]
    commonest_counts = np.sort(counts)[-_MOST_WORDS:]
    is_common = counts[words] >= max(_LEAST_COUNT, commonest_counts[0])
    word_or_class = np.where(is_common, words, ~classes)  # Classes are the negative numbers.
    terminals, tokens = np.unique(word_or_class, return_inverse=True)
    no_brackets = np.zeros((0, 2), np.int64), np.zeros_like(text.ptr)
    return Words(
        sentences=Sentences(tokens, text.ptr, *no_brackets),
        n_terminals=len(terminals),
        opens=text.opens,
        closes=text.closes,
        may_open=_edge_log_ratios(text.opens, words, classes),
        may_close=_edge_log_ratios(text.closes, words, classes),
        function_word=function_word_score(counts[words] / len(words)),
        class_pmi=_class_pmi(classes, text.closes),
        suffix_cues=np.transpose(suffix_cues(text)),
    )
