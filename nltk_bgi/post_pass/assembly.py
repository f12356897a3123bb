"""From a factored grammar's counts to pruned rules, with a back-off symbol that derives anything.

The symbols are ``S``, ``BACKOFF``, the ``L_i``, the ``R_i`` and the ``X_i``, which are the *core*,
and then those of the base grammar below it: words, first-pass phrases and word classes.
"""

from dataclasses import replace

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.rules.table import BACKOFF, HELPER, PLAIN, Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.post_pass.base_grammar import NOVELTY_PSEUDO, beneath
from nltk_bgi.post_pass.class_rules import Grouping, with_classes
from nltk_bgi.post_pass.pruning import CountedRules, Pruner
from nltk_bgi.post_pass.training_set import FactoredGrammar

_START_SYMBOL, _BACKOFF_SYMBOL = 0, 1

# Pseudo-counts. They are small, since their job is only to leave every sentence a parse.
_TO_BACKOFF_PSEUDO = 0.1  # For each `A -> BACKOFF`.
_CLASS_PSEUDO = 0.1  # For each `BACKOFF -> class`.
_BRANCHING_PSEUDO = 0.05  # For `BACKOFF -> BACKOFF BACKOFF`, as a share of BACKOFF's others.
_TINY = 1e-9  # So that an unused symbol's rules still sum to one.

# A rule that is used less goes to back-off at once, so that pruning has fewer to weigh.
_LEAST_COUNT = 0.1


def _core_symbols(size: int) -> tuple[list[str], list[str]]:
    """Their names and kinds."""
    names = [f"{letter}_{symbol + 1}" for letter in "LRX" for symbol in range(size)]
    return ["S", "BACKOFF", *names], [PLAIN, BACKOFF, *[HELPER] * 2 * size, *[PLAIN] * size]


def _backoff_pseudo_counts(grammar: FactoredGrammar) -> Array:
    """[child]: for ``BACKOFF -> child``. It reaches every word, by the classes if there are any."""
    size, children = grammar.size, grammar.children
    pseudo_counts = np.zeros(len(grammar.state.counts[0]))
    if grammar.n_classes:
        pseudo_counts[-grammar.n_classes :] = _CLASS_PSEUDO
    else:
        pseudo_counts[size : size + children.n_words] = NOVELTY_PSEUDO * children.data.novelty
    return pseudo_counts


def _counted_core(grammar: FactoredGrammar) -> CountedRules:
    """The core's rules and their counts. Each symbol below the core has one stand-in rule."""
    size, counts = grammar.size, grammar.state.counts[0].astype(float)  # [child, parent]
    names, kinds = _core_symbols(size)
    left, right, latent = 2 + np.arange(3 * size).reshape(3, size)
    below = len(names) + np.arange(len(counts) - size)
    # The symbols that the columns and the rows of `counts` stand for.
    parents, children = np.r_[left, right, _START_SYMBOL], np.r_[latent, below]
    row, column = np.nonzero(counts >= _LEAST_COUNT)
    rare_counts = counts * (counts < _LEAST_COUNT)
    onward_pseudo = _backoff_pseudo_counts(grammar)

    def backoff(*shape: int) -> Array:
        return np.full(shape, _BACKOFF_SYMBOL, np.int64)

    # Each is left-hand sides [rule], right-hand sides [rule, length], counts and pseudo-counts.
    families: list[tuple[Array, Array, Array | float, Array | float]] = [
        # X_i -> L_i R_i
        (latent, np.c_[left, right], counts[:size].sum(1), _TINY),
        # L_i, R_i or S -> child
        (parents[column], children[row, None], counts[row, column], _TINY),
        # L_i, R_i or S -> BACKOFF
        (parents, backoff(len(parents), 1), rare_counts.sum(0), _TO_BACKOFF_PSEUDO),
        # BACKOFF -> child
        (backoff(len(children)), children[:, None], rare_counts.sum(1), onward_pseudo),
        # BACKOFF -> BACKOFF BACKOFF
        (backoff(1), backoff(1, 2), 0.0, _BRANCHING_PSEUDO * onward_pseudo.sum()),
        # The stand-ins, which give the first terminal.
        (below, np.full((len(below), 1), ~0), 0.0, 1.0),
    ]
    tokens = grammar.children.data.vocabulary.tokens
    rules, rule_counts, pseudo_counts = Rules.from_list(0, len(tokens), []), [], []
    for lhs, rhs, count, pseudo_count in families:
        rules = rules.extended(lhs, rhs, np.zeros(len(lhs)))
        rule_counts.append(np.broadcast_to(count, len(lhs)))
        pseudo_counts.append(np.broadcast_to(pseudo_count, len(lhs)))
    return CountedRules(
        Table(rules, names + [""] * len(below), kinds + [PLAIN] * len(below), tokens),
        np.concatenate(rule_counts, dtype=float),
        np.concatenate(pseudo_counts, dtype=float),
    )


class Assembly:
    """One factored grammar, ready to be written out as rules at any strength of pruning."""

    def __init__(self, grammar: FactoredGrammar) -> None:
        self._size = grammar.size
        self._pruner = Pruner(_counted_core(grammar))
        self._words_and_phrases = grammar.children.fixed_table()
        self._grouping = None
        if lexicon := grammar.lexicon:
            self._grouping = Grouping(lexicon.masses(grammar.uses), lexicon.unknown)
        self._base_by_weight: dict[float, Table] = {}

    def _base(self, weight: float) -> Table:
        if self._grouping is None:
            return self._words_and_phrases
        if weight not in self._base_by_weight:
            class_rules = self._grouping.rules(weight)
            self._base_by_weight[weight] = with_classes(self._words_and_phrases, class_rules)
        return self._base_by_weight[weight]

    def table(self, weight: float, discount: float = 0.0) -> Table:
        """``weight`` scales l(G). A rule that stays gives up about ``discount`` to back-off."""
        names, kinds = _core_symbols(self._size)
        base = self._base(weight)
        table = beneath(base, base.rules.prob, names, kinds)
        pruned = self._pruner.prune(weight, discount)
        is_core = pruned.lhs < len(names)  # The others are stand-ins.
        rules = table.rules
        for length in 1, 2:
            core = pruned.take(is_core & (pruned.lengths == length))
            rules = rules.extended(core.lhs, core.rhs.reshape(-1, length), core.prob)
        return replace(table, rules=rules).inlined()
