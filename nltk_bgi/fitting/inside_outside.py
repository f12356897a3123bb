"""EM over every span of every sentence, for any rules or for a dense core."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from nltk_bgi._errors import InputError, warn
from nltk_bgi._types import Array
from nltk_bgi.fitting.stepwise_em import (
    AVERAGED,
    BATCH,
    FEWEST_UPDATES,
    FULL_BATCH,
    MOST_UPDATES,
    PHASES,
    STEPWISE,
    Arrays,
    Epoch,
    Run,
    RunState,
    batch_count,
    step_towards,
)
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Engine, Workers

_STEP = {STEPWISE: 0.7, AVERAGED: 0.2}
_USUAL_UPDATES = 64  # In one epoch.


class Model(Protocol):
    def engine(self, params: Arrays) -> Engine: ...

    def maximize(self, counts: Arrays) -> Arrays: ...

    def log_prior(self, params: Arrays) -> float: ...

    def presumed(self, params: Arrays, counts: Arrays) -> Arrays:
        """Counts in proportion to ``params``, with each distribution's total as in ``counts``."""


def entropy_of(workers: Workers, engine: Engine, sentences: Sentences) -> float:
    return float(-workers.run(engine, sentences, count=False)[0].sum() / sentences.events)


def _batches(size: int, generator: np.random.Generator) -> list[Array]:
    """One epoch. A small corpus is gone through several times, in smaller batches."""
    count = batch_count(size)
    passes = -(-FEWEST_UPDATES // count)
    return [
        batch for _ in range(passes) for batch in np.array_split(generator.permutation(size), count)
    ]


@dataclass(frozen=True)
class InsideOutsideRun(Run):
    model: Model
    train: Sentences
    heldout: Sentences | None  # Without any, an epoch's own training entropy stands in.

    def most_epochs(self, phase: int) -> int:
        """A large corpus makes as many stepwise updates in fewer epochs."""
        share = min(1, _USUAL_UPDATES / min(self.train.size / BATCH, MOST_UPDATES))
        return math.ceil(self.schedule[phase] * (1 if PHASES[phase] == FULL_BATCH else share))

    def _expect(self, params: Arrays, batch: Array, workers: Workers) -> tuple[Arrays, float]:
        """Counts scaled up to the whole corpus, and the batch's bits."""
        engine, train = self.model.engine(params), self.train
        logprobs, *sums = workers.run(engine, train, True, batch)
        for index in batch[~np.isfinite(logprobs)][:1]:
            raise InputError(
                f"a training sentence of {train.lengths[index]} tokens is too improbable under the "
                "grammar to be counted; split it, or start from a smoother grammar"
            )
        scale = train.size / len(batch)
        return [counts * scale for counts in engine.expected(*sums)], -logprobs.sum()

    def epoch(self, fit: RunState, row: Epoch, workers: Workers) -> tuple[Arrays, Arrays]:
        model, train = self.model, self.train
        if PHASES[fit.phase] == FULL_BATCH:
            counts, bits = self._expect(fit.latest, np.arange(train.size), workers)
            row["objective"] = float(bits - model.log_prior(fit.latest)) / train.events
            before = fit.history[-1].get("objective", math.inf) if fit.history else math.inf
            if self.schedule.converge and row["objective"] > before * (1 + 1e-5) + 1e-6:
                warn(
                    f"the likelihood fell in epoch {row['epoch']} of {self.stage}, which EM "
                    "rules out"
                )
            params = fit.latest = model.maximize(counts)
        else:
            counts, bits = self._stepwise_epoch(fit, workers)
            params = model.maximize(counts := fit.average(counts))
        row["train"] = row["heldout"] = float(bits / train.events)
        if self.heldout is not None:
            row["heldout"] = entropy_of(workers, model.engine(params), self.heldout)
        return params, counts

    def _stepwise_epoch(self, fit: RunState, workers: Workers) -> tuple[Arrays, float]:
        """The epoch's mean counts, and the bits of one pass."""
        batches = _batches(self.train.size, np.random.default_rng([self.seed, len(fit.history)]))
        mean, bits = list[Array](), 0.0
        for number, batch in enumerate(batches, 1):
            counts, batch_bits = self._expect(fit.latest, batch, workers)
            if not fit.running:  # Rules that the first batch does not use must outlive it.
                fit.running = self.model.presumed(fit.latest, counts)
            fit.running = step_towards(fit.running, counts, _STEP[PHASES[fit.phase]])
            fit.latest = self.model.maximize(fit.running)
            mean, bits = step_towards(mean, counts, 1 / number), bits + batch_bits
        return mean, bits * self.train.size / sum(map(len, batches))
