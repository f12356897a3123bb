"""The loop that every run of EM goes through, in up to three phases.

1. Stepwise EM (Liang and Klein 2009). After each mini-batch, the running counts take a step towards
   that batch's expected counts, and the parameters are re-estimated from them.
2. Averaged. The same with smaller steps, but the result comes from the mean of the phase's counts,
   which evens out the noise of the last batches.
3. Full-batch EM (Dempster, Laird and Rubin 1977), with one update for each epoch.

``inside_outside`` and ``factored_em`` say what one epoch does.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from nltk_bgi._types import Array
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.kernels.workers import Workers

Arrays = list[Array]  # A model's parameters, or an expected count for each of them.
Epoch = dict[str, Any]  # One row of the history.

STEPWISE, AVERAGED, FULL_BATCH = PHASES = "stepwise", "averaged", "full-batch"
BATCH_SIZE = 64  # Sentences. Fewer give noisier counts, and more give fewer updates.
# In one epoch. A small corpus still needs enough updates to leave its start, and in a large one
# the M-steps, which touch every parameter, must not outweigh the parsing.
FEWEST_UPDATES, MOST_UPDATES = 16, 256
_SMALLEST_BATCH = 16  # Sentences, where the corpus has so many: fewer would be mostly noise.

_ARRAY_FIELDS = "params", "counts", "latest", "running", "averaged"


class Schedule(NamedTuple):
    """The most epochs of each phase, and the relative gain under which a phase ends early.

    Usually every phase watches held-out entropy, and the run returns the parameters that were best
    by it. With ``converge``, full batches watch the training objective, and the run returns its
    last parameters.
    """

    stepwise: int = 0
    averaged: int = 0
    full_batch: int = 0
    tolerance: float = 1e-3
    converge: bool = False


@dataclass
class RunState:
    """A run's result so far, and all that is needed to go on with it."""

    params: Arrays  # Those that the run would return now.
    counts: Arrays = field(default_factory=list)  # Those that gave `params`.
    entropy: float = math.inf  # Of the held-out sentences under `params`, in bits a token.
    history: list[Epoch] = field(default_factory=list)
    phase: int = 0  # An index into `PHASES`.
    latest: Arrays = field(default_factory=list)  # The parameters for the next E-step.
    running: Arrays = field(default_factory=list)  # Stepwise EM's running counts.
    averaged: Arrays = field(default_factory=list)  # The mean counts of the averaged phase.

    def average(self, counts: Arrays) -> Arrays:
        """An epoch's counts; in the averaged phase, the mean of that phase's epochs so far."""
        if PHASES[self.phase] != AVERAGED:
            return counts
        earlier_epochs = sum(epoch["phase"] == AVERAGED for epoch in self.history)
        self.averaged = step_towards(self.averaged, counts, 1 / (earlier_epochs + 1))
        return self.averaged

    def save(self, checkpoint: Checkpoint, key: str) -> None:
        document = {"entropy": self.entropy, "history": self.history, "phase": self.phase}
        named_arrays: dict[str, Array] = {}
        for name in _ARRAY_FIELDS:
            arrays = getattr(self, name)
            document[name] = [array.shape for array in arrays]
            named_arrays |= {f"{name}{i}": array for i, array in enumerate(arrays)}
        checkpoint.save(key, document, named_arrays)

    @classmethod
    def load(cls, checkpoint: Checkpoint, key: str) -> "RunState | None":
        if (saved := checkpoint.load(key)) is None:
            return None
        document, named_arrays = saved
        for name in _ARRAY_FIELDS:
            shapes = enumerate(document[name])
            document[name] = [named_arrays[f"{name}{i}"].reshape(shape) for i, shape in shapes]
        return cls(**document)


def step_towards(old: Arrays, new: Arrays, step: float) -> Arrays:
    """``(1 - step) * old + step * new``, or just ``new`` if there is nothing old."""
    return [a + step * (b - a) for a, b in zip(old, new, strict=True)] if old else new


def batch_count(n_sentences: int) -> int:
    """The batches in one pass. A small corpus has smaller ones, and a large corpus larger."""
    of_usual_size = n_sentences // BATCH_SIZE
    if_small = min(n_sentences // _SMALLEST_BATCH, FEWEST_UPDATES)
    return min(max(of_usual_size, if_small, 1), MOST_UPDATES)


def has_converged(costs: list[float], tolerance: float) -> bool:
    """The convergence monitor: whether the last epoch took under this share off the cost."""
    return len(costs) > 1 and costs[-2] - costs[-1] < tolerance * abs(costs[-1])


@dataclass(frozen=True)
class Run(ABC):
    """One model trained from one start. ``stage`` names it in the history and the checkpoint."""

    stage: str
    start: Arrays
    schedule: Schedule
    seed: int

    @abstractmethod
    def epoch(self, state: RunState, row: Epoch, workers: Workers) -> tuple[Arrays, Arrays]:
        """Train for one epoch, and return its parameters and the counts that gave them.

        It moves ``state.latest`` on, and puts the ``train`` and ``heldout`` entropies in ``row``.
        """

    def most_epochs(self, phase: int) -> int:
        return int(self.schedule[phase])

    def fit(
        self,
        workers: Workers,
        checkpoint: Checkpoint | None = None,
        goes_on: Callable[[Epoch], bool] | None = None,
        state: RunState | None = None,
    ) -> RunState:
        """Train to the end of the schedule, from ``state`` if the run is resumed.

        ``goes_on`` is called after each epoch, and ends the run by returning False.
        """
        checkpoint = checkpoint or Checkpoint()
        state = state or RunState(self.start, latest=self.start)
        while state.phase < len(PHASES):
            if self._phase_is_over(state):
                state.phase += 1
                state.averaged = []
                continue
            self._advance(state, workers)
            if checkpoint.due:
                state.save(checkpoint, self.stage)
            if goes_on and not goes_on(state.history[-1]):
                state.phase = len(PHASES)
        state.latest = state.running = state.averaged = []
        state.save(checkpoint, self.stage)
        return state

    def _phase_is_over(self, state: RunState) -> bool:
        phase, most_epochs = PHASES[state.phase], self.most_epochs(state.phase)
        epochs = [epoch for epoch in state.history if epoch["phase"] == phase]
        if len(epochs) >= most_epochs:
            return True
        if phase == STEPWISE and 2 * len(epochs) < most_epochs:
            return False  # A random start may sit on a plateau.
        watched = "objective" if phase == FULL_BATCH and self.schedule.converge else "heldout"
        return has_converged([epoch[watched] for epoch in epochs], self.schedule.tolerance)

    def _advance(self, state: RunState, workers: Workers) -> None:
        number = len(state.history) + 1
        row: Epoch = {"stage": self.stage, "phase": PHASES[state.phase], "epoch": number}
        params, counts = self.epoch(state, row, workers)
        state.history.append(row)
        is_first = not state.counts
        if is_first or self.schedule.converge or row["heldout"] < state.entropy:
            state.params, state.counts, state.entropy = params, counts, row["heldout"]
