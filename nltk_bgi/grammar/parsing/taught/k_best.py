"""The k best trees in the user's labels, under one distribution over a sentence's trees.

It is span-factored: a tree's weight is the product of a factor for each phrase and each tag. A
phrase's factor is its posterior odds against the decoder's threshold, times its label's share.
No factor may beat the minimum-risk tree's in its place, so that this tree is the likeliest.
"""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np
from nltk import Tree

from nltk_bgi._types import Array
from nltk_bgi.corpus.constituents import Bracket
from nltk_bgi.grammar.parsing.taught.decoding import Choice, LabelledChart
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble
from nltk_bgi.grammar.tree_building.printable import bracketed
from nltk_bgi.kernels.chart.bracketings import bracketing_marginals
from nltk_bgi.kernels.lattice import spans_of_sentence

_LEAST_POSTERIOR = 1e-6  # Keeps odds finite: float32 cannot tell a posterior from 1 any closer.
_LEAST_RIVAL = 1e-4  # A phrase that is less likely is in no tree, which keeps the search small.
_LEAST_TAG = 1e-12  # Tags are few, so any that is possible at all may stand in.
_TRIES_PER_TREE = 50  # Sets of changes may cross, or repeat a tree, so the search needs an end.
_TAG, _PHRASE = "tag", "phrase"


class Change(NamedTuple):
    bits: float  # What it takes off the best tree's log weight.
    edits: dict[Any, Any]  # The new value at each place.


def cheapest_sets(changes: Iterable[Change]) -> Iterator[Change]:
    """Each set of changes that share no place, as one change, the cheapest first.

    >>> [one.bits for one in cheapest_sets([Change(3, {"a": 1}), Change(2, {"b": 1})])]
    [2, 3, 5]
    """
    cheapest_first, tie_breaker = sorted(changes, key=lambda change: change.bits), count()
    # An entry is a set without its last change, and that change's rank.
    agenda: list[tuple[float, int, Change, int]] = []

    def push(earlier: Change, rank: int) -> None:
        if rank < len(cheapest_first):
            bits = earlier.bits + cheapest_first[rank].bits
            heapq.heappush(agenda, (bits, next(tie_breaker), earlier, rank))

    push(Change(0, {}), 0)
    while agenda:
        bits, _, earlier, rank = heapq.heappop(agenda)
        push(earlier, rank + 1)  # The next change in place of the last.
        if earlier.edits.keys().isdisjoint(cheapest_first[rank].edits):
            combined = Change(bits, earlier.edits | cheapest_first[rank].edits)
            push(combined, rank + 1)  # And the next change as well.
            yield combined


def _relative_factors(posteriors: Array, chosen: int, is_rival: Array) -> Array:
    """Each label's factor over that of the chosen one."""
    ratios = posteriors.astype(float) / max(float(posteriors[chosen]), _LEAST_TAG)
    factors = np.minimum(ratios, 1) * is_rival
    factors[chosen] = 1
    return factors


