"""From a trained core and lexicon to pruned rules, with a back-off symbol that derives anything."""

from dataclasses import replace

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.table import BACKOFF, HELPER, PLAIN, Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.post_pass.base_grammar import NOVELTY_PSEUDO, beneath
from nltk_bgi.post_pass.class_rules import Grouping, with_classes
from nltk_bgi.post_pass.pruning import Counted, Pruner
from nltk_bgi.post_pass.training_set import FactoredGrammar

_BACKOFF_PSEUDO, _CLASS_PSEUDO = 0.1, 0.1
_LEAST_COUNT = 0.1  # A rule used less goes to back-off before pruning begins.


def _own_symbols(size: int) -> tuple[list[str], list[str]]:
    names = [f"{letter}_{symbol + 1}" for letter in "LRX" for symbol in range(size)]
    return ["S", "BACKOFF", *names], [PLAIN, BACKOFF, *[HELPER] * 2 * size, *[PLAIN] * size]


def _counted_core(trained: FactoredGrammar) -> Counted:
    """The core's rules and their counts. Each child below the core has one stand-in rule."""
    size, children, weights = trained.size, trained.children, trained.fit.counts[0].astype(float)
    names, kinds = _own_symbols(size)
    left, right, latent = 2 + np.arange(3 * size).reshape(3, size)
    roles, below = np.r_[left, right, 0], len(names) + np.arange(len(weights) - size)
    symbols, onward = np.r_[latent, below], np.zeros(len(weights))
    if trained.classes:
        onward[-trained.classes :] = _CLASS_PSEUDO
    else:
        onward[size : size + children.words] = NOVELTY_PSEUDO * children.data.novelty
    child, parent = np.nonzero(weights >= _LEAST_COUNT)
    faint = weights * (weights < _LEAST_COUNT)
    parts: list[tuple[Array, Array, Array | float, Array | float]] = [
        (latent, np.c_[left, right], weights[:size].sum(1), 1e-9),
        (roles[parent], symbols[child, None], weights[child, parent], 1e-9),
        (roles, np.ones((len(roles), 1), np.int64), faint.sum(0), _BACKOFF_PSEUDO),
        (np.ones(len(symbols), np.int64), symbols[:, None], faint.sum(1), onward),
        (np.ones(1, np.int64), np.ones((1, 2), np.int64), 0.0, 0.05 * onward.sum()),
        (below, np.full((len(below), 1), ~0), 0.0, 1.0),
    ]
    tokens = children.data.vocabulary.tokens
    rules, counts, pseudo = Rules.from_list(0, len(tokens), []), [], []
    for lhs, rhs, count, prior in parts:
        rules = rules.extended(lhs, rhs, np.zeros(len(lhs)))
        counts.append(np.broadcast_to(count, len(lhs)))
        pseudo.append(np.broadcast_to(prior, len(lhs)))
    table = Table(rules, names + [""] * len(below), kinds + [PLAIN] * len(below), tokens)
    return Counted(table, np.concatenate(counts, dtype=float), np.concatenate(pseudo, dtype=float))


class Assembly:
    def __init__(self, trained: FactoredGrammar) -> None:
        self._size, lexicon = trained.size, trained.lexicon
        self._pruner, self._fixed = Pruner(_counted_core(trained)), trained.children.fixed_table()
        self._grouping = lexicon and Grouping(lexicon.masses(trained.uses), lexicon.unknown)
        self._bases: dict[float, Table] = {}

    def _base(self, weight: float) -> Table:
        if self._grouping and weight not in self._bases:
            self._bases[weight] = with_classes(self._fixed, self._grouping.rules(weight))
        return self._bases.get(weight, self._fixed)

    def table(self, weight: float, discount: float = 0.0) -> Table:
        """``weight`` scales l(G). A rule that stays gives up about ``discount`` to back-off."""
        base, (names, kinds) = self._base(weight), _own_symbols(self._size)
        table, core = (
            beneath(base, base.rules.prob, names, kinds),
            self._pruner.prune(weight, discount),
        )
        rules = table.rules
        for length in 1, 2:
            own = core.take((core.lhs < len(names)) & (core.lengths == length))
            rules = rules.extended(own.lhs, own.rhs.reshape(-1, length), own.prob)
        return replace(table, rules=rules).inlined()
