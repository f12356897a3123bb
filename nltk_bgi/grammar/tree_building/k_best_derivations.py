"""The n best derivations of a sentence, in the order of their probabilities."""

from collections.abc import Iterator

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.chart.hints import Hints
from nltk_bgi.kernels.chart.viterbi import Viterbi
from nltk_bgi.kernels.sentences import Sentences


def _only(symbol: int, size: int) -> Array:
    """The last factor is that of every link."""
    return np.eye(1, size, min(symbol, size - 1))[0]


def ranked_derivations(
    viterbi: Viterbi, sentence: Sentences, most: int, hints: Hints, crossing: Array | None
) -> Iterator[list[int]]:
    """Hints are no part of a derivation's probability, so they may not rank the n best.

    They choose the best derivation, and the others keep its symbols over the hinted tokens.
    """
    if most > 1 and hints:
        for best in viterbi.derivations(sentence, 1, hints, crossing):
            symbols = viterbi.steps.parent[best][viterbi.steps.left[best] < 0].tolist()
            hints = {place: _only(symbols[place], len(own)) for place, own in hints.items()}
    return viterbi.derivations(sentence, most, hints, crossing)
