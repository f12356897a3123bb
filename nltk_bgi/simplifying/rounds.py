"""The rounds of ``simplify``: make the moves that should pay, re-estimate, and keep or undo.

Moves are appraised on expected counts, which is quick but rough. Only inside-outside re-estimation
gives the true objective, so that judges a whole round of moves at once.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.inside_outside import InsideOutsideRun
from nltk_bgi.fitting.models import RuleModel
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Schedule
from nltk_bgi.grammar.rules.description_length import structure_bits
from nltk_bgi.grammar.rules.table import BACKOFF, PLAIN, Table
from nltk_bgi.kernels.chart.engine import DeletionEngine
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.workers import work_of
from nltk_bgi.post_pass.base_grammar import NOVELTY_PSEUDO
from nltk_bgi.simplifying.counted_grammar import ANY_WORD, FALLBACK, ROOT, CountedGrammar, RuleKey
from nltk_bgi.simplifying.proposals import propose, recurring_pairs, unnamed_classes
from nltk_bgi.simplifying.rewrites import Delete, Inline, Rewrite

# Pseudo-counts. A rule that EM stops using stays until a move deletes it, and the back-off keeps
# some probability even if no training sentence needs it.
_PSEUDO, _SCAFFOLD_PSEUDO = 1e-3, 0.5
_SWEEPS = 3  # Of moves between two re-estimations. More save epochs, but trust staler counts.
# A round that is behind gets more epochs, so long as this many like its last would put it ahead.
_MOST_EPOCHS, _EPOCHS_TO_CATCH_UP = 6, 4
_LAST_EPOCHS = 3  # The least for the result, whose probabilities the user keeps.
# Counts cannot tell what re-estimation will win back, so later rounds assume that only this share
# of a move's loss remains.
_LASTING_SHARES = (1.0, 0.3, 0.1)
# The search may spend this much of `work_of`, or so many passes of the first grammar if that is
# more. A limit on work, unlike one on time, keeps the result repeatable.
_LEAST_WORK, _LEAST_PASSES = 8e11, 5
# Likewise for the short sentences on which each round appraises deletions: this much, or this
# share of all the sentences' work. A larger sample sees more of the rare rules, and takes longer.
_SAMPLE_WORK, _SAMPLE_SHARE = 4e9, 0.03
_RARE_COUNT = 2  # In that sample: too few uses to show a rule's loss.
# Two rules may each be cheap to delete only because of the other. So a round stops deleting a
# symbol's rules once it has taken one part in so many of their count.
_DELETABLE_PARTS = 10


class _Estimate(NamedTuple):
    grammar: CountedGrammar
    bits: float  # The objective: -log2 p(O|G), plus l(G) times its weight.


def as_table(grammar: CountedGrammar, tokens: tuple[str, ...]) -> tuple[Table, list[RuleKey]]:
    """The symbols that the root reaches, and the key of each of the table's rules."""
    counted = [(lhs, rhs, count) for (lhs, rhs), count in grammar]
    all_rules = Rules.from_list(grammar.next_symbol, len(tokens), counted)
    rules, symbols = all_rules.normalized(all_rules.prob).trimmed()
    kinds = [BACKOFF if symbol in (FALLBACK, ANY_WORD) else PLAIN for symbol in symbols]
    table = Table(rules, [f"X_{symbol}" for symbol in symbols], kinds, tokens)
    reached = set(symbols.tolist())
    return table, [(lhs, rhs) for lhs, rhs, _ in counted if lhs in reached]


def _make(grammar: CountedGrammar, move: Rewrite) -> bool:
    """Make the move if it still applies and leaves a sound grammar, and say whether it did."""
    change = move.change(grammar)
    if not change:
        return False
    undo = grammar.apply(change)
    new_rules = (key for key in change if not undo[key])
    is_cyclic = any(grammar.closes_cycle(*key) for key in new_rules)
    if is_cyclic or (isinstance(move, Delete) and not grammar.is_productive(move.lhs)):
        grammar.apply(undo)
        return False
    return True


