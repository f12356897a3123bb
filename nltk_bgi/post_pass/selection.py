"""Choosing how hard to prune: by held-out entropy, or to fit a cap on the rules."""

from typing import NamedTuple

from nltk_bgi._errors import InputError
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.inside_outside import entropy_of
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.table import Table
from nltk_bgi.kernels.chart.engine import fastest_engine
from nltk_bgi.post_pass.assembly import Assembly
from nltk_bgi.post_pass.training_set import HELDOUT_SENTENCES, FactoredGrammar

SCAFFOLD = 3  # The rules, beside one for each word, by which back-off derives any sentence.

_WEIGHTS = (0.25, 0.5, 0.125, 1.0, 0.0625)  # Of l(G), where 1 is the paper's objective.
_DISCOUNTS = (0.5, 1.0, 2.0)
# Twice the rules must save 0.3% of held-out entropy, or 1% where most of them are a lexicon's.
_SIZE_EXPONENT, _LEXICON_EXPONENT = 0.004, 0.015


class _Candidate(NamedTuple):
    entropy: float
    table: Table
    weight: float
    trained: FactoredGrammar

    @property
    def cost(self) -> float:
        exponent = _LEXICON_EXPONENT if self.trained.classes else _SIZE_EXPONENT
        return self.entropy * len(self.table.rules) ** exponent


def check_cap(max_rules: int | None, data: Data) -> None:
    if max_rules is not None and max_rules < (least := len(data.vocabulary) + SCAFFOLD):
        raise InputError(
            f"max_rules (--max-rules) is {max_rules}, but {len(data.vocabulary)} words need at "
            f"least {least} rules; raise it, or raise min_count (--min-count)"
        )


def _weight_within(assembly: Assembly, max_rules: int, too_light: float) -> float:
    """About the lightest pruning that leaves no more than ``max_rules``."""
    heavy = 2 * too_light
    while len(assembly.table(heavy).rules) > max_rules:
        too_light, heavy = heavy, 4 * heavy
    for _ in range(8):
        middle = (too_light * heavy) ** 0.5
        too_many = len(assembly.table(middle).rules) > max_rules
        too_light, heavy = (middle, heavy) if too_many else (too_light, middle)
    return heavy


def _best_pruning(session: Session, trained: FactoredGrammar, max_rules: int | None) -> _Candidate:
    """Each weight is tried only beside the best so far, and none when the time is up."""
    assembly, heldout = Assembly(trained), session.data.heldout.first(HELDOUT_SENTENCES)

    def scored(weight: float, discount: float) -> _Candidate:
        table = assembly.table(weight, discount)
        entropy = entropy_of(session.workers, fastest_engine(table.rules), heldout)
        return _Candidate(entropy, table, weight, trained)

    def fits(candidate: _Candidate) -> bool:
        return max_rules is None or len(candidate.table.rules) <= max_rules

    best = scored(_WEIGHTS[0], 0.0)
    for weight in session.bar("pruning", "grammars", _WEIGHTS[1:]):
        if 1 / 2 <= weight / best.weight <= 2 and session.clock.seconds_left > 0:
            best = min(best, scored(weight, 0.0), key=lambda one: one.cost)
    if max_rules is not None and not fits(best):
        best = scored(_weight_within(assembly, max_rules, best.weight), 0.0)
    for discount in _DISCOUNTS if session.clock.seconds_left > 0 else ():
        candidate = scored(best.weight, discount)
        if not fits(candidate) or candidate.entropy >= best.entropy:
            break
        best = candidate
    return best


def select_pruned(
    session: Session, grown: list[FactoredGrammar], max_rules: int | None
) -> tuple[Trained[Table], FactoredGrammar]:
    """The best pruning of any of the grammars, and that grammar."""
    best = min((_best_pruning(session, one, max_rules) for one in grown), key=lambda c: c.entropy)
    whole = best.entropy
    if session.data.heldout.size > HELDOUT_SENTENCES:
        whole = session.heldout_entropy(fastest_engine(best.table.rules))
    choices = {
        "nonterminals": best.trained.size,
        "pruning_weight": best.weight,
        "unpruned_heldout_entropy": best.trained.fit.entropy + whole - best.entropy,
        "heldout_entropy": whole,
    }
    return Trained(best.table, choices), best.trained
