"""What one call of ``train`` shares among its stages: data, workers, checkpoint and progress."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import numpy as np
from tqdm import tqdm

from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.clock import Clock
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.inside_outside import InsideOutsideRun, Model, entropy_of
from nltk_bgi.fitting.stepwise_em import Arrays, Run, RunState, Schedule
from nltk_bgi.kernels.workers import Engine, Workers

Item = TypeVar("Item")


@dataclass(frozen=True)
class Session:
    """The context of a stage. A stage leaves nothing here: it returns what it made."""

    data: Data
    seed: int
    workers: Workers
    checkpoint: Checkpoint
    progress: bool
    clock: Clock = field(default_factory=Clock)

    def generator(self, purpose: str) -> np.random.Generator:
        """Random numbers that do not depend on what else was drawn, or skipped on resuming.

        ``purpose`` is part of the seed, so rewording it changes the grammar.
        """
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def seed_for(self, purpose: str) -> int:
        return int(self.generator(purpose).integers(2**32))

    def titled(self, label: str) -> str:
        """A progress bar's title, with the time left if the clock has a plan."""
        outlook = self.clock.outlook()
        return f"{label} ({outlook})" if outlook else label

    def bar(self, label: str, unit: str, items: Iterable[Item] | None = None) -> "tqdm[Item]":
        return tqdm(
            items,
            desc=self.titled(label),
            unit=f" {unit}",
            disable=not self.progress,
            leave=False,
            mininterval=0.5,
        )

    def heldout_entropy(self, engine: Engine) -> float:
        return entropy_of(self.workers, engine, self.data.heldout)

    def run(self, stage: str, model: Model, start: Arrays, schedule: Schedule) -> Run:
        """A run of inside-outside on this session's data, not yet begun."""
        seed, data = self.seed_for(f"order {stage}"), self.data
        return InsideOutsideRun(stage, start, schedule, seed, model, data.train, data.heldout)

    def side_by_side(self, label: str, runs: Sequence[Run]) -> Iterator[RunState]:
        """Independent runs, on the threads or on the cluster."""
        jobs = [partial(run.fit, state=RunState.load(self.checkpoint, run.stage)) for run in runs]
        if self.workers.local:  # A cluster's workers cannot see the checkpoint's folder.
            jobs = [partial(job, checkpoint=self.checkpoint) for job in jobs]
        for run, state in zip(self.bar(label, "runs", runs), self.workers.each(jobs), strict=True):
            if not self.workers.local:
                state.save(self.checkpoint, run.stage)
            yield state
