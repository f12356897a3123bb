"""Slow, plain versions of the kernels, and random grammars to compare them on."""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st
from nltk import Nonterminal
from nltk.grammar import ProbabilisticProduction

from nltk_bgi import InducedPCFG

seeds = st.integers(0, 2**32 - 1)


def random_grammar(seed, cycles=False):
    """Three symbols over a and b, with long, mixed and unary rules."""
    generator, symbols = np.random.default_rng(seed), [Nonterminal(name) for name in "SAB"]
    children, productions = [*symbols, "a", "b"], []
    for number, lhs in enumerate(symbols):
        weights = {("a",): 2.0, ("b",): generator.random()}
        for _ in range(3):
            length = generator.integers(1, 4)
            rhs = tuple(children[i] for i in generator.integers(len(children), size=length))
            if cycles or len(rhs) > 1 or rhs[0] not in symbols[: number + 1]:
                weights.setdefault(rhs, 0.05 + 0.45 * generator.random())
        total = sum(weights.values())
        productions += [
            ProbabilisticProduction(lhs, rhs, prob=weight / total)
            for rhs, weight in weights.items()
        ]
    return InducedPCFG(symbols[0], productions)


def random_sentence(seed, longest=4):
    generator = np.random.default_rng([seed, 1])
    return ["ab"[i] for i in generator.integers(2, size=generator.integers(1, longest + 1))]


class Derivation(NamedTuple):
    prob: float
    rules: tuple
    spans: frozenset


def derivations(grammar, tokens):
    """Every derivation of the tokens. The grammar has no unary cycle."""

    @cache
    def derive(rhs, start, end):
        if len(rhs) > 1:
            return [
                Derivation(
                    left.prob * right.prob, left.rules + right.rules, left.spans | right.spans
                )
                for split in range(start + 1, end)
                for left, right in product(
                    derive(rhs[:1], start, split), derive(rhs[1:], split, end)
                )
            ]
        if isinstance(rhs[0], str):
            return [Derivation(1.0, (), frozenset())] if tokens[start:end] == [rhs[0]] else []
        return [
            Derivation(rule.prob() * prob, (rule, *rules), spans | {(start, end)})
            for rule in grammar.productions(lhs=rhs[0])
            for prob, rules, spans in derive(rule.rhs(), start, end)
        ]

    return derive((grammar.start(),), 0, len(tokens))


def total_probability(parses):
    return sum(parse.prob for parse in parses)


def expected_counts(grammar, parses):
    """Each production's mean number of uses in these derivations, by their posteriors."""
    counts, total = Counter(), total_probability(parses)
    for parse in parses:
        for rule in parse.rules:
            counts[rule] += parse.prob / total
    return [counts[rule] for rule in grammar.productions()]


def inside_probability(grammar, tokens):
    """From ``productions()`` alone. Unary cycles are summed by iteration."""
    chart = defaultdict(float)

    def inside(rhs, start, end):
        if len(rhs) == 1:
            return chart[rhs[0], start, end]
        return sum(
            first * inside(rhs[1:], split, end)
            for split in range(start + 1, end)
            if (first := chart[rhs[0], start, split])
        )

    for start, token in enumerate(tokens):
        chart[token, start, start + 1] = 1.0
    for width in range(1, len(tokens) + 1):
        for start in range(len(tokens) - width + 1):
            settled = False
            while not settled:
                sums = defaultdict(float)
                for rule in grammar.productions():
                    key = rule.lhs(), start, start + width
                    sums[key] += rule.prob() * inside(rule.rhs(), start, start + width)
                settled = all(math.isclose(chart[k], v, rel_tol=1e-13) for k, v in sums.items())
                chart.update(sums)
    return chart[grammar.start(), 0, len(tokens)]
