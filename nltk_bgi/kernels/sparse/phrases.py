"""What a small grammar derives over listed spans, as a lattice's entries."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.sentences import Sentences, span_number
from nltk_bgi.kernels.sparse.sums import Chart, Weighted, inside, power_of_two

_LEAST_VALUE = 2.0**-200


@kernel
def list_phrases(
    model: Weighted,
    chart: Chart,
    sentences: Sentences,
    index: int,
    spans: tuple[Array, Array, Array],
    entries: tuple[Array, Array, Array],
) -> int:
    """Go on from sentence ``index``, and return where the chart ran out of room, or the end.

    The entries' bounds are always written, and their symbols and values if there is room.
    """
    (bounds, starts, widths), (ptr, symbols, values) = spans, entries
    while index < len(bounds) - 1 and inside(model, chart, sentences, index):
        for listed in range(bounds[index], bounds[index + 1]):
            span, count = span_number(starts[listed], starts[listed] + widths[listed]), ptr[listed]
            for entry in range(np.int64(chart.ptr[span]), np.int64(chart.ptr[span + 1])):
                value = chart.value[entry] * power_of_two(chart.exponent[span])
                if chart.symbol[entry] < model.grammar.real and value > _LEAST_VALUE:
                    if count < len(symbols):
                        symbols[count], values[count] = chart.symbol[entry], value
                    count += 1
            ptr[listed + 1] = count
        index += 1
    return index
