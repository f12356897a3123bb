"""Choosing parses: the best, and the n best."""

import heapq
from collections.abc import Iterator
from functools import cache

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import Steps
from nltk_bgi.kernels.chart.hints import Hints, by_position
from nltk_bgi.kernels.chart.passes import costed, run_logspace, weigh
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.grammar import index_steps
from nltk_bgi.kernels.sparse.logspace import ByParent, best_derivation, list_ways


def _bits(factors: Array) -> Array:
    with np.errstate(divide="ignore"):
        return -np.log2(factors)


class Viterbi:
    """Derivations, each a list of numbers of ``self.steps``, parents first and left to right."""

    def __init__(self, steps: Steps, prob: Array) -> None:
        self._model = costed(weigh(index_steps(steps), prob), summing=False)
        self.steps = steps = steps.take(np.argsort(steps.parent, kind="stable"))
        sizes = np.bincount(steps.parent, minlength=steps.symbols)
        self.costs = self._model.cost[steps.rule]
        self._by_parent = ByParent(offsets(sizes), steps.left, steps.right, self.costs)
        self._most_steps = int(sizes.max())
        self._longest_chain = 1 + len(self._model.grammar.unary_children)

    def derivations(
        self, sentence: Sentences, most: int, hints: Hints, crossing: Array | None = None
    ) -> Iterator[list[int]]:
        """Up to ``most``, the likeliest first. ``crossing`` is as ``run_logspace`` takes it."""
        model, seen = self._model, sentence
        if hints:
            grammar, seen, rules, factors = by_position(model.grammar, seen, hints, len(model.cost))
            cost = np.r_[model.cost, model.cost[rules] + _bits(factors)]
            model = model._replace(grammar=grammar, cost=cost)
        logprob, chart = run_logspace(model, seen, crossing)
        if logprob == -np.inf:
            return
        tokens = sentence.tokens
        ways = np.empty((self._most_steps * len(tokens), 3))
        if most == 1 and not hints:
            stack = np.empty((len(tokens) + 1, 3), np.int64)
            out = np.empty(2 * len(tokens) * self._longest_chain, np.int64)
            yield out[: best_derivation(self._by_parent, chart, tokens, ways, stack, out)].tolist()
            return

        @cache
        def ranked(item: tuple[int, int, int]) -> list[list[float]]:
            found = ways[: list_ways(self._by_parent, chart, tokens, item, ways)]
            symbol, start, end = item
            if end == start + 1 and start in hints:  # As the chart weighed them.
                is_lexical = self.steps.left[found[:, 1].astype(int)] < 0
                found[is_lexical, 0] += _bits(hints[start][min(symbol, len(hints[start]) - 1)])
                found = found[found[:, 0] < np.inf]
            return found[np.argsort(found[:, 0], kind="stable")[:most]].tolist()

        # A derivation is the ranks of its choices, up to the last that is not the best. Its
        # successors worsen that choice or a later one, so each is reached exactly once.
        agenda: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
        for _ in range(most):
            if not agenda:
                return
            loss, ranks = heapq.heappop(agenda)
            pending, derivation = [(0, 0, len(tokens))], list[int]()
            while pending:
                _, start, end = item = pending.pop()
                place, options = len(derivation), ranked(item)
                rank = ranks[place] if place < len(ranks) else 0
                if place >= len(ranks) - 1 and rank + 1 < len(options):
                    worse = (*ranks[:place], *[0] * (place - len(ranks)), rank + 1)
                    heapq.heappush(agenda, (loss + options[rank + 1][0] - options[rank][0], worse))
                step, split = int(options[rank][1]), int(options[rank][2])
                derivation.append(step)
                children = (
                    (self.steps.right[step], split, end),
                    (self.steps.left[step], start, split),
                )
                pending += [(int(child), i, j) for child, i, j in children if child >= 0]
            yield derivation
