"""What a small grammar derives over listed spans, as a lattice's entries."""

import numpy as np

from nltk_bgi.kernels.lattice import Entries, Spans
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.sentences import Sentences, span_number
from nltk_bgi.kernels.sparse.grammar import WeightedGrammar
from nltk_bgi.kernels.sparse.inside_outside import Chart, inside, power_of_two

_MIN_INSIDE = 2.0**-200  # Entries have no exponent beside them, so they keep clear of underflow.


@kernel
def list_phrases(
    model: WeightedGrammar,
    chart: Chart,
    sentences: Sentences,
    sentence: int,
    spans: Spans,
    phrases: Entries,
) -> int:
    """Go on from ``sentence``, and return where the chart ran out of room, or the end.

    ``phrases.ptr`` is always written, and their symbols and values if there is room.
    """
    while sentence < len(spans.ptr) - 1 and inside(model, chart, sentences, sentence):
        for listed in range(spans.ptr[sentence], spans.ptr[sentence + 1]):
            start = spans.start[listed]
            span = span_number(start, start + spans.width[listed])
            n_phrases = phrases.ptr[listed]
            for entry in range(np.int64(chart.ptr[span]), np.int64(chart.ptr[span + 1])):
                symbol = chart.symbol[entry]
                value = chart.value[entry] * power_of_two(chart.exponent[span])
                if symbol < model.grammar.first_intermediate and value > _MIN_INSIDE:
                    if n_phrases < len(phrases.child):
                        phrases.child[n_phrases], phrases.value[n_phrases] = symbol, value
                    n_phrases += 1
            phrases.ptr[listed + 1] = n_phrases
        sentence += 1
    return sentence
