"""The Viterbi parse, and the k best, which are enumerated in the manner of Lawler (1972)."""

import heapq
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import Steps
from nltk_bgi.kernels.chart.hints import Hints, by_position, factors_of
from nltk_bgi.kernels.chart.passes import run_logspace
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.grammar import index_steps, weigh
from nltk_bgi.kernels.sparse.logspace import (
    COST,
    SPLIT,
    STEP,
    ByParent,
    CostGrammar,
    Item,
    best_derivation,
    list_expansions,
    with_costs,
)

_Expansions = list[list[float]]  # [expansion, (COST, STEP, SPLIT)]


def _bits(factors: Array) -> Array:
    with np.errstate(divide="ignore"):
        return -np.log2(factors)


class Viterbi:
    """Derivations, each a list of numbers of ``self.steps``, parents first and left to right."""

    def __init__(self, steps: Steps, prob: Array) -> None:
        self._model = with_costs(weigh(index_steps(steps), prob), summing=False)
        self.steps = steps = steps.take(np.argsort(steps.parent, kind="stable"))
        self.costs = self._model.cost[steps.rule]
        steps_per_parent = np.bincount(steps.parent, minlength=steps.symbols)
        self._by_parent = ByParent(offsets(steps_per_parent), steps.left, steps.right, self.costs)
        self._max_steps_per_parent = int(steps_per_parent.max())
        self._max_steps_per_span = 1 + len(self._model.grammar.unary_children)

    def derivations(
        self, sentence: Sentences, k: int, hints: Hints, crossing: Array | None = None
    ) -> Iterator[list[int]]:
        """Up to ``k``, the likeliest first. ``crossing`` is as ``run_logspace`` takes it."""
        logprob, chart = run_logspace(*self._hinted(sentence, hints), crossing)
        if logprob == -np.inf:
            return
        tokens = sentence.tokens
        scratch = np.empty((self._max_steps_per_parent * len(tokens), 3))
        if k == 1 and not hints:
            stack = np.empty((len(tokens) + 1, 3), np.int64)
            derivation = np.empty(2 * len(tokens) * self._max_steps_per_span, np.int64)
            n_steps = best_derivation(self._by_parent, chart, tokens, scratch, stack, derivation)
            yield derivation[:n_steps].tolist()
            return

        @cache
        def best_expansions(item: Item) -> _Expansions:
            n_expansions = list_expansions(self._by_parent, chart, tokens, item, scratch)
            expansions = scratch[:n_expansions]
            symbol, start, end = item
            if end == start + 1 and start in hints:  # As the chart weighed them.
                is_lexical = self.steps.left[expansions[:, STEP].astype(int)] < 0
                expansions[is_lexical, COST] += _bits(factors_of(hints[start], symbol))
                expansions = expansions[expansions[:, COST] < np.inf]
            order = np.argsort(expansions[:, COST], kind="stable")
            return expansions[order[:k]].tolist()

        yield from self._k_best(k, (0, 0, len(tokens)), best_expansions)

    def _hinted(self, sentence: Sentences, hints: Hints) -> tuple[CostGrammar, Sentences]:
        model = self._model
        if not hints:
            return model, sentence
        hinted = by_position(model.grammar, sentence, hints, len(model.cost))
        cost = np.r_[model.cost, model.cost[hinted.old_rules] + _bits(hinted.factors)]
        return model._replace(grammar=hinted.grammar, cost=cost), hinted.sentence

    def _k_best(
        self, k: int, root: Item, best_expansions: Callable[[Item], _Expansions]
    ) -> Iterator[list[int]]:
        """A derivation is known by the ranks of its choices, up to the last that is not the best.

        Its successors worsen that choice or a later one, so each is reached exactly once.
        """
        agenda: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]  # Cost over the best, and ranks.
        for _ in range(k):
            if not agenda:
                return
            excess, ranks = heapq.heappop(agenda)
            stack = [root]
            derivation: list[int] = []
            while stack:
                item = stack.pop()
                choice, expansions = len(derivation), best_expansions(item)
                rank = ranks[choice] if choice < len(ranks) else 0
                chosen = expansions[rank]
                may_worsen = choice >= len(ranks) - 1
                if may_worsen and rank + 1 < len(expansions):
                    earlier_ranks = ranks[:choice] + (0,) * (choice - len(ranks))
                    next_excess = excess + expansions[rank + 1][COST] - chosen[COST]
                    heapq.heappush(agenda, (next_excess, (*earlier_ranks, rank + 1)))
                step, split = int(chosen[STEP]), int(chosen[SPLIT])
                derivation.append(step)
                _, start, end = item
                left, right = int(self.steps.left[step]), int(self.steps.right[step])
                if right >= 0:
                    stack.append((right, split, end))
                if left >= 0:
                    stack.append((left, start, split))
            yield derivation
