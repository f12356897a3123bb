"""What one call of ``train`` shares among its stages: data, workers, checkpoint and progress."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np
from tqdm import tqdm

from nltk_bgi.chart.workers import Engine, Workers
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.em import Arrays, Fit, Model, Run, Schedule, entropy_of
from nltk_bgi.grammar.table import Record

Item = TypeVar("Item")


@dataclass
class Session:
    data: Data
    seed: int
    workers: Workers
    checkpoint: Checkpoint
    progress: bool
    history: list[dict[str, Any]] = field(default_factory=list)
    moves: list[dict[str, Any]] = field(default_factory=list)
    chosen: dict[str, Any] = field(default_factory=dict)  # What held-out data decided.

    def generator(self, purpose: str) -> np.random.Generator:
        """Random numbers that do not depend on what else was drawn, or skipped on resuming."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def bar(self, label: str, unit: str, items: Iterable[Item] | None = None) -> "tqdm[Item]":
        return tqdm(
            items,
            desc=label,
            unit=f" {unit}",
            disable=not self.progress,
            leave=False,
            mininterval=0.5,
        )

    def record(
        self,
        method: str,
        options: dict[str, Any],
        preprocessing: Preprocessing,
        max_length: int,
        fast: bool = True,
    ) -> Record:
        training = {"method": method, "options": options, "sentences": self.data.train.size}
        return Record(
            training | self.chosen, self.moves, self.history, preprocessing, int(max_length), fast
        )

    def heldout_entropy(self, engine: Engine) -> float:
        return entropy_of(self.workers, engine, self.data.heldout)

    def run(self, stage: str, model: Model, start: Arrays, schedule: Schedule) -> Run:
        return Run(
            stage, model, start, schedule, int(self.generator(f"order {stage}").integers(2**32))
        )

    def fit(self, run: Run) -> Fit:
        with self.bar(run.stage, "epochs") as bar:

            def report(row: dict[str, Any]) -> None:
                bar.set_postfix_str(f"held-out {row['heldout']:.3f} bits", refresh=False)
                bar.update()

            saved = Fit.load(self.checkpoint, run.stage)
            fit = run.fit(
                self.data.train, self.data.heldout, self.workers, self.checkpoint, report, saved
            )
        self.history += fit.history
        return fit

    def fit_all(self, label: str, runs: Sequence[Run]) -> list[Fit]:
        """Independent runs, side by side."""
        if len(runs) == 1:
            return [self.fit(runs[0])]
        saved = [Fit.load(self.checkpoint, run.stage) for run in runs]
        jobs = [partial(run.fit, fit=fit) for run, fit in zip(runs, saved, strict=True)]
        if self.workers.local:
            jobs = [partial(job, checkpoint=self.checkpoint) for job in jobs]
        done = self.workers.each(jobs, self.data.train, self.data.heldout)
        fits = []
        for run, fit in zip(self.bar(label, "runs", runs), done, strict=True):
            if not self.workers.local:
                fit.save(self.checkpoint, run.stage)
            self.history += fit.history
            fits.append(fit)
        return fits
