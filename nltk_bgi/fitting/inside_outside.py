"""The inside-outside algorithm (Baker 1979; Lari and Young 1990): EM over every span.

Where sentences have brackets, only the spans that cross none count (Pereira and Schabes 1992).
The models that it trains are in ``models``.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from nltk_bgi._errors import InputError, warn
from nltk_bgi._types import Array
from nltk_bgi.fitting.stepwise_em import (
    AVERAGED,
    BATCH_SIZE,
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

# Large steps leave a random start quickly, and small ones remember more batches.
_STEP_SIZES = {STEPWISE: 0.7, AVERAGED: 0.2}
_USUAL_UPDATES = 64  # Schedules are written for epochs of at most so many.
_RELATIVE_ROUNDING, _ABSOLUTE_ROUNDING = 1e-5, 1e-6  # The objective may rise so far in float32.


class Model(Protocol):
    def engine(self, params: Arrays) -> Engine:
        """What parses with these parameters, for the E-step."""

    def m_step(self, counts: Arrays) -> Arrays:
        """The most probable parameters, given expected counts and the prior."""

    def log_prior(self, params: Arrays) -> float:
        """In bits, up to a constant."""

    def implied_counts(self, params: Arrays, counts: Arrays) -> Arrays:
        """Counts in proportion to ``params``, with each distribution's total as in ``counts``."""


def entropy_of(workers: Workers, engine: Engine, sentences: Sentences) -> float:
    """In bits for each token and each sentence's end."""
    logprobs = workers.run(engine, sentences, count=False)[0]
    return float(-logprobs.sum() / sentences.events)


def _batches(n_sentences: int, generator: np.random.Generator) -> list[Array]:
    """One epoch's. A small corpus is gone through several times."""
    n_batches = batch_count(n_sentences)
    batches = []
    for _ in range(math.ceil(FEWEST_UPDATES / n_batches)):
        batches += np.array_split(generator.permutation(n_sentences), n_batches)
    return batches


@dataclass(frozen=True)
class InsideOutsideRun(Run):
    model: Model
    train: Sentences
    heldout: Sentences | None  # Without any, an epoch's training entropy stands in.

    def most_epochs(self, phase: int) -> int:
        """A large corpus makes as many stepwise updates in fewer epochs."""
        if PHASES[phase] == FULL_BATCH:
            return self.schedule.full_batch
        updates = min(self.train.size / BATCH_SIZE, MOST_UPDATES)
        return math.ceil(self.schedule[phase] * min(1, _USUAL_UPDATES / updates))

    def epoch(self, state: RunState, row: Epoch, workers: Workers) -> tuple[Arrays, Arrays]:
        model, train = self.model, self.train
        if PHASES[state.phase] == FULL_BATCH:
            counts, bits = self._e_step(state.latest, np.arange(train.size), workers)
            row["objective"] = float(bits - model.log_prior(state.latest)) / train.events
            if self.schedule.converge and state.history:
                self._warn_if_worse(row, state.history[-1])
            params = state.latest = model.m_step(counts)
        else:
            counts, bits = self._stepwise_epoch(state, workers)
            counts = state.average(counts)
            params = model.m_step(counts)
        row["train"] = row["heldout"] = float(bits / train.events)
        if self.heldout is not None:
            row["heldout"] = entropy_of(workers, model.engine(params), self.heldout)
        return params, counts

    def _e_step(self, params: Arrays, batch: Array, workers: Workers) -> tuple[Arrays, float]:
        """The batch's expected counts, scaled up to the whole corpus; and its bits, unscaled."""
        engine, train = self.model.engine(params), self.train
        logprobs, *sums = workers.run(engine, train, True, batch)
        underflowed = batch[~np.isfinite(logprobs)]
        if len(underflowed):
            raise InputError(
                f"a training sentence of {train.lengths[underflowed[0]]} tokens is too improbable "
                "under the grammar to be counted; split it, or start from a smoother grammar"
            )
        scale = train.size / len(batch)
        return [counts * scale for counts in engine.expected(*sums)], -logprobs.sum()

    def _stepwise_epoch(self, state: RunState, workers: Workers) -> tuple[Arrays, float]:
        """The mean of the batches' counts, and the bits of one pass over the corpus."""
        generator = np.random.default_rng([self.seed, len(state.history)])
        batches, step = _batches(self.train.size, generator), _STEP_SIZES[PHASES[state.phase]]
        mean_counts: Arrays = []
        bits = 0.0
        for number, batch in enumerate(batches, 1):
            counts, batch_bits = self._e_step(state.latest, batch, workers)
            if not state.running:  # Rules that the first batch does not use must outlive it.
                state.running = self.model.implied_counts(state.latest, counts)
            state.running = step_towards(state.running, counts, step)
            state.latest = self.model.m_step(state.running)
            mean_counts = step_towards(mean_counts, counts, 1 / number)
            bits += batch_bits
        return mean_counts, bits * self.train.size / sum(map(len, batches))

    def _warn_if_worse(self, row: Epoch, previous: Epoch) -> None:
        before = previous.get("objective", math.inf)
        if row["objective"] > before * (1 + _RELATIVE_ROUNDING) + _ABSOLUTE_ROUNDING:
            warn(f"the likelihood fell in epoch {row['epoch']} of {self.stage}, which EM rules out")
