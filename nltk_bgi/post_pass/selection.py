"""Choosing how hard to prune: by held-out entropy, or to fit a cap on the rules."""

from typing import NamedTuple

from nltk_bgi._errors import InputError
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.inside_outside import entropy_of
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.kernels.chart.engine import fastest_engine
from nltk_bgi.post_pass.assembly import Assembly
from nltk_bgi.post_pass.training_set import HELDOUT_SENTENCES, FactoredGrammar

SCAFFOLD_RULES = 3  # Beside one for each word, those by which back-off derives any sentence.

# Of l(G), where 1 is the paper's objective. The search goes outwards from the first.
_WEIGHTS = (0.25, 0.5, 0.125, 1.0, 0.0625)
_DISCOUNTS = (0.5, 1.0, 2.0)  # Tried in turn, while held-out entropy falls.
# Twice the rules must save 0.3% of held-out entropy, or 1% where most of them are a lexicon's.
_SIZE_EXPONENT, _LEXICON_EXPONENT = 0.004, 0.015
_BISECTIONS = 8  # They find a weight to within about half a percent.


class _Pruned(NamedTuple):
    table: Table
    entropy: float  # Of at most `HELDOUT_SENTENCES`.
    weight: float
    unpruned: FactoredGrammar

    @property
    def cost(self) -> float:
        exponent = _LEXICON_EXPONENT if self.unpruned.n_classes else _SIZE_EXPONENT
        return self.entropy * len(self.table.rules) ** exponent


def check_cap(max_rules: int | None, data: Data) -> None:
    least = len(data.vocabulary) + SCAFFOLD_RULES
    if max_rules is not None and max_rules < least:
        raise InputError(
            f"max_rules (--max-rules) is {max_rules}, but {len(data.vocabulary)} words need at "
            f"least {least} rules; raise it, or raise min_count (--min-count)"
        )


def _weight_within(assembly: Assembly, max_rules: int, too_light: float) -> float:
    """About the lightest weight that leaves no more than ``max_rules``, by bisection."""

    def fits(weight: float) -> bool:
        return len(assembly.table(weight).rules) <= max_rules

    heavy_enough = 2 * too_light
    while not fits(heavy_enough):
        too_light, heavy_enough = heavy_enough, 4 * heavy_enough
    for _ in range(_BISECTIONS):
        middle = (too_light * heavy_enough) ** 0.5
        if fits(middle):
            heavy_enough = middle
        else:
            too_light = middle
    return heavy_enough


def _best_pruning(session: Session, grammar: FactoredGrammar, max_rules: int | None) -> _Pruned:
    """The best weight, and then the best discount. When the time is up, only the cap counts."""
    assembly, heldout = Assembly(grammar), session.data.heldout.first(HELDOUT_SENTENCES)

    def pruned(weight: float, discount: float = 0.0) -> _Pruned:
        table = assembly.table(weight, discount)
        entropy = entropy_of(session.workers, fastest_engine(table.rules), heldout)
        return _Pruned(table, entropy, weight, grammar)

    def fits(candidate: _Pruned) -> bool:
        return max_rules is None or len(candidate.table.rules) <= max_rules

    best = pruned(_WEIGHTS[0])
    for weight in session.bar("pruning", "grammars", _WEIGHTS[1:]):
        is_next_to_best = 1 / 2 <= weight / best.weight <= 2
        if is_next_to_best and session.clock.seconds_left > 0:
            best = min(best, pruned(weight), key=lambda candidate: candidate.cost)
    if max_rules is not None and not fits(best):
        best = pruned(_weight_within(assembly, max_rules, best.weight))
    if session.clock.seconds_left <= 0:
        return best
    for discount in _DISCOUNTS:
        candidate = pruned(best.weight, discount)
        if not fits(candidate) or candidate.entropy >= best.entropy:
            break
        best = candidate
    return best


def select_pruned(
    session: Session, grammars: list[FactoredGrammar], max_rules: int | None
) -> tuple[Trained[Table], FactoredGrammar]:
    """The best pruning of any of the grammars, and that grammar."""
    prunings = (_best_pruning(session, grammar, max_rules) for grammar in grammars)
    best = min(prunings, key=lambda candidate: candidate.entropy)
    full_entropy = best.entropy
    if session.data.heldout.size > HELDOUT_SENTENCES:
        full_entropy = session.heldout_entropy(fastest_engine(best.table.rules))
    choices = {
        "nonterminals": best.unpruned.size,
        "pruning_weight": best.weight,
        # It was measured on the sample, so it is moved by as much as the pruned grammar's.
        "unpruned_heldout_entropy": best.unpruned.entropy + full_entropy - best.entropy,
        "heldout_entropy": full_entropy,
        "phrases": best.unpruned.children.has_phrases,
        "classes": best.unpruned.n_classes,
    }
    return Trained(best.table, choices), best.unpruned
