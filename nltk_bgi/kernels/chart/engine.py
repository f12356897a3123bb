"""Scores, expected counts, span posteriors and predictions for any PCFG.

``SparseEngine`` is exact to float64. ``FactoredEngine`` gives the same results in float32: each
distinct pair of children in a grammar's recursive part is one latent symbol of a factored core.
The rest of the grammar is the core's sparse *base*.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from nltk_bgi._types import Array
from nltk_bgi.kernels.binarize import NO_CHILD, Steps, binarize
from nltk_bgi.kernels.chart.hints import Hints, by_position
from nltk_bgi.kernels.chart.passes import Pass, run_latent, run_logspace, run_sparse
from nltk_bgi.kernels.chart.posteriors import Posteriors, posteriors_of
from nltk_bgi.kernels.chart.prefix import CorePairs, forward_pass
from nltk_bgi.kernels.latent.layout import Layout, compact_table, new_core, new_core_chart
from nltk_bgi.kernels.rules import Rules, with_ancestors
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.sparse.closure import Closure, eliminate, factorize
from nltk_bgi.kernels.sparse.grammar import WeightedGrammar, group_by, index_steps, weigh
from nltk_bgi.kernels.sparse.logspace import with_costs

_MAX_CORE_PAIRS = 1024  # A core's work on each span grows as the square of its pairs.
_MAX_CORE_WEIGHTS = 30_000_000  # Its tables are dense: this many take 240 MB in float64.
# Rough costs of the sparse kernel. They need only be good enough to deal sentences into shards.
_SPAN_OVERHEAD, _WORK_PER_STEP = 10_000, 400.0


class SparseEngine:
    """The inside-outside algorithm on any rules. ``steps`` are those rules binarized."""

    def __init__(self, rules: Rules, steps: Steps | None = None) -> None:
        self.rules = rules
        self.steps = binarize(rules) if steps is None else steps
        self.model = weigh(index_steps(self._sparse_steps()), rules.prob)

    def _sparse_steps(self) -> Steps:
        return self.steps

    @property
    def work_per_span(self) -> float:
        """As ``Layout.work_per_span``: the float32 operations that would take as long."""
        return _SPAN_OVERHEAD + _WORK_PER_STEP * len(self.steps.parent)

    def _pass(self, sentences: Sentences, count: bool) -> Pass:
        return run_sparse(self.model, sentences, count)

    def run(self, sentences: Sentences, count: bool) -> Pass:
        return self._pass(sentences, count)

    def logprobs(self, sentences: Sentences) -> Array:
        """[sentence]. One that may have underflowed is scored again in log space."""
        logprobs = self._pass(sentences, False).logprobs
        for index in np.flatnonzero(np.isnan(logprobs)):
            sentence = sentences.take(np.array([index]))
            logprobs[index], _ = run_logspace(with_costs(self.model, summing=True), sentence)
        return logprobs

    def expected(self, counts: Array, extra: Array) -> list[Array]:
        """The rules' expected counts, from the sums of passes' arrays."""
        return [counts[:-1]]

    def _hinted(
        self, sentence: Sentences, hints: Hints | None
    ) -> tuple[WeightedGrammar, Sentences]:
        model = self.model
        if not hints:
            return model, sentence
        hinted = by_position(model.grammar, sentence, hints, len(model.prob))
        prob = np.r_[model.prob, model.prob[hinted.old_rules] * hinted.factors]
        return model._replace(grammar=hinted.grammar, prob=prob), hinted.sentence

    def posteriors(self, sentence: Sentences, hints: Hints | None = None) -> Posteriors | None:
        """None without a parse."""
        result = run_sparse(*self._hinted(sentence, hints), count=True)
        return posteriors_of(result, len(sentence.tokens))

    def span_posteriors(self, sentence: Sentences, hints: Hints | None = None) -> Array | None:
        """[start, end]: the probability that the span is a constituent. None without a parse."""
        posteriors = self.posteriors(sentence, hints)
        return None if posteriors is None else posteriors.by_ends()

    @cached_property
    def _left_corners(self) -> Closure:
        steps = self.steps.take(self.steps.left >= 0)
        return eliminate(steps.parent, steps.left, self.model.prob[steps.rule], steps.symbols)

    @cached_property
    def _core_pairs(self) -> CorePairs:
        nothing = np.zeros(0, np.int64)
        return CorePairs(group_by(self.steps.take(nothing), nothing, 0), nothing, role_stride=0)

    def prefixes(self, sentence: Sentences) -> tuple[Array, float, Array]:
        """log2 P(begins with each prefix), log2 P(sentence), and the symbols predicted after each.

        The first is [position] and the last [position, symbol], from the empty prefix on.
        """
        result = self._pass(sentence, False)
        core_chart = result.core_chart or new_core_chart(Layout.of(0, dense=False), 0)
        forward = forward_pass(
            self.model,
            result.chart,
            self._core_pairs,
            core_chart,
            self._left_corners,
            sentence.tokens,
        )
        logprobs = self.logprobs(sentence) if np.isnan(result.logprobs[0]) else result.logprobs
        return forward.prefixes, float(logprobs[0]), forward.symbols

    def next_tokens(self, predicted: Array) -> Array:
        """Each terminal's probability, from the symbols that ``prefixes`` predicts."""
        return self._emissions @ predicted

    @cached_property
    def _emissions(self) -> sparse.csr_array:
        """[terminal, symbol]"""
        lexical = self.steps.lexical()
        entries = self.model.prob[lexical.rule], (~lexical.left, lexical.parent)
        return sparse.csr_array(entries, shape=(lexical.terminals, lexical.symbols))


