"""The one EM loop: stepwise updates (Liang and Klein 2009), averaging, then full batches."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from nltk_bgi._errors import InputError, warn
from nltk_bgi._types import Array
from nltk_bgi.chart.sentences import Sentences
from nltk_bgi.chart.workers import Engine, Workers
from nltk_bgi.fitting.checkpoint import Checkpoint

Arrays = list[Array]

BOLD, SETTLING, FULL = PHASES = "stepwise", "averaged", "full-batch"
_STEP = {BOLD: 0.7, SETTLING: 0.2}
_BATCH = 64
_FEWEST_UPDATES, _USUAL_UPDATES, _MOST_UPDATES = 16, 64, 256  # In one epoch.


class Model(Protocol):
    @property
    def slow(self) -> list[bool]:
        """The arrays whose counts must last an epoch, since a batch sees few of their rules."""

    def engine(self, params: Arrays) -> Engine: ...

    def maximize(self, counts: Arrays) -> Arrays: ...

    def log_prior(self, params: Arrays) -> float: ...

    def presumed(self, params: Arrays, counts: Arrays) -> Arrays:
        """Counts in proportion to ``params``, with each distribution's total as in ``counts``."""


class Schedule(NamedTuple):
    """The most epochs of each phase, and the relative gain under which a phase ends.

    A stepwise phase watches held-out entropy. Full batches watch the training objective if
    ``converge``; otherwise the parameters that were best on held-out data are returned.
    """

    bold: int = 0
    settling: int = 0
    full: int = 0
    tolerance: float = 1e-3
    converge: bool = False


@dataclass
class Fit:
    """A run's result, and all that is needed to go on with it."""

    params: Arrays
    counts: Arrays = field(default_factory=list)  # Those that gave `params`.
    entropy: float = math.inf  # Of the held-out sentences, under `params`.
    history: list[dict[str, Any]] = field(default_factory=list)
    phase: int = 0
    latest: Arrays = field(default_factory=list)
    running: Arrays = field(default_factory=list)
    averaged: Arrays = field(default_factory=list)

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
    def load(cls, checkpoint: Checkpoint, key: str) -> "Fit | None":
        if (saved := checkpoint.load(key)) is None:
            return None
        document, flat = saved
        for name in _ARRAY_FIELDS:
            document[name] = [
                flat[f"{name}{i}"].reshape(shape) for i, shape in enumerate(document[name])
            ]
        return cls(**document)


_ARRAY_FIELDS = "params", "counts", "latest", "running", "averaged"


def entropy_of(workers: Workers, engine: Engine, sentences: Sentences) -> float:
    return float(-workers.run(engine, sentences, count=False)[0].sum() / sentences.events)


def _blend(old: Arrays, new: Arrays, step: float) -> Arrays:
    return [a + step * (b - a) for a, b in zip(old, new, strict=True)] if old else new


