"""Slow, plain versions of the kernels, and random grammars to compare them on."""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import product

import numpy as np
from hypothesis import strategies as st
from nltk import Nonterminal
from nltk.grammar import ProbabilisticProduction

from nltk_bgi import InducedPCFG

seeds = st.integers(0, 2**32 - 1)


def random_grammar(seed, cycles=False):
    """Three symbols over a and b, with long, mixed and unary rules."""
    generator, symbols = np.random.default_rng(seed), [Nonterminal(name) for name in "SAB"]
    productions = []
    for place, lhs in enumerate(symbols):
        sides = {("a",): 2.0, ("b",): generator.random()}
        for _ in range(3):
            rhs = tuple(
                [*symbols, "a", "b"][i]
                for i in generator.integers(5, size=generator.integers(1, 4))
            )
            if cycles or len(rhs) > 1 or rhs[0] not in symbols[: place + 1]:
                sides.setdefault(rhs, 0.05 + 0.45 * generator.random())
        total = sum(sides.values())
        productions += [ProbabilisticProduction(lhs, r, prob=w / total) for r, w in sides.items()]
    return InducedPCFG(symbols[0], productions)


def random_sentence(seed, longest=4):
    generator = np.random.default_rng([seed, 1])
    return ["ab"[i] for i in generator.integers(2, size=generator.integers(1, longest + 1))]


def derivations(grammar, tokens):
    """Each derivation's probability, rules and spans. The grammar has no unary cycle."""

    @cache
    def of(rhs, start, end):
        if len(rhs) > 1:
            return [
                (p * q, used + more, spans | others)
                for split in range(start + 1, end)
                for (p, used, spans), (q, more, others) in product(
                    of(rhs[:1], start, split), of(rhs[1:], split, end)
                )
            ]
        if isinstance(rhs[0], str):
            return [(1.0, (), frozenset())] if tokens[start:end] == [rhs[0]] else []
        return [
            (rule.prob() * p, (rule, *used), spans | {(start, end)})
            for rule in grammar.productions(lhs=rhs[0])
            for p, used, spans in of(rule.rhs(), start, end)
        ]

    return of((grammar.start(),), 0, len(tokens))


def expected_counts(grammar, found):
    counts, total = Counter(), sum(p for p, _, _ in found)
    for p, used, _ in found:
        for rule in used:
            counts[rule] += p / total
    return [counts[rule] for rule in grammar.productions()]


def inside_probability(grammar, tokens):
    """From ``productions()`` alone. Unary cycles are summed by iteration."""
    chart = defaultdict(float)

    def of(rhs, start, end):
        if len(rhs) == 1:
            return chart[rhs[0], start, end]
        return sum(
            first * of(rhs[1:], split, end)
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
                    sums[key] += rule.prob() * of(rule.rhs(), start, start + width)
                settled = all(math.isclose(chart[k], v, rel_tol=1e-13) for k, v in sums.items())
                chart.update(sums)
    return chart[grammar.start(), 0, len(tokens)]