class DeletionEngine(SparseEngine):
    """A pass's ``extra`` is an estimate of the bits that deleting each rule would cost."""

    def run(self, sentences: Sentences, count: bool) -> Pass:
        return run_sparse(self.model, sentences, count, deletion_losses=True)


def _core_symbols(steps: Steps) -> Array:
    """Flag the start, and all that is or leads to recursion beyond a simple repetition."""
    nonlexical = steps.take(steps.left >= 0)
    parent, left = nonlexical.parent, nonlexical.left
    right = np.where(nonlexical.right == NO_CHILD, left, nonlexical.right)
    parent_and_child = np.tile(parent, 2), np.concatenate([left, right])
    shape = steps.symbols, steps.symbols
    links = sparse.csr_array((np.ones(2 * len(parent)), parent_and_child), shape=shape)
    _, component = csgraph.connected_components(links, connection="strong")
    is_core = np.bincount(component)[component] > 1  # Recursive through another symbol.
    is_core[parent[(left == parent) & (right == parent)]] = True  # A -> A A, or A -> A.
    is_core[0] = True
    return with_ancestors(links, is_core)


def _with_phrase_symbols(steps: Steps, is_core: Array) -> Steps:
    """Give a symbol to each pair that a core symbol makes of base ones, so that it is no core pair.

    ``X -> A B`` becomes ``X -> P`` and ``P -> A B``. The new symbols are constituents, so they are
    numbered before the intermediate ones.
    """
    is_moved = is_core[steps.parent] & (steps.right != NO_CHILD)
    is_moved[is_moved] = ~is_core[steps.left[is_moved]] & ~is_core[steps.right[is_moved]]
    pair_left, pair_right, pair = steps.take(is_moved).pairs()
    n_added = len(pair_left)
    added = steps.first_intermediate + np.arange(n_added)

    def renumbered(symbols: Array) -> Array:
        return np.where(symbols >= steps.first_intermediate, symbols + n_added, symbols)

    left, right = renumbered(steps.left), renumbered(steps.right)
    left[is_moved], right[is_moved] = added[pair], NO_CHILD
    # The number after the last rule, whose probability is one.
    certain_rule = np.count_nonzero(steps.parent < steps.first_intermediate)
    return Steps(
        symbols=steps.symbols + n_added,
        first_intermediate=steps.first_intermediate + n_added,
        terminals=steps.terminals,
        parent=np.r_[renumbered(steps.parent), added],
        left=np.r_[left, renumbered(pair_left)],
        right=np.r_[right, renumbered(pair_right)],
        rule=np.r_[steps.rule, np.full(n_added, certain_rule)],
    )


