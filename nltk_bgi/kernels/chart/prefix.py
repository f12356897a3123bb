"""Prefix probabilities from an inside chart (Jelinek and Lafferty 1991).

The sums run left to right, as Stolcke's (1995) forward probabilities do: at each position, the
symbols that are awaited there are closed over left corners, which sums all left recursion at once.
The grammar must be one whose derivations end.
"""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.latent.layout import CoreChart
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.sentences import span_number
from nltk_bgi.kernels.sparse.closure import Closure, close_downward
from nltk_bgi.kernels.sparse.grammar import Index
from nltk_bgi.kernels.sparse.sums import Chart, Weighted, power_of_two


@kernel
def _open_pairs(steps: Index, prob: Array, predicted: Array, opened: Array) -> None:
    for pair in range(len(opened)):
        for step in range(steps.ptr[pair], steps.ptr[pair + 1]):
            opened[pair] += predicted[steps.parent[step]] * prob[steps.rule[step]]


@kernel
def predict(
    model: Weighted,
    chart: Chart,
    core: tuple[Index, Array, CoreChart, int],
    left_corners: Closure,
    tokens: Array,
    scratch: tuple[Array, Array, Array],
    predicted: Array,
    prefixes: Array,
) -> None:
    """Set ``prefixes[k]`` to log2 of the probability that a sentence begins with ``tokens[:k]``.

    ``predicted[k]`` becomes the expected number of each symbol that begins at ``k``, given those
    tokens. ``core`` holds the steps of the core's pairs, their right children, the core's chart
    and its stride; it may have no pairs. ``scratch`` is [position, pair] for the base and for the
    core, and a one for each symbol.
    """
    grammar, lexical = model.grammar, model.grammar.by_terminal
    core_steps, core_right, core_chart, stride = core
    opened, core_opened, everything = scratch
    predicted[0, 0], prefixes[0] = 1.0, 0.0
    for end in range(len(tokens) + 1):
        awaited = predicted[end]
        for start in range(end):
            span, gap = span_number(start, end), prefixes[start] - prefixes[end]
            whole, fraction = int(np.floor(gap)), np.exp2(gap - np.floor(gap))
            scale = fraction * power_of_two(whole + chart.exponent[span])
            for entry in range(chart.ptr[span], chart.left_end[span]):
                symbol, value = chart.symbol[entry], chart.value[entry] * scale
                for pair in range(grammar.pair_ptr[symbol], grammar.pair_ptr[symbol + 1]):
                    awaited[grammar.pair_right[pair]] += opened[start, pair] * value
            if len(core_right) > 0:
                row = core_chart.first_row[end - start] + start
                scale = fraction * power_of_two(whole + core_chart.exponent[row])
                for pair in range(len(core_right)):
                    value = core_chart.roles[row * stride + pair] * scale
                    awaited[core_right[pair]] += core_opened[start, pair] * value
        close_downward(left_corners, awaited, everything)
        if end == len(tokens):
            return
        _open_pairs(grammar.by_pair, model.prob, awaited, opened[end])
        _open_pairs(core_steps, model.prob, awaited, core_opened[end])
        chance = 0.0
        for step in range(lexical.ptr[tokens[end]], lexical.ptr[tokens[end] + 1]):
            chance += awaited[lexical.parent[step]] * model.prob[lexical.rule[step]]
        if chance == 0:
            return
        prefixes[end + 1] = prefixes[end] + np.log2(chance)
