"""Running EM within a session, with a progress bar, checkpoints and a history of the epochs."""

import math
from collections.abc import Sequence

from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Epoch, Run, RunState


class Runner:
    """A stage makes one for all its runs, and returns ``history`` with its result."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.history: list[Epoch] = []

    def fit(self, run: Run, reserve: float = 0.0) -> RunState:
        """Under a time budget, stop when another epoch would leave under ``reserve`` seconds."""
        session, clock = self.session, self.session.clock
        scored_on = "held-out" if session.data.has_heldout else "training"
        with session.bar(run.stage, "epochs") as bar:
            seconds_left = clock.seconds_left

            def goes_on(row: Epoch) -> bool:
                nonlocal seconds_left
                bar.set_description(session.titled(run.stage), refresh=False)
                bar.set_postfix_str(f"{scored_on} {row['heldout']:.3f} bits", refresh=False)
                bar.update()
                before_epoch, seconds_left = seconds_left, clock.seconds_left
                epoch_seconds = before_epoch - seconds_left
                return clock.budget == math.inf or seconds_left - epoch_seconds >= reserve

            saved = RunState.load(session.checkpoint, run.stage)
            state = run.fit(session.workers, session.checkpoint, goes_on, saved)
        self._log(state)
        return state

    def fit_all(self, label: str, runs: Sequence[Run]) -> list[RunState]:
        """Independent runs, side by side under one progress bar."""
        if len(runs) == 1:
            return [self.fit(runs[0])]
        states = list(self.session.side_by_side(label, runs))
        for state in states:
            self._log(state)
        return states

    def _log(self, state: RunState) -> None:
        if self.session.data.has_heldout:
            self.history += state.history
        else:  # The run scored the training sentences in their place.
            self.history += [row | {"heldout": None} for row in state.history]