def _batches(size: int, generator: np.random.Generator) -> list[Array]:
    """One epoch. A small corpus is gone through several times, in smaller batches."""
    count = min(max(size // _BATCH, min(size // 16, _FEWEST_UPDATES), 1), _MOST_UPDATES)
    passes = -(-_FEWEST_UPDATES // count)
    return [
        batch for _ in range(passes) for batch in np.array_split(generator.permutation(size), count)
    ]


def has_converged(values: list[float], tolerance: float) -> bool:
    """The convergence monitor: whether the last epoch took under this share off a cost."""
    return len(values) > 1 and values[-2] - values[-1] < tolerance * abs(values[-1])


@dataclass(frozen=True)
class Run:
    """One model trained from one start. ``stage`` names it in the history and the checkpoint."""

    stage: str
    model: Model
    start: Arrays
    schedule: Schedule
    seed: int

    def fit(
        self,
        train: Sentences,
        heldout: Sentences | None,
        workers: Workers,
        checkpoint: Checkpoint | None = None,
        report: Callable[[dict[str, Any]], None] | None = None,
        fit: Fit | None = None,
    ) -> Fit:
        """Train to the end of the schedule, from ``fit`` if part of it is done.

        Without ``heldout``, the epoch's own training entropy stands in for held-out entropy.
        """
        checkpoint = checkpoint or Checkpoint()
        fit = fit or Fit(self.start, latest=self.start)
        while fit.phase < len(PHASES):
            if self._phase_is_over(fit, train.size):
                fit.phase, fit.averaged = fit.phase + 1, []
                continue
            self._epoch(fit, train, heldout, workers)
            if checkpoint.due:
                fit.save(checkpoint, self.stage)
            if report:
                report(fit.history[-1])
        fit.latest = fit.running = []
        fit.save(checkpoint, self.stage)
        return fit

    def _phase_is_over(self, fit: Fit, size: int) -> bool:
        phase, most = PHASES[fit.phase], self.schedule[fit.phase]
        rows = [row for row in fit.history if row["phase"] == phase]
        if phase != FULL:  # A large corpus makes as many updates in fewer epochs.
            most = math.ceil(most * min(1, _USUAL_UPDATES / min(size / _BATCH, _MOST_UPDATES)))
        if len(rows) >= most:
            return True
        if phase == BOLD and 2 * len(rows) < most:  # A random start may sit on a plateau.
            return False
        watched = "objective" if phase == FULL and self.schedule.converge else "heldout"
        return has_converged([row[watched] for row in rows], self.schedule.tolerance)

    def _expect(
        self, params: Arrays, train: Sentences, batch: Array, workers: Workers
    ) -> tuple[Arrays, float]:
        """Counts scaled up to the whole corpus, and the batch's bits."""
        engine = self.model.engine(params)
        logprobs, *sums = workers.run(engine, train, True, batch)
        for index in batch[~np.isfinite(logprobs)][:1]:
            raise InputError(
                f"a training sentence of {train.lengths[index]} tokens is too improbable under the "
                "grammar to be counted; split it, or start from a smoother grammar"
            )
        return [
            counts * (train.size / len(batch)) for counts in engine.expected(*sums)
        ], -logprobs.sum()

    def _epoch(
        self, fit: Fit, train: Sentences, heldout: Sentences | None, workers: Workers
    ) -> None:
        phase, model = PHASES[fit.phase], self.model
        row: dict[str, Any] = {"stage": self.stage, "phase": phase, "epoch": len(fit.history) + 1}
        if phase == FULL:
            counts, bits = self._expect(fit.latest, train, np.arange(train.size), workers)
            row["objective"] = float(bits - model.log_prior(fit.latest)) / train.events
            before = fit.history[-1].get("objective", math.inf) if fit.history else math.inf
            if self.schedule.converge and row["objective"] > before * (1 + 1e-5) + 1e-6:
                warn(
                    f"the likelihood fell in epoch {row['epoch']} of {self.stage}, which EM "
                    "rules out"
                )
            params = fit.latest = model.maximize(counts)
        else:
            counts, bits = self._stepwise_epoch(fit, train, workers)
            if phase == SETTLING:
                done = sum(earlier["phase"] == phase for earlier in fit.history)
                counts = fit.averaged = _blend(fit.averaged, counts, 1 / (done + 1))
            params = model.maximize(counts)
        entropy = row["train"] = float(bits / train.events)
        if heldout is not None:
            entropy = entropy_of(workers, model.engine(params), heldout)
        fit.history.append(row | {"heldout": entropy})
        if entropy < fit.entropy or self.schedule.converge or not fit.counts:
            fit.params, fit.counts, fit.entropy = params, counts, entropy

    def _stepwise_epoch(self, fit: Fit, train: Sentences, workers: Workers) -> tuple[Arrays, float]:
        """The epoch's mean counts, and the bits of one pass."""
        batches = _batches(train.size, np.random.default_rng([self.seed, len(fit.history)]))
        mean, bits, usual = list[Array](), 0.0, _STEP[PHASES[fit.phase]]
        steps = [1 / len(batches) if slow else usual for slow in self.model.slow]
        for number, batch in enumerate(batches, 1):
            counts, batch_bits = self._expect(fit.latest, train, batch, workers)
            if not fit.running:  # Rules that the first batch does not use must outlive it.
                fit.running = self.model.presumed(fit.latest, counts)
            fit.running = [
                old + step * (new - old)
                for old, new, step in zip(fit.running, counts, steps, strict=True)
            ]
            fit.latest = self.model.maximize(fit.running)
            mean, bits = _blend(mean, counts, 1 / number), bits + batch_bits
        return mean, bits * train.size / sum(map(len, batches))
