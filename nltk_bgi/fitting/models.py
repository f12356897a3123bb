"""The models that inside-outside trains: any table of rules, or a dense grammar on top of one.

Both have a Dirichlet prior, so the M-step adds pseudo-counts and normalises.
"""

from dataclasses import replace

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.backoff import Detours
from nltk_bgi.fitting.stepwise_em import Arrays
from nltk_bgi.grammar.rules.table import CLASS, Table
from nltk_bgi.kernels.binarize import binarize
from nltk_bgi.kernels.chart.engine import SparseEngine, fastest_engine
from nltk_bgi.kernels.chart.passes import Pass, run_latent
from nltk_bgi.kernels.latent.layout import Layout, compact_table, new_core
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.grammar import index_steps, weigh

# What a class's rule gives up to back-off. More helps unseen words, and costs the seen ones.
_CLASS_DISCOUNT = 0.5


class RuleModel:
    """Every rule's probability is free. The parameters are one array [rule].

    ``pseudo_counts`` is [rule] too. With ``fast``, it parses in float32 where it can.
    """

    def __init__(self, table: Table, pseudo_counts: Array, fast: bool = False) -> None:
        self.table, self._pseudo_counts, self._fast = table, pseudo_counts, fast
        self._detours = Detours(table)
        is_class = np.array(table.kinds) == CLASS
        self._is_discounted = is_class[table.rules.lhs[self._detours.direct]]

    def engine(self, params: Arrays) -> SparseEngine:
        rules = replace(self.table.rules, prob=params[0])
        return fastest_engine(rules) if self._fast else SparseEngine(rules)

    def smoothed(self, counts: Array) -> Array:
        """The counts with word classes discounted, and the pseudo-counts added."""
        if self._is_discounted.any():
            class_counts = counts[self._detours.direct] * self._is_discounted
            # Expected counts may be tiny, so the discount nears its full size only as they grow.
            discounts = class_counts * _CLASS_DISCOUNT / (class_counts + _CLASS_DISCOUNT)
            counts = self._detours.divert(counts, discounts)
        return counts + self._pseudo_counts

    def m_step(self, counts: Arrays) -> Arrays:
        return [self.table.rules.normalized(self.smoothed(counts[0])).prob]

    def log_prior(self, params: Arrays) -> float:
        has_prior = self._pseudo_counts > 0
        return float(self._pseudo_counts[has_prior] @ np.log2(params[0][has_prior]))

    def implied_counts(self, params: Arrays, counts: Arrays) -> Arrays:
        rules = self.table.rules
        return [params[0] * rules.totals(counts[0])[rules.lhs]]


class LatentModel:
    """Every rule ``X_i -> X_j X_k`` and ``X_i -> A``, where ``A`` is a symbol of a base grammar.

    The parameters are a table [child, parent], and the base's probabilities [rule]. The parents
    are the ``size`` latent symbols, of which the first is the start. The children are their
    ``size ** 2`` pairs, and then the base's symbols. Each parent has ``pseudo_count`` in all.
    """

    def __init__(self, size: int, base: RuleModel, pseudo_count: float) -> None:
        self.size, self.base = size, base
        self.layout = Layout.of(size, True)
        self.grammar = index_steps(binarize(base.table.rules))
        self.n_pairs = self.layout.used_pairs
        self.n_children = self.n_pairs + base.table.rules.symbols
        self._pseudo_count = pseudo_count / self.n_children

    def random_start(
        self, generator: np.random.Generator, sigma: float, branching: float
    ) -> Arrays:
        """Log-normal weights, of which the pairs have the share ``branching`` of each parent's."""
        table = np.exp(sigma * generator.standard_normal((self.n_children, self.size), np.float32))
        pairs, base_symbols = table[: self.n_pairs], table[self.n_pairs :]
        pairs *= branching / pairs.sum(0)
        base_symbols *= (1 - branching) / base_symbols.sum(0)
        return [table, self.base.table.rules.prob]

    def engine(self, params: Arrays) -> "LatentEngine":
        return LatentEngine(self, params)

    def m_step(self, counts: Arrays) -> Arrays:
        table = counts[0] + self._pseudo_count
        table /= table.sum(0)
        return [table, *self.base.m_step(counts[1:])]

    def log_prior(self, params: Arrays) -> float:
        of_table = float(self._pseudo_count * np.log2(params[0]).sum(dtype=float))
        return of_table + self.base.log_prior(params[1:])

    def implied_counts(self, params: Arrays, counts: Arrays) -> Arrays:
        return [params[0] * counts[0].sum(0), *self.base.implied_counts(params[1:], counts[1:])]


class LatentEngine:
    """Parses with a ``LatentModel``. The kernels want the start as a last column of the table."""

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
        """``counts`` are the base's, and ``extra`` is the gradient of the core's weights."""
        gradient = compact_table(self._core.layout, extra)[: len(self._table)]
        gradient[:, 0] += gradient[:, -1]  # The start's column is a copy of the first.
        return [gradient[:, :-1] * self._table, counts[:-1]]
