"""A run of EM: stepwise updates (Liang and Klein 2009), averaging, then full batches."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from nltk_bgi._types import Array
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.kernels.workers import Workers

Arrays = list[Array]
Epoch = dict[str, Any]  # One epoch in the history.

STEPWISE, AVERAGED, FULL_BATCH = PHASES = "stepwise", "averaged", "full-batch"
BATCH = 64  # Sentences.
FEWEST_UPDATES, MOST_UPDATES = 16, 256  # In one epoch.


class Schedule(NamedTuple):
    """The most epochs of each phase, and the relative gain under which a phase ends.

    A stepwise phase watches held-out entropy. Full batches watch the training objective if
    ``converge``; otherwise the parameters that were best on held-out data are returned.
    """

    stepwise: int = 0
    averaged: int = 0
    full_batch: int = 0
    tolerance: float = 1e-3
    converge: bool = False


@dataclass
class RunState:
    """A run's result, and all that is needed to go on with it."""

    params: Arrays
    counts: Arrays = field(default_factory=list)  # Those that gave `params`.
    entropy: float = math.inf  # Of the held-out sentences, under `params`.
    history: list[dict[str, Any]] = field(default_factory=list)
    phase: int = 0
    latest: Arrays = field(default_factory=list)
    running: Arrays = field(default_factory=list)
    averaged: Arrays = field(default_factory=list)

    def average(self, counts: Arrays) -> Arrays:
        """An epoch's counts, or while settling the mean of the phase's so far."""
        if PHASES[self.phase] != AVERAGED:
            return counts
        done = sum(row["phase"] == AVERAGED for row in self.history)
        self.averaged = step_towards(self.averaged, counts, 1 / (done + 1))
        return self.averaged

    def save(self, checkpoint: Checkpoint, key: str) -> None:
        lists = {name: getattr(self, name) for name in _ARRAY_FIELDS}
        document = {name: [array.shape for array in arrays] for name, arrays in lists.items()}
        flat = {
            f"{name}{i}": array for name, arrays in lists.items() for i, array in enumerate(arrays)
        }
        checkpoint.save(
            key,
            document | {"entropy": self.entropy, "history": self.history, "phase": self.phase},
            flat,
        )

    @classmethod
    def load(cls, checkpoint: Checkpoint, key: str) -> "RunState | None":
        if (saved := checkpoint.load(key)) is None:
            return None
        document, flat = saved
        for name in _ARRAY_FIELDS:
            document[name] = [
                flat[f"{name}{i}"].reshape(shape) for i, shape in enumerate(document[name])
            ]
        return cls(**document)


_ARRAY_FIELDS = "params", "counts", "latest", "running", "averaged"


def step_towards(old: Arrays, new: Arrays, step: float) -> Arrays:
    return [a + step * (b - a) for a, b in zip(old, new, strict=True)] if old else new


def batch_count(sentences: int) -> int:
    """A small corpus has smaller batches, and a large one larger."""
    return min(max(sentences // BATCH, min(sentences // 16, FEWEST_UPDATES), 1), MOST_UPDATES)


def has_converged(values: list[float], tolerance: float) -> bool:
    """The convergence monitor: whether the last epoch took under this share off a cost."""
    return len(values) > 1 and values[-2] - values[-1] < tolerance * abs(values[-1])


@dataclass(frozen=True)
class Run(ABC):
    """One model trained from one start. ``stage`` names it in the history and the checkpoint."""

    stage: str
    start: Arrays
    schedule: Schedule
    seed: int

    @abstractmethod
    def epoch(self, fit: RunState, row: Epoch, workers: Workers) -> tuple[Arrays, Arrays]:
        """The next parameters and their counts. The row gains ``train`` and ``heldout``."""

    def most_epochs(self, phase: int) -> int:
        return int(self.schedule[phase])

    def fit(
        self,
        workers: Workers,
        checkpoint: Checkpoint | None = None,
        goes_on: Callable[[Epoch], bool] | None = None,
        fit: RunState | None = None,
    ) -> RunState:
        """Train to the end of the schedule, from ``fit`` if part of it is done.

        ``goes_on`` hears of each epoch, and may end the run.
        """
        checkpoint = checkpoint or Checkpoint()
        fit = fit or RunState(self.start, latest=self.start)
        while fit.phase < len(PHASES):
            if self._phase_is_over(fit):
                fit.phase, fit.averaged = fit.phase + 1, []
                continue
            self._advance(fit, workers)
            if checkpoint.due:
                fit.save(checkpoint, self.stage)
            if goes_on and not goes_on(fit.history[-1]):
                fit.phase = len(PHASES)
        fit.latest = fit.running = fit.averaged = []
        fit.save(checkpoint, self.stage)
        return fit

    def _phase_is_over(self, fit: RunState) -> bool:
        phase, most = PHASES[fit.phase], self.most_epochs(fit.phase)
        rows = [row for row in fit.history if row["phase"] == phase]
        if len(rows) >= most:
            return True
        if phase == STEPWISE and 2 * len(rows) < most:  # A random start may sit on a plateau.
            return False
        watched = "objective" if phase == FULL_BATCH and self.schedule.converge else "heldout"
        return has_converged([row[watched] for row in rows], self.schedule.tolerance)

    def _advance(self, fit: RunState, workers: Workers) -> None:
        row: Epoch = {
            "stage": self.stage,
            "phase": PHASES[fit.phase],
            "epoch": len(fit.history) + 1,
        }
        params, counts = self.epoch(fit, row, workers)
        fit.history.append(row)
        if row["heldout"] < fit.entropy or self.schedule.converge or not fit.counts:
            fit.params, fit.counts, fit.entropy = params, counts, row["heldout"]