def _inline_single_rules(grammar: CountedGrammar) -> None:
    """Symbols of one rule would hide likenesses. Chunking remakes them at the end."""
    for symbol in grammar.free_symbols():
        if len(grammar.rules[symbol]) == 1:
            _make(grammar, Inline(symbol))


class Rounds:
    def __init__(self, session: Session, grammar: CountedGrammar) -> None:
        self._session, self._tokens = session, session.data.vocabulary.tokens
        self._work = 0.0
        self._refused = set[Rewrite]()  # Moves that were tried alone, and did not pay.
        self._loss_per_use: dict[RuleKey, float] = {}
        self._lasting_share = 1.0
        self.kept: list[dict[str, Any]] = []  # For each round that paid, its moves and its bits.
        _inline_single_rules(grammar)
        self._best = self._reestimated(grammar)
        self._most_work = max(_LEAST_WORK, _LEAST_PASSES * self._work)

    def search(self) -> CountedGrammar:
        with self._session.bar("simplifying", "rounds") as bar:
            for share in _LASTING_SHARES:
                self._lasting_share = share
                # A list, so that both kinds of round are tried each time.
                while any([self._round(self._rewrites), self._round(self._deletions)]):
                    bar.update()
        grammar, self._lasting_share = self._best.grammar, 1.0
        for move in list(unnamed_classes(grammar)):  # For the reader, even if they cost bits.
            _make(grammar, move)
        while self._sweep(grammar, recurring_pairs(grammar)):
            pass
        return self._reestimated(grammar, least_epochs=_LAST_EPOCHS).grammar

    def _round(self, choose_moves: Callable[[CountedGrammar], list[Rewrite]]) -> bool:
        return self._work <= self._most_work and self._try(choose_moves(self._best.grammar.copy()))

    def _try(self, moves: Sequence[Rewrite]) -> bool:
        """Keep the moves if the true objective falls. If not, try each half of them."""
        grammar = self._best.grammar.copy()
        made = [move for move in moves if _make(grammar, move)]
        if not made or self._work > self._most_work:
            return False
        _inline_single_rules(grammar)
        estimate = self._reestimated(grammar, bits_to_beat=self._best.bits)
        if estimate.bits < self._best.bits:
            kinds = Counter(type(move).__name__.lower() for move in made)
            self.kept.append({"moves": dict(kinds), "bits": float(self._best.bits - estimate.bits)})
            self._best = estimate
            return True
        if len(made) == 1:
            self._refused.add(made[0])
            return False
        half = len(made) // 2
        first_paid, second_paid = self._try(made[:half]), self._try(made[half:])
        return first_paid or second_paid

    def _rewrites(self, grammar: CountedGrammar) -> list[Rewrite]:
        return [move for _ in range(_SWEEPS) for move in self._sweep(grammar, propose(grammar))]

    def _deletions(self, grammar: CountedGrammar) -> list[Rewrite]:
        """Each symbol's rarest rules first."""
        self._measure_losses()
        moves: list[Rewrite] = []
        for lhs in grammar.free_symbols():
            counts, deletable = grammar.rules[lhs], grammar.total[lhs] / _DELETABLE_PARTS
            for rhs in sorted(counts, key=counts.__getitem__):
                if deletable > 0 and self._gain(grammar, Delete(lhs, rhs)) > 0:
                    moves.append(Delete(lhs, rhs))
                    deletable -= counts[rhs]
        return self._sweep(grammar, moves)

    def _sweep(self, grammar: CountedGrammar, moves: Iterable[Rewrite]) -> list[Rewrite]:
        """Make the moves that pay, best first, unless those before have taken half their gain."""
        gains = {move: gain for move in moves if (gain := self._gain(grammar, move)) > 0}
        made: list[Rewrite] = []
        for move in sorted(gains, key=gains.__getitem__, reverse=True):
            if self._gain(grammar, move) > gains[move] / 2 and _make(grammar, move):
                made.append(move)
        return made

    def _gain(self, grammar: CountedGrammar, move: Rewrite) -> float:
        """The bits that the move should save."""
        if move in self._refused or not (change := move.change(grammar)):
            return 0.0
        data_bits, grammar_bits = grammar.savings(change)
        if isinstance(move, Delete):  # Counts cannot tell how else its uses would be derived.
            data_bits = -self._loss_per_use[move.lhs, move.rhs] * grammar.count(move.lhs, move.rhs)
        if data_bits < 0:
            data_bits *= self._lasting_share
        return grammar_bits + data_bits

    def _measure_losses(self) -> None:
        """What each rule's deletion would cost for each use, from one pass over short sentences."""
        train = self._session.data.train
        table, keys = as_table(self._best.grammar, self._tokens)
        engine = DeletionEngine(table.rules)
        shortest_first = np.argsort(train.lengths, kind="stable")
        work_so_far = np.cumsum(work_of(engine, train.lengths[shortest_first]))
        budget = max(_SAMPLE_WORK, work_so_far[-1] * _SAMPLE_SHARE)
        sample = shortest_first[: max(np.searchsorted(work_so_far, budget), 1)]
        _, counts, losses = self._session.workers.run(engine, train, count=True, chosen=sample)

        # A sample may miss a rule's uses, so each rule also gets half a use at the rare rules' mean
        # loss. The small terms keep the ratios defined where there is no use at all.
        is_rare = counts < _RARE_COUNT
        rare_loss = (losses[is_rare].sum() + 1) / (counts[is_rare].sum() + 0.1)
        prior_uses = 0.5 * (len(sample) < train.size) + 1e-9
        loss_per_use = (losses + prior_uses * rare_loss) / (counts + prior_uses)
        self._loss_per_use = dict(zip(keys, loss_per_use.tolist(), strict=False))

    def _pseudo_counts(self, keys: list[RuleKey]) -> Array:
        """[rule]"""
        of_word = NOVELTY_PSEUDO * self._session.data.novelty

        def pseudo_count(lhs: int, first_child: int) -> float:
            if lhs == ANY_WORD:
                return of_word[~first_child]
            return _SCAFFOLD_PSEUDO if lhs in (ROOT, FALLBACK) else _PSEUDO

        return np.array([pseudo_count(lhs, rhs[0]) for lhs, rhs in keys])

    def _reestimated(
        self, grammar: CountedGrammar, bits_to_beat: float = np.inf, least_epochs: int = 1
    ) -> _Estimate:
        """Run EM until the objective is under ``bits_to_beat``, or plainly will not get there."""
        session, train = self._session, self._session.data.train
        table, keys = as_table(grammar, self._tokens)
        model = RuleModel(table, self._pseudo_counts(keys), fast=True)
        grammar_bits = grammar.size_weight * structure_bits(table.rules)
        params, bits = [table.rules.prob], np.inf
        epoch_work = work_of(model.engine(params), train.lengths).sum()
        for epoch in range(1, max(least_epochs, _MOST_EPOCHS) + 1):
            one_epoch = Schedule(full_batch=1)
            run = InsideOutsideRun("simplify", params, one_epoch, 0, model, train, heldout=None)
            fit = run.fit(session.workers)
            self._work += epoch_work
            previous_bits = bits
            params, bits = fit.params, fit.entropy * train.events + grammar_bits
            within_reach = bits_to_beat + _EPOCHS_TO_CATCH_UP * (previous_bits - bits)
            may_catch_up = bits_to_beat <= bits < within_reach
            if epoch >= least_epochs and not may_catch_up:
                break
        counts = model.smoothed(fit.counts[0]).tolist()
        return _Estimate(grammar.with_counts(zip(keys, counts, strict=True)), bits)
