"""Choosing how hard to prune: by held-out entropy, or to fit a cap on the rules."""

from typing import NamedTuple

from nltk_bgi._errors import InputError
from nltk_bgi.chart.engine import fastest_engine
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.models import Trained
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.table import Table
from nltk_bgi.post_pass.factored import with_backoff
from nltk_bgi.post_pass.pruning import Pruner

_WEIGHTS = (1.0, 0.5, 0.25, 0.125)  # Of l(G), where 1 is the paper's objective.
_DISCOUNTS = (0.5, 1.0, 2.0)
_SIZE_EXPONENT = 0.004  # Twice the rules must save 0.3% of held-out entropy.
_SCAFFOLD = 3  # The rules, beside one for each word, by which back-off derives any sentence.


class _Candidate(NamedTuple):
    entropy: float
    table: Table
    weight: float
    size: int


def check_cap(max_rules: int | None, data: Data) -> None:
    if max_rules is not None and max_rules < (least := len(data.vocabulary) + _SCAFFOLD):
        raise InputError(
            f"max_rules (--max-rules) is {max_rules}, but {len(data.vocabulary)} words need at "
            f"least {least} rules; raise it, or raise min_count (--min-count)"
        )


def _weight_within(pruner: Pruner, max_rules: int, too_light: float) -> float:
    """About the lightest pruning that leaves no more than ``max_rules``."""
    heavy = 2 * too_light
    while len(pruner.prune(heavy).rules) > max_rules:
        too_light, heavy = heavy, 4 * heavy
    for _ in range(8):
        middle = (too_light * heavy) ** 0.5
        too_light, heavy = (
            (middle, heavy) if len(pruner.prune(middle).rules) > max_rules else (too_light, middle)
        )
    return heavy


def _best_pruning(session: Session, trained: Trained, max_rules: int | None) -> _Candidate:
    pruner = Pruner(with_backoff(trained, session.data))

    def fits(table: Table) -> bool:
        return max_rules is None or len(table.rules) <= max_rules

    def scored(table: Table, weight: float) -> _Candidate:
        return _Candidate(
            session.heldout_entropy(fastest_engine(table.rules)), table, weight, trained.model.pairs
        )

    candidates = []
    for weight in session.bar("pruning", "grammars", _WEIGHTS):
        table = pruner.prune(weight)
        if max_rules is not None and not fits(table):
            weight = _weight_within(pruner, max_rules, weight)
            candidates.append(scored(pruner.prune(weight), weight))
            break
        candidates.append(scored(table, weight))
    best = min(candidates, key=lambda one: one.entropy * len(one.table.rules) ** _SIZE_EXPONENT)
    for discount in _DISCOUNTS:
        table = pruner.prune(best.weight, discount)
        if not fits(table) or (candidate := scored(table, best.weight)).entropy >= best.entropy:
            break
        best = candidate
    return best


def select_pruned(session: Session, grown: list[Trained], max_rules: int | None) -> Table:
    """Prune the largest model; under a cap, a smaller one may do better."""
    tried = grown if max_rules is not None else grown[-1:]
    best = min(
        (_best_pruning(session, trained, max_rules) for trained in tried),
        key=lambda one: one.entropy,
    )
    unpruned = next(trained.fit.entropy for trained in grown if trained.model.pairs == best.size)
    session.chosen |= {
        "nonterminals": best.size,
        "pruning_weight": best.weight,
        "unpruned_heldout_entropy": unpruned,
        "heldout_entropy": best.entropy,
    }
    return best.table
