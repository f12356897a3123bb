"""The rounds of ``simplify``: make the moves that should pay, re-estimate, and keep or undo."""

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
from nltk_bgi.simplifying.draft import ANY_WORD, FALLBACK, ROOT, Draft, Key
from nltk_bgi.simplifying.proposals import loose_classes, propose, recurring_pairs
from nltk_bgi.simplifying.rewrites import Delete, Inline, Rewrite

_PSEUDO, _SCAFFOLD_PSEUDO = 1e-3, 0.5
_SWEEPS = 3  # Of moves, between two re-estimations.
_MOST_EPOCHS = 6
# Counts cannot tell what re-estimation will win back, so later rounds assume that only this share
# of a move's loss remains.
_LASTING = (1.0, 0.3, 0.1)
_LEAST_WORK, _LEAST_PASSES = 8e11, 5  # The search stops after both.
_SAMPLE_WORK = 4e9  # Of the sentences that deletions are appraised on.
_SAMPLE_SHARE = 0.03  # Or this share of all their work, if that is more.


class _State(NamedTuple):
    draft: Draft
    bits: float  # The objective: -log2 p(O|G), plus l(G) times its weight.


def table_of_draft(draft: Draft, tokens: tuple[str, ...]) -> tuple[Table, list[Key]]:
    """The symbols that the root reaches, and the draft's key for each of their rules."""
    keys, counts = zip(*draft, strict=True)
    listed = ((*key, count) for key, count in zip(keys, counts, strict=True))
    whole = Rules.from_list(draft.fresh, len(tokens), listed)
    rules, kept = whole.normalized(whole.prob).trimmed()
    kinds = [BACKOFF if symbol in (FALLBACK, ANY_WORD) else PLAIN for symbol in kept]
    reached = set(kept.tolist())
    table = Table(rules, [f"X_{symbol}" for symbol in kept], kinds, tokens)
    return table, [key for key in keys if key[0] in reached]


