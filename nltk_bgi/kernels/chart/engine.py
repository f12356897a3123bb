"""Scores, expected counts, span posteriors and predictions for any PCFG.

``SparseEngine`` is exact to float64. ``FactoredEngine`` gives the same results in float32: each
distinct pair of children in a grammar's recursive part is one latent symbol of a factored core.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import NO_CHILD, Steps, binarize
from nltk_bgi.kernels.chart.hints import Hints, by_position
from nltk_bgi.kernels.chart.passes import Pass, costed, run_latent, run_logspace, run_sparse, weigh
from nltk_bgi.kernels.chart.posteriors import Posteriors, posteriors_of
from nltk_bgi.kernels.chart.prefix import predict
from nltk_bgi.kernels.latent.layout import Layout, compact_table, new_core, new_core_chart
from nltk_bgi.kernels.rules import Rules, with_ancestors
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.closure import Closure, eliminate, factorize
from nltk_bgi.kernels.sparse.grammar import group_by, index_steps
from nltk_bgi.kernels.sparse.sums import Weighted

_MOST_PAIRS = 1024
_MOST_WEIGHTS = 30_000_000


class SparseEngine:
    def __init__(self, rules: Rules, steps: Steps | None = None) -> None:
        self.rules = rules
        self.steps = binarize(rules) if steps is None else steps
        self.model = weigh(index_steps(self._sparse_steps()), rules.prob)

    def _sparse_steps(self) -> Steps:
        return self.steps

    @property
    def work_per_span(self) -> float:
        """As ``Layout.work_per_span``: the float32 operations that would take as long."""
        return 10_000 + 400.0 * len(self.steps.parent)

    def _pass(self, sentences: Sentences, count: bool) -> Pass:
        return run_sparse(self.model, sentences, count)

    def run(self, sentences: Sentences, count: bool) -> Pass:
        return self._pass(sentences, count)

    def logprobs(self, sentences: Sentences) -> Array:
        logprobs = self._pass(sentences, False).logprobs
        for index in np.flatnonzero(np.isnan(logprobs))[:, None]:
            logprobs[index] = run_logspace(costed(self.model, True), sentences.take(index))[0]
        return logprobs

    def expected(self, counts: Array, extra: Array) -> list[Array]:
        return [counts[:-1]]

    def _hinted(self, sentence: Sentences, hints: Hints | None) -> tuple[Weighted, Sentences]:
        model = self.model
        if not hints:
            return model, sentence
        grammar, seen, rules, factors = by_position(model.grammar, sentence, hints, len(model.prob))
        prob = np.r_[model.prob, model.prob[rules] * factors]
        return model._replace(grammar=grammar, prob=prob), seen

    def posteriors(self, sentence: Sentences, hints: Hints | None = None) -> Posteriors | None:
        """None without a parse."""
        done = run_sparse(*self._hinted(sentence, hints), True)
        return posteriors_of(done, len(sentence.tokens))

    def span_posteriors(self, sentence: Sentences, hints: Hints | None = None) -> Array | None:
        """[start, end]: the probability that the span is a constituent. None without a parse."""
        found = self.posteriors(sentence, hints)
        return None if found is None else found.by_ends()

    @cached_property
    def _left_corners(self) -> Closure:
        steps = self.steps.take(self.steps.left >= 0)
        return eliminate(steps.parent, steps.left, self.model.prob[steps.rule], steps.symbols)

    @cached_property
    def _core_pairs(self) -> tuple:
        nothing = np.zeros(0, np.int64)
        return group_by(self.steps.take(nothing), nothing, 0), nothing, 0

    def prefixes(self, sentence: Sentences) -> tuple[Array, float, Array]:
        """log2 P(begins with each prefix), log2 P(sentence), and the symbols awaited after each."""
        done, positions = self._pass(sentence, False), len(sentence.tokens) + 1
        core_steps, core_right, stride = self._core_pairs
        rows = done.core_chart or new_core_chart(Layout.of(0, False), 0)
        scratch = (
            np.zeros((positions, len(self.model.grammar.pair_right))),
            np.zeros((positions, len(core_right))),
            np.ones(self.steps.symbols),
        )
        predicted, prefixes = np.zeros((positions, self.steps.symbols)), np.full(positions, -np.inf)
        core = core_steps, core_right, rows, stride
        predict(
            self.model,
            done.chart,
            core,
            self._left_corners,
            sentence.tokens,
            scratch,
            predicted,
            prefixes,
        )
        logprob = self.logprobs(sentence) if np.isnan(done.logprobs[0]) else done.logprobs
        return prefixes, float(logprob[0]), predicted

    def next_tokens(self, predicted: Array) -> Array:
        """Each terminal's probability, from the symbols that ``prefixes`` predicts."""
        return self._emissions @ predicted

    @cached_property
    def _emissions(self) -> sparse.csr_array:
        lexical = self.steps.lexical()
        entries = self.model.prob[lexical.rule], (~lexical.left, lexical.parent)
        return sparse.csr_array(entries, shape=(lexical.terminals, lexical.symbols))


class DeletionEngine(SparseEngine):
    """A pass's ``extra`` is an estimate of the bits that deleting each rule would cost."""

    def run(self, sentences: Sentences, count: bool) -> Pass:
        return run_sparse(self.model, sentences, count, lose=True)


def _core_symbols(steps: Steps) -> Array:
    """Flag the start, and all that is or leads to recursion beyond a simple repetition."""
    inner = steps.take(steps.left >= 0)
    right = np.where(inner.right == NO_CHILD, inner.left, inner.right)
    ends = np.tile(inner.parent, 2), np.concatenate([inner.left, right])
    links = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(steps.symbols,) * 2)
    _, component = csgraph.connected_components(links, connection="strong")
    core = np.bincount(component)[component] > 1
    core[inner.parent[(inner.left == inner.parent) & (right == inner.parent)]] = True
    core[0] = True
    return with_ancestors(links, core)


