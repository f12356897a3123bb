"""The ensemble's mean span posteriors, and from those the weights on spans of the user's tokens.

This is ensemble distillation. Shayegh et al. (2024) average the trees of unsupervised parsers, and
Park and Kim (2024) bias a PCFG's training towards the spans of other parsers.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.guides.grammars import CuedText, GuideGrammar
from nltk_bgi.guides.words import Words
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.lattice import Spans
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Workers

# Bits of held-out entropy over which a grammar's share falls by a factor of e. Less would leave
# one grammar's errors unchecked, and more would give bad runs an equal say.
_TEMPERATURE = 0.03
# To save time, only so many of the best grammars see every span. The others see those spans whose
# posterior reaches a bound, which is low since so few have been heard.
_N_UNPRUNED, _EARLY_LEAST_POSTERIOR = 4, 0.002
# The large grammar never computes a span under this. Higher is faster, but loses true phrases.
_LEAST_POSTERIOR = 0.03
# The log weight by which a sure span beats an unlikely one. Higher, the large grammar keeps closer
# to the ensemble and heeds likelihood less. Where suffixes matter and phrases branch to the right,
# likelihood pulls away from the guides, so they need the second.
_BIAS, _FIRM_BIAS = 1.5, 4.0
_RULED_OUT = -1.0  # In place of a posterior, which is never negative.


def likely(spans: Spans, posteriors: Array, least: float) -> Array:
    """[span]: whether to keep it. The best tree's spans stay, so every sentence keeps a parse."""
    return (posteriors >= least) | in_best_trees(spans, posteriors)


class Ensemble(NamedTuple):
    grammars: list[GuideGrammar]
    shares: Array  # [grammar]: they sum to one.
    right: bool

    @classmethod
    def weighted_by(
        cls, heldout: CuedText, grammars: list[GuideGrammar], workers: Workers
    ) -> "Ensemble":
        """The shares are a softmax of minus the held-out entropies."""
        entropies = np.array([heldout.entropy(grammar, workers) for grammar in grammars])
        scores = np.exp((entropies.min() - entropies) / _TEMPERATURE)
        return cls(grammars, scores / scores.sum(), heldout.right)

    def likely_phrases(self, words: Words, workers: Workers) -> Spans:
        """Spans of words, with their mean posteriors as weights."""
        text, best_first = CuedText(words, self.right), np.argsort(-self.shares, kind="stable")
        posteriors = np.zeros(len(text.spans.start), np.float32)
        for rank, number in enumerate(best_first.tolist()):
            if rank == _N_UNPRUNED:
                mean_so_far = posteriors / self.shares[best_first[:rank]].sum()
                kept = likely(text.spans, mean_so_far, _EARLY_LEAST_POSTERIOR)
                text = CuedText(words, self.right, text.spans.only(kept))
                posteriors = posteriors[kept]
            posteriors += self.shares[number] * text.posteriors(self.grammars[number], workers)
        kept = likely(text.spans, posteriors, _LEAST_POSTERIOR)
        return text.spans._replace(weight=posteriors).only(kept)


def bias_for(right: bool, suffix_reliance: float) -> float:
    return _BIAS + (_FIRM_BIAS - _BIAS) * suffix_reliance if right else _BIAS


def _posteriors_of(phrases: Spans, first_words: Array, n_words: Array) -> Array:
    """Of the spans of so many words from those places; ``_RULED_OUT`` if it is no phrase."""
    radix = int(n_words.max()) + 1  # A span's key has its place and its width as two digits.
    phrase_places = offsets(phrases.lengths)[phrases.sentence] + phrases.start
    keys, wanted = phrase_places * radix + phrases.width, first_words * radix + n_words
    order = np.argsort(keys)
    ranks = np.searchsorted(keys, wanted, sorter=order)
    nearest = order[np.minimum(ranks, len(keys) - 1)]
    return np.where(keys[nearest] == wanted, phrases.weight[nearest], np.float32(_RULED_OUT))


def weighted_token_spans(
    phrases: Spans | None, sentences: Sentences, is_word: Array, bias: float = _BIAS
) -> Spans:
    """The spans of tokens whose words make one of the phrases, or are fewer than two.

    A span of posterior P weighs exp(bias (P - 1)). One that begins or ends in punctuation counts
    as P = 0, so punctuation attaches high. ``is_word`` is by token, and ``phrases`` is None if no
    token is a word.
    """
    spans, words_before = Spans.every(sentences.lengths), offsets(is_word)
    first = sentences.ptr[spans.sentence] + spans.start
    end = first + spans.width
    n_words = words_before[end] - words_before[first]
    if phrases is None:
        posteriors = np.full(len(first), _RULED_OUT, np.float32)
    else:
        posteriors = _posteriors_of(phrases, words_before[first], n_words)
    has_words_at_ends = is_word[first] & is_word[end - 1]
    log_weights = bias * (posteriors * has_words_at_ends - 1) * (spans.width > 1)
    kept = (posteriors >= 0) | (n_words < 2)
    return spans._replace(weight=np.exp(log_weights, dtype=np.float32)).only(kept)
