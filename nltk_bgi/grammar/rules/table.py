"""A grammar's rules with their names, and the strict check that every grammar passes."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from nltk.grammar import Nonterminal, ProbabilisticProduction

from nltk_bgi._errors import InputError
from nltk_bgi.arcs.model import ArcModel
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.sentences import MAX_LENGTH
from nltk_bgi.grammar.rules.trust import Trust
from nltk_bgi.grammar.rules.user_labels import UserLabels
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.yields import in_reading_order, shortest_yields
from nltk_bgi.lexicon.annotation_evidence import AnnotationEvidence
from nltk_bgi.lexicon.spelling import Spelling

# The kinds of symbol: an ordinary one, a word class, one that only serves the grammar's shape, and
# one that gives every sentence a parse. A tree without helpers shows only the first two.
PLAIN, CLASS, HELPER, BACKOFF = KINDS = "plain", "class", "helper", "backoff"

Rhs = tuple[int, ...]  # A right-hand side; terminal `t` is `~t`.

MOST_USES = 1e6  # Of a symbol in a sentence; a critical grammar has no finite mean.
_ROUNDING = 0.01 + 1e-9  # How far a user's probabilities may be from summing to one, as in NLTK.


@dataclass(frozen=True)
class Record:
    """How a grammar was made, and how it takes new text."""

    training: dict[str, Any] = field(default_factory=dict)
    moves: list[dict[str, Any]] = field(default_factory=list)
    history: list[dict[str, Any]] = field(default_factory=list)
    preprocessing: Preprocessing = field(default_factory=Preprocessing)
    max_length: int = MAX_LENGTH
    fast: bool = False  # Whether it is scored in float32, as a factored core.
    spelling: Spelling | None = None  # Guesses an unknown word's class.
    labels: UserLabels | None = None  # Only if trees taught it.
    annotation: AnnotationEvidence | None = None  # Only if it was taught with annotation.
    arcs: ArcModel | None = None  # Only if dependency trees taught it.
    trust: Trust | None = None  # Only if trees taught it, from version 4 of the format.


@dataclass(frozen=True)
class Table:
    """Symbol 0 is the start. On a right-hand side, ``~t`` stands for the terminal ``tokens[t]``."""

    rules: Rules
    names: list[str]  # By symbol.
    kinds: list[str]  # By symbol: one of `KINDS`.
    tokens: tuple[str, ...]

    def with_rules(self, rules: Rules) -> "Table":
        """With other rules over these symbols, less the symbols that they cannot reach."""
        rules, kept = rules.trimmed()
        return Table(
            rules, [self.names[s] for s in kept], [self.kinds[s] for s in kept], self.tokens
        )

    def inlined(self) -> "Table":
        """With each helper that has one rule, of one child, replaced by that child."""
        rules = self.rules
        is_helper = np.array(self.kinds) == HELPER
        is_helper[0] = False
        is_only_rule = np.bincount(rules.lhs)[rules.lhs] == 1
        is_inlined = is_helper[rules.lhs] & is_only_rule & (rules.lengths == 1)
        # Indexed by a child as rules write it: a terminal is negative, so counts from the end.
        stands_for = np.r_[np.arange(rules.symbols), -rules.terminals : 0]
        stands_for[rules.lhs[is_inlined]] = rules.first[is_inlined]
        while (stands_for[stands_for] != stands_for).any():  # Follow chains of helpers.
            stands_for = stands_for[stands_for]
        return self.with_rules(replace(rules, rhs=stands_for[rules.rhs]))

    def ordered(self) -> "Table":
        return replace(self, rules=in_reading_order(self.rules))

    def describe(self, rule: int) -> str:
        lhs, rhs, _ = next(iter(self.rules.take(np.array([rule]))))
        return f"{self.names[lhs]} -> {self.spell(rhs)}"

    def _first_rule(self, symbol: int) -> str:
        return self.describe(int(np.argmax(self.rules.lhs == symbol)))

    def spell(self, rhs: Iterable[int]) -> str:
        return " ".join(repr(self.tokens[~c]) if c < 0 else self.names[c] for c in rhs)

    def productions(self) -> list[ProbabilisticProduction]:
        # The tokens are reversed, since `~t` counts from the end.
        symbols = [*map(Nonterminal, self.names), *reversed(self.tokens)]
        return [
            ProbabilisticProduction(symbols[lhs], [symbols[child] for child in rhs], prob=prob)
            for lhs, rhs, prob in self.rules
        ]

    def checked(self) -> "Table":
        """Refuse what is no probability distribution over sentences; mend rounded sums."""
        rules = self.rules
        is_probability = (rules.prob >= 0) & (rules.prob <= 1 + _ROUNDING)
        for rule in np.flatnonzero(~is_probability).tolist():
            raise InputError(
                f"{self.describe(rule)} has probability {rules.prob[rule]}; give 0 to 1"
            )
        rule_counts = np.bincount(rules.lhs, minlength=rules.symbols)
        for symbol in np.flatnonzero(rule_counts == 0).tolist():
            mentions = np.flatnonzero(rules.rhs == symbol)
            in_rules = np.searchsorted(rules.ptr, mentions, "right") - 1
            place = f"{self.describe(in_rules[0])} uses" if len(in_rules) else "the start symbol is"
            raise InputError(
                f"{place} {self.names[symbol]}, which has no rule; define it, or quote it if it "
                "is a word"
            )
        totals = rules.totals(rules.prob)
        for symbol in np.flatnonzero(np.abs(totals - 1) > _ROUNDING).tolist():
            raise InputError(
                f"the rules for {self.names[symbol]}, from {self._first_rule(symbol)} "
                f"on, sum to {totals[symbol]:g}; make them sum to 1"
            )
        n_productive_rules = rules.totals(np.isfinite(shortest_yields(rules)))
        for symbol in np.flatnonzero(n_productive_rules == 0).tolist():
            raise InputError(
                f"{self.names[symbol]} derives no sentence, since each of its rules, such as "
                f"{self._first_rule(symbol)}, leads on for ever; give it one that ends"
            )
        was_rounded = np.abs(totals - 1)[rules.lhs] > 1e-12
        prob = np.minimum(np.where(was_rounded, rules.prob / totals[rules.lhs], rules.prob), 1.0)
        return replace(self, rules=replace(rules, prob=prob))


def table_of(start: Nonterminal, productions: Iterable[ProbabilisticProduction]) -> Table:
    """NLTK's productions as a checked table, with duplicates merged."""
    if not isinstance(start, Nonterminal):
        raise InputError(f"the start symbol is {start!r}; give an nltk.Nonterminal")
    productions = list(productions)
    symbols = {str(start): 0}
    terminals: dict[str, int] = {}
    merged: dict[tuple[int, Rhs], float] = {}
    for production in productions:
        if not isinstance(production, ProbabilisticProduction) or production.prob() is None:
            raise InputError(f"{production.lhs()} has a rule with no probability; give a PCFG")
        symbols.setdefault(str(production.lhs()), len(symbols))

    def number(child: Any) -> int:
        if isinstance(child, Nonterminal):
            return symbols.setdefault(str(child), len(symbols))
        if not isinstance(child, str):
            raise InputError(f"the terminal {child!r} is not a string; convert it with str()")
        return ~terminals.setdefault(str(child), len(terminals))

    for production in productions:
        if not production.rhs():
            raise InputError(
                f"{production.lhs()} -> (nothing) is an empty rule, which is not supported; "
                "instead, add copies without that symbol of the rules that use it"
            )
        key = number(production.lhs()), tuple(map(number, production.rhs()))
        prob = float(production.prob())
        earlier = merged.get(key, 0.0)
        # A negative probability is kept as it is, for `checked` to refuse.
        merged[key] = earlier + prob if min(earlier, prob) >= 0 else min(earlier, prob)
    rules = Rules.from_list(len(symbols), len(terminals), ((*key, p) for key, p in merged.items()))
    return Table(rules, list(symbols), [PLAIN] * len(symbols), tuple(terminals)).checked().ordered()