class FactoredEngine(SparseEngine):
    """The steps flagged by ``in_core`` [step] run as a factored core, and the rest as its base.

    Pair ``i``'s children are the roles ``L_i`` and ``R_i``. The core's unary steps are summed into
    its weights, and ``expected`` takes the gradient back through those sums.
    """

    def __init__(self, rules: Rules, steps: Steps, in_core: Array) -> None:
        self._in_core = in_core
        super().__init__(rules, steps)
        core_steps = steps.take(in_core)
        self._binary, self._unary = core_steps.binary(), core_steps.unary()
        pair_left, self._pair_right, self._pair_of_step = self._binary.pairs()
        n_pairs = len(pair_left)
        role_symbols = np.concatenate([pair_left, self._pair_right, [0]])
        one_hot = np.zeros((steps.symbols, len(role_symbols)))
        one_hot[role_symbols, np.arange(len(role_symbols))] = 1
        # [symbol, role]: the weight of all unary chains from the role's symbol down to the symbol.
        self._chains = self._unary_lu().solve(one_hot, "T")
        # [symbol, pair]: the probability of the binary step.
        entries = self.model.prob[self._binary.rule], (self._binary.parent, self._pair_of_step)
        self._binary_prob = sparse.csr_array(entries, shape=(steps.symbols, n_pairs))
        table = np.vstack([self._binary_prob.T @ self._chains, self._chains])
        self._core = new_core(Layout.of(n_pairs, dense=False), table, steps.symbols)

    def _unary_lu(self) -> Any:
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
        """A sentence that underflows in float32 is run again in float64."""
        result = self._pass(sentences, count)
        underflowed = np.flatnonzero(result.logprobs == -np.inf)
        if len(underflowed):
            exact = self.exact.run(sentences.take(underflowed), count)
            result.logprobs[underflowed] = exact.logprobs
            result.counts[:] += exact.counts
        return result

    def logprobs(self, sentences: Sentences) -> Array:
        logprobs = super().logprobs(sentences)
        underflowed = np.flatnonzero(logprobs == -np.inf)
        if len(underflowed):
            logprobs[underflowed] = self.exact.logprobs(sentences.take(underflowed))
        return logprobs

    def posteriors(self, sentence: Sentences, hints: Hints | None = None) -> Posteriors | None:
        model, hinted_sentence = self._hinted(sentence, hints)
        length = len(sentence.tokens)
        n_spans = length * (length + 1) // 2
        pair_posteriors = np.zeros((n_spans, len(self._pair_right)), np.float32)
        result = run_latent(model, self._core, hinted_sentence, True, pair_posteriors)
        posteriors = posteriors_of(result, length)
        if posteriors is None:
            return self.exact.posteriors(sentence, hints)
        return posteriors._replace(pairs=pair_posteriors, parents=self._likeliest_parents)

    @cached_property
    def _likeliest_parents(self) -> Array:
        return np.asarray(self._binary_prob.argmax(0)).ravel()

    def prefixes(self, sentence: Sentences) -> tuple[Array, float, Array]:
        prefixes, logprob, predicted = super().prefixes(sentence)
        if logprob > -np.inf:
            return prefixes, logprob, predicted
        return self.exact.prefixes(sentence)

    @cached_property
    def _core_pairs(self) -> CorePairs:
        steps = group_by(self._binary, self._pair_of_step, len(self._pair_right))
        return CorePairs(steps, self._pair_right, self._core.layout.role_stride)

    def expected(self, counts: Array, extra: Array) -> list[Array]:
        gradient = compact_table(self._core.layout, extra).astype(np.float64)
        pair_gradient, symbol_gradient = np.split(gradient, [len(self._pair_right)])
        # [symbol, role]: with the gradient of all that the symbol derives over the same span.
        closed_gradient = self._unary_lu().solve(
            self._binary_prob @ pair_gradient + symbol_gradient
        )
        counts = counts.copy()
        for steps, child_gradient, child in (
            (self._binary, pair_gradient, self._pair_of_step),
            (self._unary, closed_gradient, self._unary.left),
        ):
            parents, parent_index = np.unique(steps.parent, return_inverse=True)
            by_parent_and_child = self._chains[parents] @ child_gradient.T
            step_gradient = by_parent_and_child[parent_index, child]
            counts[steps.rule] += step_gradient * self.model.prob[steps.rule]
        return [counts[:-1]]


def fastest_engine(rules: Rules) -> SparseEngine:
    """The float32 engine where the grammar suits it, else the sparse one."""
    steps = binarize(rules)
    steps = _with_phrase_symbols(steps, _core_symbols(steps))
    in_core = _core_symbols(steps)[steps.parent] & (steps.left >= 0)
    pair_left, _, _ = steps.take(in_core).binary().pairs()
    n_pairs, n_parents = len(pair_left), len(np.unique(steps.parent[in_core]))
    largest_table = steps.symbols * max(n_parents, 2 * n_pairs)
    if 0 < n_pairs <= _MAX_CORE_PAIRS and largest_table <= _MAX_CORE_WEIGHTS:
        return FactoredEngine(rules, steps, in_core)
    return SparseEngine(rules, steps)
