"""Stepwise EM (Liang and Klein 2009) for a factored grammar, over listed spans only.

Each latent symbol picks its two children independently, ``X_i -> L_i R_i``, as in the Simple PCFG
of Liu, Yang, Kim and Tu (2023). That is a CP decomposition of the tensor of binary rules, which
needs n^2 parameters in place of n^3. Both the guides and the large grammar have this shape.

The parameters are a ``table`` [child, parent] whose columns sum to one:

- The 2n + 1 parents are the ``L_i``, the ``R_i`` and ``S``.
- The children are the n ``X_i``, the lattice's fixed symbols, and the word classes.

If there are classes, the arrays of a lexicon's ``Uses`` follow the table.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.stepwise_em import (
    FEWEST_UPDATES,
    PHASES,
    STEPWISE,
    Arrays,
    Epoch,
    Run,
    RunState,
    batch_count,
)
from nltk_bgi.kernels.chart.lattice_passes import COUNTS, POSTERIORS, SCORES, run_lattice
from nltk_bgi.kernels.latent.layout import Core, Layout, compact_table, new_core
from nltk_bgi.kernels.lattice import Entries, Lattice
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Workers, deal
from nltk_bgi.lexicon.class_counts import LeaveOneOutCounts, Lexicon, Uses, entries_of

# In a random start, the probability that the child is an X_i and no word: under L, R and S.
Branching = tuple[float, float, float]
EVEN: Branching = (0.3, 0.3, 0.3)  # It leans neither way.

# Each shard fills a gradient as large as the weights, so it must do this much work for each one.
_WORK_PER_WEIGHT = 1500
_LEAST_CHILD_COUNT = 0.1  # So that an unused child keeps a share of the pseudo-counts.


class Lattices(NamedTuple):
    """Sentences as a lattice of spans, and as the words that classes are looked up by."""

    lattice: Lattice
    words: Sentences

    def take(self, chosen: Array) -> "Lattices":
        return Lattices(self.lattice.take(chosen), self.words.take(chosen))


class Expectations(NamedTuple):
    """What an E-step gives. Only the arrays that its ``purpose`` asks for are filled."""

    logprobs: Array  # [sentence], in bits.
    posterior: Array  # [span]
    class_counts: Array  # [entry]: for each class that each word may have.
    gradient: Array  # As `Core.weights`. Times the weights, it is their expected counts.


def leaning(right: bool) -> Branching:
    """A start in which one child is mostly a word and the other mostly a phrase."""
    return (0.05, 0.7, 0.9) if right else (0.7, 0.05, 0.9)


def size_of(table: Array) -> int:
    """n, the number of latent symbols."""
    return table.shape[1] // 2


def core_of(table: Array) -> Core:
    """The table as the kernels take it."""
    size = size_of(table)
    return new_core(Layout.of(size, False), table, len(table) - size)


def random_table(
    size: int, n_children: int, branching: Branching, generator: np.random.Generator
) -> Array:
    """Log-normal weights [size + n_children, 2 * size + 1]."""
    table = np.exp(generator.standard_normal((size + n_children, 2 * size + 1), np.float32))
    latent_share = np.repeat(branching, [size, size, 1])
    table[:size] *= latent_share / table[:size].sum(0)
    table[size:] *= (1 - latent_share) / table[size:].sum(0)
    return table


def _copies_of_each(usage: Array, total: int) -> Array:
    """One for each symbol in use, and the rest of ``total`` by the square root of their counts."""
    copies = (usage > 1).astype(np.int64)
    cumulative = np.cumsum(np.sqrt(usage + 1e-9))
    # Rounding the running sum, and not each share, makes them add up exactly.
    handed_out = np.rint(cumulative / cumulative[-1] * (total - copies.sum()))
    return copies + np.diff(handed_out, prepend=0).astype(int)


def split_table(state: RunState, size: int, noise: float, generator: np.random.Generator) -> Array:
    """A start with ``size`` symbols, which are noisy copies of the old (Petrov et al. 2006)."""
    old = state.params[0]
    old_size = size_of(old)
    copies = _copies_of_each(state.counts[0][:old_size].sum(1, dtype=float), size)
    origin = np.repeat(np.arange(old_size), copies)
    # As children the copies share their origin's probability. As parents each inherits it whole.
    table = np.vstack([old[origin] / copies[origin, None].astype(np.float32), old[old_size:]])
    left, right, start = origin, old_size + origin, 2 * old_size
    table = table.take(np.r_[left, right, start], 1)  # `take` gives C order, as a checkpoint does.
    table *= np.exp(noise * generator.standard_normal(table.shape, np.float32))
    return table / table.sum(0)


def batch_bounds(n_sentences: int) -> Array:
    """Batch ``b`` is the sentences ``bounds[b]:bounds[b + 1]``."""
    return np.linspace(0, n_sentences, batch_count(n_sentences) + 1).astype(np.int64)


def _run_shard(core: Core, classes: Entries | None, purpose: int, shard: Lattices) -> Expectations:
    words = shard.words.tokens
    token_classes = Entries.none(len(words)) if classes is None else classes.take(words)
    expected = Expectations(*run_lattice(core, shard.lattice, token_classes, purpose))
    if classes is None or purpose != COUNTS:
        return expected
    # The kernel counts for each token, so sum over the tokens of each word.
    by_word = np.bincount(classes.places(words), expected.class_counts, len(classes.child))
    return expected._replace(class_counts=by_word)


def e_step(
    workers: Workers, core: Core, sentences: Lattices, classes: Entries | None, purpose: int
) -> Expectations:
    """One pass of inside-outside, in shards. ``classes`` lists those that each word may have.

    ``purpose`` is ``SCORES``, ``POSTERIORS`` or ``COUNTS``.
    """
    spans = sentences.lattice.spans
    work = spans.sizes * core.layout.work_per_span
    overhead = _WORK_PER_WEIGHT * len(core.weights) if purpose == COUNTS else 0
    shards = deal(work, overhead)
    job = partial(_run_shard, core, classes, purpose)
    if len(shards) == 1:
        return job(sentences)
    logprobs = np.empty(len(work))
    posterior = np.empty(len(spans.start) if purpose == POSTERIORS else 0, np.float32)
    parts = workers.spread(job, [sentences.take(shard) for shard in shards], work.sum())
    for number, (shard, part) in enumerate(zip(shards, parts, strict=True)):
        logprobs[shard] = part.logprobs
        if purpose == POSTERIORS:
            posterior[spans.places(shard)] = part.posterior
        if number == 0:
            class_counts, gradient = part.class_counts, part.gradient
        else:
            class_counts += part.class_counts
            gradient += part.gradient
    return Expectations(logprobs, posterior, class_counts, gradient)


def _renumbered(sentences: Lattices) -> tuple[Array, Lattices]:
    """The distinct words, and the sentences with each word as its place among those."""
    distinct, places = np.unique(sentences.words.tokens, return_inverse=True)
    return distinct, sentences._replace(words=sentences.words._replace(tokens=places))


def _first_class(table: Array, lexicon: Lexicon) -> int:
    """Its number among the children after the ``X_i``."""
    return len(table) - size_of(table) - lexicon.classes


def lattice_entropy(
    workers: Workers, params: Arrays, lexicon: Lexicon | None, heldout: Lattices
) -> float:
    """In bits a token, of sentences whose words are numbered as terminals."""
    table, *uses = params
    classes = None
    if lexicon is not None:
        masses = lexicon.masses(Uses(*uses))
        words, heldout = _renumbered(heldout)
        classes = entries_of(masses[words], masses.sum(0), _first_class(table, lexicon))
    logprobs = e_step(workers, core_of(table), heldout, classes, SCORES).logprobs
    return float(-logprobs.sum() / heldout.words.events)


def span_posteriors(
    workers: Workers, params: Arrays, lexicon: Lexicon | None, train: Lattices
) -> Array:
    """[span]: the probability that it is a phrase. The words are numbered as ``Data.forms``."""
    table, *uses = params
    classes = lexicon.entries(Uses(*uses), _first_class(table, lexicon)) if lexicon else None
    return e_step(workers, core_of(table), train, classes, POSTERIORS).posterior


@dataclass(frozen=True)
class FactoredRun(Run):
    """A lexicon's ``Uses`` are kept by batch, so runs that pass them on must share ``bounds``."""

    train: Lattices
    heldout: Lattices | None  # Without any, an epoch's training entropy stands in.
    bounds: Array  # As from `batch_bounds`.
    step_sizes: tuple[float, ...]  # For each stepwise epoch, and last for the averaged ones.
    pseudo_count: float  # For each parent, shared out by the square root of each child's count.
    lexicon: Lexicon | None = None
    epochs_per_pass: int = 1  # An epoch takes every so manyth batch.

    def epoch(self, state: RunState, row: Epoch, workers: Workers) -> tuple[Arrays, Arrays]:
        table, *uses = state.latest
        leave_one_out = None
        if lexicon := self.lexicon:
            leave_one_out = LeaveOneOutCounts(lexicon, Uses(*uses), _first_class(table, lexicon))
        batches, step = self._batches(len(state.history)), self._step_size(state)
        total_counts, bits = np.zeros_like(table), 0.0
        for batch in batches:
            counts, batch_bits = self._e_step(table, batch, leave_one_out, workers)
            total_counts += counts
            bits += batch_bits
            if not state.running:  # Rules that the first batch does not use must outlive it.
                state.running = [table * counts.sum(0)]
            running = state.running[0]
            running *= 1 - step
            running += step * counts
            table = self._m_step(running)
        uses = list(leave_one_out.uses) if leave_one_out else []
        state.latest = [table, *uses]
        mean_counts = state.average([total_counts / len(batches)])
        params = [self._m_step(mean_counts[0]), *uses]
        row["train"] = row["heldout"] = float(bits / len(batches) / self.train.words.events)
        if self.heldout is not None:
            row["heldout"] = lattice_entropy(workers, params, lexicon, self.heldout)
        return params, mean_counts

    def _step_size(self, state: RunState) -> float:
        *stepwise, averaged = self.step_sizes
        if PHASES[state.phase] != STEPWISE:
            return averaged
        return stepwise[min(len(state.history), len(stepwise) - 1)]

    def _batches(self, epoch: int) -> Array:
        """Their numbers, shuffled. A small corpus is gone through several times."""
        first = (self.seed + epoch) % self.epochs_per_pass
        batches = np.arange(first, len(self.bounds) - 1, self.epochs_per_pass)
        repeats = max(FEWEST_UPDATES // len(batches), 1)
        generator = np.random.default_rng([self.seed, epoch])
        return np.concatenate([generator.permutation(batches) for _ in range(repeats)])

    def _e_step(
        self, table: Array, batch: int, leave_one_out: LeaveOneOutCounts | None, workers: Workers
    ) -> tuple[Array, float]:
        """A batch's counts [child, parent] and bits, both scaled up to all the sentences."""
        sentences = self.train.take(np.arange(self.bounds[batch], self.bounds[batch + 1]))
        core = core_of(table)
        if leave_one_out:
            forms, sentences = _renumbered(sentences)
            classes = leave_one_out.take_out(batch, forms)
            expected = e_step(workers, core, sentences, classes, COUNTS)
            leave_one_out.put_back(batch, forms, classes, expected.class_counts)
        else:
            expected = e_step(workers, core, sentences, None, COUNTS)
        scale = self.train.words.size / sentences.words.size
        counts = compact_table(core.layout, expected.gradient)
        counts *= table
        counts *= scale
        return counts, -expected.logprobs.sum() * scale

    def _m_step(self, counts: Array) -> Array:
        shares = np.sqrt(counts.sum(1, keepdims=True) + _LEAST_CHILD_COUNT)
        table = counts + shares * (self.pseudo_count / shares.sum())
        table *= 1 / table.sum(0)
        return table
