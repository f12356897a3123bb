"""What held-out text chooses for an n-gram model: its order, and the weight of stand-in counts."""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import minimize_scalar

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.counts import LevelCounts, as_new_text, base_distribution, count_ngrams
from nltk_bgi.ngrams.jelinek_mercer import jelinek_mercer
from nltk_bgi.ngrams.kneser_ney import kneser_ney
from nltk_bgi.ngrams.model import NgramModel

SMOOTHINGS = ("jelinek-mercer", "kneser-ney")

_LEAST_GAIN = 1e-4  # In bits a token. For less, a higher order is not worth its size.
_WEIGHING_ORDER = 3  # Longer n-grams hardly move the best weight.
_LOG_WEIGHT_BOUNDS = -6, 3  # A stand-in is worth from 1/64 of an occurrence to 8.
_LOG_WEIGHT_TOLERANCE = 0.05  # About 3.5% of the weight. Each further trial smooths a whole model.


def _smoothed(
    smoothing: str, levels: list[LevelCounts], base: Array, heldout: Sentences, weight: float
) -> NgramModel:
    if smoothing == "kneser-ney":
        return kneser_ney(levels, base, weight)
    return jelinek_mercer(levels, base, heldout, weight)


def best_unknown_weight(
    smoothing: str, train: Sentences, heldout: Sentences, vocabulary: Vocabulary, order: int
) -> float:
    """The weight of stand-in counts: zero if no held-out word is new, as in a closed vocabulary."""
    heldout, base = as_new_text(heldout, train, vocabulary), base_distribution(train, vocabulary)
    levels = count_ngrams(train, len(vocabulary), min(order, _WEIGHING_ORDER), vocabulary.unknown)
    if vocabulary.unknown not in heldout.tokens or not levels[0].stand_in_counts.any():
        return 0.0

    def entropy(log_weight: float) -> float:
        model = _smoothed(smoothing, levels, base, heldout, 2**log_weight)
        return float(model.surprisals(heldout).mean())

    options = {"xatol": _LOG_WEIGHT_TOLERANCE}
    best = minimize_scalar(entropy, bounds=_LOG_WEIGHT_BOUNDS, options=options)
    return float(f"{2**best.x:.3g}")  # The search is no finer than three digits.


def best_ngram(
    smoothing: str,
    train: Sentences,
    heldout: Sentences,
    vocabulary: Vocabulary,
    orders: Iterable[int],
    most_order: int,
    unknown_weight: float,
) -> NgramModel:
    """The model of least held-out entropy, among ``orders`` that rise to ``most_order``."""
    unknown = vocabulary.unknown if unknown_weight else None
    levels = count_ngrams(train, len(vocabulary), most_order, unknown)
    if unknown_weight:
        heldout = as_new_text(heldout, train, vocabulary)
    base, least_entropy = base_distribution(train, vocabulary), np.inf
    for order in orders:
        model = _smoothed(smoothing, levels[:order], base, heldout, unknown_weight)
        entropy = float(model.surprisals(heldout).mean())
        if entropy < least_entropy - _LEAST_GAIN:
            best, least_entropy = model, entropy
    return best