def _with_phrase_symbols(steps: Steps, core: Array) -> Steps:
    """Give a symbol to each pair that a core symbol makes of base ones, so that it is no core pair.

    The new symbols are constituents, so they go before the links.
    """
    moved = core[steps.parent] & (steps.right != NO_CHILD)
    moved[moved] = ~core[steps.left[moved]] & ~core[steps.right[moved]]
    left, right, pair = steps.take(moved).pairs()
    added = steps.real + np.arange(len(left))
    parents, lefts, rights = (
        np.where(column >= steps.real, column + len(added), column)
        for column in (steps.parent, np.r_[steps.left, left], np.r_[steps.right, right])
    )
    lefts[: len(moved)][moved], rights[: len(moved)][moved] = added[pair], NO_CHILD
    certain = np.full(len(added), np.count_nonzero(steps.parent < steps.real))
    sizes = steps.symbols + len(added), steps.real + len(added), steps.terminals
    return Steps(*sizes, np.r_[parents, added], lefts, rights, np.r_[steps.rule, certain])


class FactoredEngine(SparseEngine):
    def __init__(self, rules: Rules, steps: Steps, in_core: Array) -> None:
        self._in_core = in_core
        super().__init__(rules, steps)
        upper, prob = steps.take(in_core), self.model.prob
        self._binary, self._unary = upper.binary(), upper.unary()
        left, self._right, self._pair = self._binary.pairs()
        roles = np.concatenate([left, self._right, [0]])
        chosen = np.zeros((steps.symbols, len(roles)))
        chosen[roles, np.arange(len(roles))] = 1
        # [symbol, role]: the weight of all unary chains from the role's symbol down to the symbol.
        self._chains = self._factors().solve(chosen, "T")
        entries = prob[self._binary.rule], (self._binary.parent, self._pair)
        self._by_pair = sparse.csr_array(entries, shape=(steps.symbols, len(left)))
        table = np.vstack([self._by_pair.T @ self._chains, self._chains])
        self._core = new_core(Layout.of(len(left), False), table, steps.symbols)

    def _factors(self) -> Any:
        unary = self._unary
        return factorize(unary.parent, unary.left, self.model.prob[unary.rule], unary.symbols)

    def _sparse_steps(self) -> Steps:
        return self.steps.take(~self._in_core)

    @property
    def work_per_span(self) -> float:
        return self._core.layout.work_per_span

    @cached_property
    def exact(self) -> SparseEngine:
        return SparseEngine(self.rules, self.steps)

    def _pass(self, sentences: Sentences, count: bool) -> Pass:
        return run_latent(self.model, self._core, sentences, count)

    def run(self, sentences: Sentences, count: bool) -> Pass:
        """A sentence that float32 loses is done again in float64."""
        done = self._pass(sentences, count)
        if len(lost := np.flatnonzero(done.logprobs == -np.inf)):
            again = self.exact.run(sentences.take(lost), count)
            done.logprobs[lost] = again.logprobs
            done.counts[:] += again.counts
        return done

    def logprobs(self, sentences: Sentences) -> Array:
        logprobs = super().logprobs(sentences)
        if len(lost := np.flatnonzero(logprobs == -np.inf)):
            logprobs[lost] = self.exact.logprobs(sentences.take(lost))
        return logprobs

    def posteriors(self, sentence: Sentences, hints: Hints | None = None) -> Posteriors | None:
        (model, seen), length = self._hinted(sentence, hints), len(sentence.tokens)
        uses = np.zeros((length * (length + 1) // 2, len(self._right)), np.float32)
        found = posteriors_of(run_latent(model, self._core, seen, True, uses), length)
        if found is None:
            return self.exact.posteriors(sentence, hints)
        return found._replace(pairs=uses, parents=self._parents)

    @cached_property
    def _parents(self) -> Array:
        return np.asarray(self._by_pair.argmax(0)).ravel()

    def prefixes(self, sentence: Sentences) -> tuple[Array, float, Array]:
        found = super().prefixes(sentence)
        return found if found[1] > -np.inf else self.exact.prefixes(sentence)

    @cached_property
    def _core_pairs(self) -> tuple:
        steps = group_by(self._binary, self._pair, len(self._right))
        return steps, self._right, self._core.layout.role_stride

    def expected(self, counts: Array, extra: Array) -> list[Array]:
        gradient = compact_table(self._core.layout, extra).astype(np.float64)
        by_pair, by_symbol = np.split(gradient, [len(self._right)])
        below = self._factors().solve(self._by_pair @ by_pair + by_symbol)
        counts = counts.copy()
        for steps, rows, row in (
            (self._binary, by_pair, self._pair),
            (self._unary, below, self._unary.left),
        ):
            parents, place = np.unique(steps.parent, return_inverse=True)
            derivative = (self._chains[parents] @ rows.T)[place, row]
            counts[steps.rule] += derivative * self.model.prob[steps.rule]
        return [counts[:-1]]


def fastest_engine(rules: Rules) -> SparseEngine:
    """The float32 engine where the grammar suits it, else the sparse one."""
    steps = binarize(rules)
    steps = _with_phrase_symbols(steps, _core_symbols(steps))
    in_core = _core_symbols(steps)[steps.parent] & (steps.left >= 0)
    pairs = len(steps.take(in_core).binary().pairs()[0])
    breadth = max(len(np.unique(steps.parent[in_core])), 2 * pairs)
    if 0 < pairs <= _MOST_PAIRS and steps.symbols * breadth <= _MOST_WEIGHTS:
        return FactoredEngine(rules, steps, in_core)
    return SparseEngine(rules, steps)
