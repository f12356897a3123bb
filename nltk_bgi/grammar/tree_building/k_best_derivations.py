"""The n best derivations of a sentence, in the order of their probabilities."""

from collections.abc import Iterator

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.chart.hints import Hints
from nltk_bgi.kernels.chart.viterbi import Viterbi
from nltk_bgi.kernels.sentences import Sentences


def _hint_for_only(symbol: int, size: int) -> Array:
    """[symbol]: one for it, else zero. The last entry stands for all intermediate symbols."""
    return np.eye(1, size, min(symbol, size - 1))[0]


def ranked_derivations(
    viterbi: Viterbi, sentence: Sentences, n_best: int, hints: Hints, crossing: Array | None
) -> Iterator[list[int]]:
    """Hints are no part of a derivation's probability, so they may not rank the n best.

    They choose the best derivation, and the others keep its symbols over the hinted tokens.
    """
    if n_best > 1 and hints:
        for best in viterbi.derivations(sentence, 1, hints, crossing):
            is_lexical = viterbi.steps.left[best] < 0
            preterminals = viterbi.steps.parent[best][is_lexical].tolist()
            hints = {
                position: _hint_for_only(preterminals[position], len(hint))
                for position, hint in hints.items()
            }
    return viterbi.derivations(sentence, n_best, hints, crossing)
