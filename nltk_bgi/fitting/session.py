"""What one call of ``train`` shares among its stages: data, workers, checkpoint and progress."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np
from tqdm import tqdm

from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.clock import Clock
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.em import Model, SentenceRun, entropy_of
from nltk_bgi.fitting.epochs import Arrays, Fit, Row, Run, Schedule
from nltk_bgi.grammar.table import Record
from nltk_bgi.grammar.user_labels import UserLabels
from nltk_bgi.kernels.workers import Engine, Workers
from nltk_bgi.lexicon.spelling import Spelling

Item = TypeVar("Item")


@dataclass
class Session:
    data: Data
    seed: int
    workers: Workers
    checkpoint: Checkpoint
    progress: bool
    clock: Clock = field(default_factory=Clock)
    history: list[dict[str, Any]] = field(default_factory=list)
    moves: list[dict[str, Any]] = field(default_factory=list)
    chosen: dict[str, Any] = field(default_factory=dict)  # What held-out data decided.
    spelling: Spelling | None = None
    labels: UserLabels | None = None

    def generator(self, purpose: str) -> np.random.Generator:
        """Random numbers that do not depend on what else was drawn, or skipped on resuming."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def seed_for(self, purpose: str) -> int:
        return int(self.generator(purpose).integers(2**32))

    def _titled(self, label: str) -> str:
        return f"{label} ({outlook})" if (outlook := self.clock.outlook()) else label

    def bar(self, label: str, unit: str, items: Iterable[Item] | None = None) -> "tqdm[Item]":
        return tqdm(
            items,
            desc=self._titled(label),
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
            training | self.chosen,
            self.moves,
            self.history,
            preprocessing,
            int(max_length),
            fast,
            self.spelling,
            self.labels,
        )

    def heldout_entropy(self, engine: Engine) -> float:
        return entropy_of(self.workers, engine, self.data.heldout)

    def run(self, stage: str, model: Model, start: Arrays, schedule: Schedule) -> Run:
        seed, data = self.seed_for(f"order {stage}"), self.data
        return SentenceRun(stage, start, schedule, seed, model, data.train, data.heldout)

    def fit(self, run: Run, reserve: float = 0.0) -> Fit:
        """Under a time budget, stop when another epoch would leave under ``reserve`` seconds."""
        with self.bar(run.stage, "epochs") as bar:
            spare = [self.clock.spare]

            def goes_on(row: Row) -> bool:
                bar.set_description(self._titled(run.stage), refresh=False)
                bar.set_postfix_str(f"held-out {row['heldout']:.3f} bits", refresh=False)
                bar.update()
                spare.append(self.clock.spare)
                return spare[-1] + spare[-1] >= spare[-2] + reserve

            saved = Fit.load(self.checkpoint, run.stage)
            fit = run.fit(self.workers, self.checkpoint, goes_on, saved)
        self.history += fit.history
        return fit

    def side_by_side(self, label: str, runs: Sequence[Run]) -> Iterator[Fit]:
        """Independent runs, which the history does not hear of."""
        jobs = [partial(run.fit, fit=Fit.load(self.checkpoint, run.stage)) for run in runs]
        if self.workers.local:
            jobs = [partial(job, checkpoint=self.checkpoint) for job in jobs]
        for run, fit in zip(self.bar(label, "runs", runs), self.workers.each(jobs), strict=True):
            if not self.workers.local:
                fit.save(self.checkpoint, run.stage)
            yield fit

    def fit_all(self, label: str, runs: Sequence[Run]) -> list[Fit]:
        if len(runs) == 1:
            return [self.fit(runs[0])]
        fits = list(self.side_by_side(label, runs))
        self.history += [row for fit in fits for row in fit.history]
        return fits