class Rounds:
    def __init__(self, session: Session, draft: Draft) -> None:
        self._session, self._tokens = session, session.data.vocabulary.tokens
        self._work, self._refused = 0.0, set[Rewrite]()
        self._losses: dict[Key, float] = {}
        self._lasting = 1.0
        self.kept: list[dict[str, Any]] = []  # For each round that paid, its moves and its bits.
        self._unfold(draft)
        self._state = self._estimated(draft, np.inf)
        self._most_work = max(_LEAST_WORK, _LEAST_PASSES * self._work)

    def _pseudo(self, keys: list[Key]) -> Array:
        words = NOVELTY_PSEUDO * self._session.data.novelty
        scaffold = {ROOT: _SCAFFOLD_PSEUDO, FALLBACK: _SCAFFOLD_PSEUDO}
        return np.array(
            [words[~rhs[0]] if lhs == ANY_WORD else scaffold.get(lhs, _PSEUDO) for lhs, rhs in keys]
        )

    def _estimated(self, draft: Draft, to_beat: float, epochs: int = 1) -> _State:
        """Re-estimate until the objective is under ``to_beat``, or plainly will not get there."""
        session, train = self._session, self._session.data.train
        table, keys = table_of_draft(draft, self._tokens)
        model = RuleModel(table, self._pseudo(keys), fast=True)
        size, params, bits = draft.weight * structure_bits(table.rules), [table.rules.prob], np.inf
        work = work_of(model.engine(params), train.lengths).sum()
        for epoch in range(1, max(epochs, _MOST_EPOCHS) + 1):
            run = InsideOutsideRun(
                "simplify", params, Schedule(full_batch=1), 0, model, train, None
            )
            fit = run.fit(session.workers)
            params, before, bits = fit.params, bits, fit.entropy * train.events + size
            self._work += work
            if epoch >= epochs and not to_beat <= bits < to_beat + 4 * (before - bits):
                break
        counts = zip(keys, model.smoothed(fit.counts[0]).tolist(), strict=True)
        estimated = Draft(draft.terminals, draft.weight, counts)
        estimated.fresh = draft.fresh
        return _State(estimated, bits)

    def _measure_losses(self) -> None:
        """What each rule's deletion would cost for each use, from one pass over short sentences."""
        train = self._session.data.train
        table, keys = table_of_draft(self._state.draft, self._tokens)
        engine = DeletionEngine(table.rules)
        order = np.argsort(train.lengths, kind="stable")
        work = np.cumsum(work_of(engine, train.lengths[order]))
        chosen = order[: max(np.searchsorted(work, max(_SAMPLE_WORK, work[-1] * _SAMPLE_SHARE)), 1)]
        _, counts, losses = self._session.workers.run(engine, train, True, chosen)
        # A rule that these sentences hardly use is taken to be like the other rare rules.
        doubt, rare = 0.5 * (len(chosen) < train.size) + 1e-9, counts < 2
        usual = (losses[rare].sum() + 1) / (counts[rare].sum() + 0.1)
        rates = (losses + doubt * usual) / (counts + doubt)
        self._losses = dict(zip(keys, rates.tolist(), strict=False))

    def _gain(self, draft: Draft, move: Rewrite) -> float:
        if move in self._refused or not (change := move.change(draft)):
            return 0.0
        data, size = draft.savings(change)
        if isinstance(move, Delete):
            data = -self._losses[move.lhs, move.rhs] * draft.count(move.lhs, move.rhs)
        return size + (data * self._lasting if data < 0 else data)

    def _make(self, draft: Draft, move: Rewrite) -> bool:
        change = move.change(draft)
        undo = draft.apply(change)
        cyclic = any(not undo[key] and draft.closes_cycle(*key) for key in change)
        if cyclic or (
            change and isinstance(move, Delete) and not draft.derives_something(move.lhs)
        ):
            draft.apply(undo)
            return False
        return bool(change)

    def _unfold(self, draft: Draft) -> None:
        """Inline the symbols of one rule, which would hide likenesses. They are remade last."""
        for symbol in draft.free_symbols():
            if len(draft.rules[symbol]) == 1:
                self._make(draft, Inline(symbol))

    def _sweep(self, draft: Draft, moves: Iterable[Rewrite]) -> list[Rewrite]:
        """Make the moves that pay, best first, each appraised again after those before it."""
        gains = {move: gain for move in moves if (gain := self._gain(draft, move)) > 0}
        made: list[Rewrite] = []
        for move in sorted(gains, key=gains.__getitem__, reverse=True):
            if self._gain(draft, move) > gains[move] / 2 and self._make(draft, move):
                made.append(move)
        return made

    def _rewrites(self, draft: Draft) -> list[Rewrite]:
        return [made for _ in range(_SWEEPS) for made in self._sweep(draft, propose(draft))]

    def _deletions(self, draft: Draft) -> list[Rewrite]:
        """Two much-used rules may each stand in for the other, so a symbol loses one at a time."""
        self._measure_losses()
        moves: list[Rewrite] = []
        for lhs in draft.free_symbols():
            own, spare = draft.rules[lhs], draft.total[lhs] / 10
            for rhs in sorted(own, key=own.__getitem__):
                if spare > 0 and self._gain(draft, Delete(lhs, rhs)) > 0:
                    moves.append(Delete(lhs, rhs))
                    spare -= own[rhs]
        return self._sweep(draft, moves)

    def _try(self, made: Sequence[Rewrite]) -> bool:
        """Keep a round if the true objective falls. If not, undo it and try each half."""
        draft = self._state.draft.copy()
        made = [move for move in made if self._make(draft, move)]
        if not made or self._work > self._most_work:
            return False
        self._unfold(draft)
        state = self._estimated(draft, self._state.bits)
        if state.bits < self._state.bits:
            kinds = [type(move).__name__.lower() for move in made]
            summary = {kind: kinds.count(kind) for kind in dict.fromkeys(kinds)}
            saved = float(self._state.bits - state.bits)
            self.kept.append({"moves": summary, "bits": saved})
            self._state = state
            return True
        if len(made) == 1:
            self._refused.add(made[0])
            return False
        return any([self._try(made[: len(made) // 2]), self._try(made[len(made) // 2 :])])

    def _round(self, choose: Callable[[Draft], list[Rewrite]]) -> bool:
        return self._work <= self._most_work and self._try(choose(self._state.draft.copy()))

    def search(self) -> Draft:
        with self._session.bar("simplifying", "rounds") as bar:
            for self._lasting in _LASTING:
                while any([self._round(self._rewrites), self._round(self._deletions)]):
                    bar.update()
        draft, self._lasting = self._state.draft, 1.0
        for move in list(loose_classes(draft)):
            self._make(draft, move)
        while self._sweep(draft, recurring_pairs(draft)):
            pass
        return self._estimated(draft, np.inf, epochs=3).draft
