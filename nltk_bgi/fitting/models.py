"""What the EM loop trains: any table of rules, or a dense core over one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.backoff import Routes
from nltk_bgi.fitting.stepwise_em import Arrays, RunState
from nltk_bgi.grammar.table import CLASS, Table
from nltk_bgi.kernels.chart.engine import SparseEngine, fastest_engine
from nltk_bgi.kernels.chart.passes import Pass, run_latent, weigh
from nltk_bgi.kernels.latent.layout import Layout, compact_table, new_core
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.binarize import binarize, index_steps

_CLASS_DISCOUNT = 0.5


class RuleModel:
    """Every rule's probability is free, given its pseudo-count. Word classes are discounted."""

    def __init__(self, table: Table, pseudo: Array, fast: bool = False) -> None:
        self.table, self.pseudo, self._fast = table, pseudo, fast
        self._routes = Routes(table)
        self._discounted = (np.array(table.kinds) == CLASS)[table.rules.lhs[self._routes.rules]]

    def engine(self, params: Arrays) -> SparseEngine:
        rules = replace(self.table.rules, prob=params[0])
        return fastest_engine(rules) if self._fast else SparseEngine(rules)

    def smoothed(self, counts: Array) -> Array:
        if self._discounted.any():
            own = counts[self._routes.rules] * self._discounted
            counts = self._routes.divert(counts, own * _CLASS_DISCOUNT / (own + _CLASS_DISCOUNT))
        return counts + self.pseudo

    def maximize(self, counts: Arrays) -> Arrays:
        return [self.table.rules.normalized(self.smoothed(counts[0])).prob]

    def log_prior(self, params: Arrays) -> float:
        return float(self.pseudo[self.pseudo > 0] @ np.log2(params[0][self.pseudo > 0]))

    def presumed(self, params: Arrays, counts: Arrays) -> Arrays:
        rules = self.table.rules
        return [params[0] * rules.totals(counts[0])[rules.lhs]]


class LatentModel:
    """The parameters are a table [child, parent] and the base grammar's probabilities.

    The children are the pairs (see ``kernels.latent.layout``) and then the base symbols.
    """

    def __init__(self, size: int, base: RuleModel, pseudo: float) -> None:
        self.layout, self.base = Layout.of(size, True), base
        self.grammar = index_steps(binarize(base.table.rules))
        self.pairs = self.layout.used_pairs
        self.shape = self.pairs + base.table.rules.symbols, size
        self.pseudo = pseudo / self.shape[0]

    def random_start(
        self, generator: np.random.Generator, sigma: float, branching: float
    ) -> Arrays:
        """Log-normal weights, of which the pairs have the share ``branching`` of each parent's."""
        table = np.exp(sigma * generator.standard_normal(self.shape, np.float32))
        table[: self.pairs] *= branching / table[: self.pairs].sum(0)
        table[self.pairs :] *= (1 - branching) / table[self.pairs :].sum(0)
        return [table, self.base.table.rules.prob]

    def engine(self, params: Arrays) -> "LatentEngine":
        return LatentEngine(self, params)

    def maximize(self, counts: Arrays) -> Arrays:
        table = counts[0] + self.pseudo
        table /= table.sum(0)
        return [table, *self.base.maximize(counts[1:])]

    def log_prior(self, params: Arrays) -> float:
        return float(self.pseudo * np.log2(params[0]).sum(dtype=float)) + self.base.log_prior(
            params[1:]
        )

    def presumed(self, params: Arrays, counts: Arrays) -> Arrays:
        return [params[0] * counts[0].sum(0), *self.base.presumed(params[1:], counts[1:])]


class DenseFit(NamedTuple):
    model: LatentModel
    fit: RunState


class LatentEngine:
    def __init__(self, model: LatentModel, params: Arrays) -> None:
        self._table = params[0]
        self._base = weigh(model.grammar, params[1])
        with_start = np.c_[self._table, self._table[:, 0]]
        self._core = new_core(model.layout, with_start, model.grammar.symbols)

    @property
    def work_per_span(self) -> float:
        return self._core.layout.work_per_span

    def run(self, sentences: Sentences, count: bool) -> Pass:
        return run_latent(self._base, self._core, sentences, count)

    def logprobs(self, sentences: Sentences) -> Array:
        return self.run(sentences, False).logprobs

    def expected(self, counts: Array, extra: Array) -> Arrays:
        gradient = compact_table(self._core.layout, extra)[: len(self._table)]
        gradient[:, 0] += gradient[:, -1]
        return [gradient[:, :-1] * self._table, counts[:-1]]