class _TreeDistribution:
    def __init__(self, chart: LabelledChart, leaves: list[Any]) -> None:
        self._chart, self.best = chart, chart.best()
        posteriors, chosen = chart.posteriors, [*self.best.phrases]

        # [span]: log2 of its factor as a phrase with its best label.
        clipped = np.clip(
            chart.span_posteriors.astype(float), _LEAST_POSTERIOR, 1 - _LEAST_POSTERIOR
        )
        log_odds = np.log2(clipped / (1 - clipped) * (1 - chart.threshold) / chart.threshold)
        is_rival = chart.span_posteriors > _LEAST_RIVAL
        self._log_factors = np.where(is_rival, np.minimum(log_odds, 0), -np.inf)
        self._log_factors[chosen] = np.maximum(log_odds[chosen], 0)

        # For each node of the best tree, [label].
        self._label_factors: dict[tuple[str, int], Array] = {}
        is_tag = np.array([bool(chain) for chain in chart.ensemble.tags])  # And no bare class.
        for token, position in enumerate(posteriors.sentence.positions):
            is_given = chart.kept_tags[position] or isinstance(leaves[position], Tree)
            if not is_given:
                row, tag = posteriors.tags[token], self.best.tags[token]
                factors = _relative_factors(row, tag, is_tag & (row > _LEAST_TAG))
                self._label_factors[_TAG, token] = factors
        is_root = np.isin(np.arange(len(chart.ensemble.chains)), chart.ensemble.roots)
        for span, chain in self.best.phrases.items():
            row = posteriors.phrases[span]
            is_rival = is_root & (row > _LEAST_TAG) if span == chart.root else row > _LEAST_RIVAL
            self._label_factors[_PHRASE, span] = _relative_factors(row, chain, is_rival)

    def best_logprob(self) -> float:
        chart, root = self._chart, self._chart.root
        any_label = self._log_factors.copy()
        in_every_tree = 0.0  # The tags and the root, each summed over its labels.
        for (kind, place), factors in self._label_factors.items():
            if kind == _PHRASE and place != root:
                any_label[place] += np.log2(factors.sum())
            else:
                in_every_tree += np.log2(factors.sum())
        by_bounds = np.full((chart.ends[root] + 1,) * 2, -np.inf)
        by_bounds[chart.starts, chart.ends] = any_label
        by_bounds[0, -1] = -np.inf  # The root is counted above.
        spans = spans_of_sentence(len(by_bounds) - 1)
        in_nats = by_bounds[spans.start, spans.start + spans.width] * np.log(2)
        log_partition = bracketing_marginals(spans, in_nats)[0][0] / np.log(2)
        log_weight = sum(self._log_factors[span] for span in self.best.phrases if span != root)
        return min(float(log_weight - log_partition - in_every_tree), 0.0)

    def changes(self) -> Iterator[Change]:
        """Relabel a node, drop a phrase, or add one in place of those that it crosses."""
        chart, chosen = self._chart, [*self.best.phrases]
        for (kind, place), factors in self._label_factors.items():
            best_label = self.best.tags[place] if kind == _TAG else self.best.phrases[place]
            for label in np.flatnonzero(factors).tolist():
                if label != best_label:
                    yield Change(-float(np.log2(factors[label])), {(kind, place): label})
        for span in chosen:
            if span != chart.root:
                yield Change(float(self._log_factors[span]), {(_PHRASE, span): None})
        for span in np.flatnonzero(np.isfinite(self._log_factors)).tolist():
            if span not in self.best.phrases:
                crossed = chart.crossed_by(span, chosen)
                bits = self._log_factors[crossed].sum() - self._log_factors[span]
                dropped = {(_PHRASE, other): None for other in crossed}
                yield Change(float(bits), {**dropped, (_PHRASE, span): chart.best_chain(span)})

    def changed(self, edits: dict[Any, Any]) -> Choice | None:
        """The best tree after the edits; None if its phrases would cross."""
        edited = {span: chain for (kind, span), chain in edits.items() if kind == _PHRASE}
        merged = self.best.phrases | edited
        phrases = {span: chain for span, chain in merged.items() if chain is not None}
        if any(self._chart.crossed_by(span, [*phrases]) for span in phrases.keys() & edited.keys()):
            return None
        tags = [edits.get((_TAG, token), tag) for token, tag in enumerate(self.best.tags)]
        return Choice(phrases, tags)


def k_best_trees(
    ensemble: PosteriorEnsemble,
    tokens: list[str],
    leaves: list[Any],
    k: int,
    given: Sequence[Bracket] = (),
) -> Iterator[Tree]:
    """Up to ``k`` different trees, each with its log probability given the sentence."""
    chart = LabelledChart(ensemble, tokens, given)
    distribution = _TreeDistribution(chart, leaves)
    logprob = distribution.best_logprob()
    yield (tree := chart.tree(distribution.best, leaves, logprob))
    seen = {bracketed(tree)}
    for change in islice(cheapest_sets(distribution.changes()), (k - 1) * _TRIES_PER_TREE):
        if choice := distribution.changed(change.edits):
            tree = chart.tree(choice, leaves, logprob - change.bits)
            if (text := bracketed(tree)) not in seen:
                seen.add(text)
                yield tree
        if len(seen) == k:
            return
