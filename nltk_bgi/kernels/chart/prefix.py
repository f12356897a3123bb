"""Prefix probabilities from an inside chart (Jelinek and Lafferty 1991).

The sums run left to right, as Stolcke's (1995) forward probabilities do in an Earley parser.
*Completion* finds the right children that are awaited at a position. *Prediction* closes them over
left corners, which sums all left recursion at once. *Scanning* gives the next token's probability.
The grammar must be one whose derivations end.
"""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.latent.layout import CoreChart
from nltk_bgi.kernels.native.jit import kernel
from nltk_bgi.kernels.sentences import span_number
from nltk_bgi.kernels.sparse.closure import Closure, close_downward
from nltk_bgi.kernels.sparse.grammar import StepIndex, WeightedGrammar
from nltk_bgi.kernels.sparse.inside_outside import Chart, power_of_two


class CorePairs(NamedTuple):
    """The pairs of children in a factored core. A grammar with no core has none."""

    steps: StepIndex  # By pair.
    right: Array  # [pair]: its right child.
    role_stride: int


class Forward(NamedTuple):
    """Each is by position. Forward probabilities are divided by that of the prefix up to there."""

    prefixes: Array  # log2 of the probability that a sentence begins with the tokens before it.
    symbols: Array  # [position, symbol]: the expected number that begin there.
    base_pairs: Array  # [position, pair]: likewise, for the sparse grammar's pairs of children.
    core_pairs: Array  # [position, pair]


@kernel
def _predict_pairs(steps: StepIndex, prob: Array, symbols: Array, pairs: Array) -> None:
    for pair in range(len(pairs)):
        for step in range(steps.ptr[pair], steps.ptr[pair + 1]):
            pairs[pair] += symbols[steps.parent[step]] * prob[steps.rule[step]]


@kernel
def _fill_forward(
    model: WeightedGrammar,
    chart: Chart,
    core: CorePairs,
    core_chart: CoreChart,
    left_corners: Closure,
    tokens: Array,
    every_symbol: Array,
    forward: Forward,
) -> None:
    grammar, lexical = model.grammar, model.grammar.by_terminal
    prefixes, symbols, base_pairs, core_pairs = forward
    symbols[0, 0], prefixes[0] = 1.0, 0.0
    for end in range(len(tokens) + 1):
        awaited = symbols[end]
        for start in range(end):  # Complete each left child over start:end.
            # From the prefix at `start` to that at `end`; whole bits go into the span's exponent.
            bits = prefixes[start] - prefixes[end]
            shift, mantissa = int(np.floor(bits)), np.exp2(bits - np.floor(bits))
            span = span_number(start, end)
            scale = mantissa * power_of_two(shift + chart.exponent[span])
            for entry in range(chart.ptr[span], chart.left_end[span]):
                left, left_inside = chart.symbol[entry], chart.value[entry] * scale
                for pair in range(grammar.pair_ptr[left], grammar.pair_ptr[left + 1]):
                    awaited[grammar.pair_right[pair]] += base_pairs[start, pair] * left_inside
            if len(core.right) > 0:
                row = core_chart.width_ptr[end - start] + start
                scale = mantissa * power_of_two(shift + core_chart.exponent[row])
                for pair in range(len(core.right)):
                    left_inside = core_chart.roles[row * core.role_stride + pair] * scale
                    awaited[core.right[pair]] += core_pairs[start, pair] * left_inside
        close_downward(left_corners, awaited, every_symbol)
        if end == len(tokens):
            return
        _predict_pairs(grammar.by_pair, model.prob, awaited, base_pairs[end])
        _predict_pairs(core.steps, model.prob, awaited, core_pairs[end])
        token_prob = 0.0
        for step in range(lexical.ptr[tokens[end]], lexical.ptr[tokens[end] + 1]):
            token_prob += awaited[lexical.parent[step]] * model.prob[lexical.rule[step]]
        if token_prob == 0:
            return
        prefixes[end + 1] = prefixes[end] + np.log2(token_prob)


def forward_pass(
    model: WeightedGrammar,
    chart: Chart,
    core: CorePairs,
    core_chart: CoreChart,
    left_corners: Closure,
    tokens: Array,
) -> Forward:
    """From the inside charts of ``tokens``: the sparse grammar's and the core's."""
    n_positions, n_symbols = len(tokens) + 1, model.grammar.symbols
    forward = Forward(
        prefixes=np.full(n_positions, -np.inf),
        symbols=np.zeros((n_positions, n_symbols)),
        base_pairs=np.zeros((n_positions, len(model.grammar.pair_right))),
        core_pairs=np.zeros((n_positions, len(core.right))),
    )
    _fill_forward(model, chart, core, core_chart, left_corners, tokens, np.ones(n_symbols), forward)
    return forward
