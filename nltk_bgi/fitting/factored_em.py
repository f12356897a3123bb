"""Stepwise EM for a factored core over listed spans: the guides' teachers, and the large grammar.

The parameters are a table [child, parent], and then a lexicon's ``Uses`` if there are classes. The
parents are the ``L_i``, the ``R_i`` and ``S``. The children are the ``X_i``, the lattice's fixed
symbols, and the classes.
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
from nltk_bgi.kernels.chart.lattice import Entries, Lattice
from nltk_bgi.kernels.chart.lattice_passes import COUNTS, POSTERIORS, SCORES, run_lattice
from nltk_bgi.kernels.latent.layout import Core, Layout, compact_table, new_core
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.kernels.workers import Workers, deal
from nltk_bgi.lexicon.class_counts import Ledger, Lexicon, Uses, entries_of

_WORK_PER_WEIGHT = 1500  # The least that a shard does for each weight of its own gradient.
_LEAST_USE = 0.1
EVEN = (0.3, 0.3, 0.3)  # A start that leans neither way.


class Lattices(NamedTuple):
    """Sentences as a lattice, and as the words that classes are looked up by."""

    lattice: Lattice
    words: Sentences

    def take(self, chosen: Array) -> "Lattices":
        return Lattices(self.lattice.take(chosen), self.words.take(chosen))


class Expected(NamedTuple):
    logprobs: Array
    posterior: Array
    uses: Array  # Of each entry of each word.
    gradient: Array


def leaning(right: bool) -> tuple[float, float, float]:
    """A start in which one child is mostly a word and the other mostly a phrase."""
    return (0.05, 0.7, 0.9) if right else (0.7, 0.05, 0.9)


def size_of(table: Array) -> int:
    return table.shape[1] // 2


def core_of(table: Array) -> Core:
    return new_core(Layout.of(size_of(table), False), table, len(table) - size_of(table))


def random_table(
    size: int, children: int, branching: tuple[float, float, float], generator: np.random.Generator
) -> Array:
    """Log-normal weights. ``branching`` is the share of the ``X_i`` under L, R and S."""
    table = np.exp(generator.standard_normal((size + children, 2 * size + 1), np.float32))
    shares = np.repeat(branching, [size, size, 1])
    table[:size] *= shares / table[:size].sum(0)
    table[size:] *= (1 - shares) / table[size:].sum(0)
    return table


def split_table(fit: RunState, size: int, noise: float, generator: np.random.Generator) -> Array:
    """A start for a larger core: noisy copies of the old symbols, by the square root of use."""
    table, count = fit.params[0], size_of(fit.params[0])
    usage = fit.counts[0][:count].sum(1, dtype=float)
    copies, shares = (usage > 1).astype(np.int64), np.cumsum(np.sqrt(usage + 1e-9))
    copies += np.diff(np.rint(shares / shares[-1] * (size - copies.sum())), prepend=0).astype(int)
    origin = np.repeat(np.arange(count), copies)
    table = np.vstack([table[origin] / copies[origin, None].astype(np.float32), table[count:]])
    table = table.take(np.r_[origin, count + origin, 2 * count], 1)  # In C order, as when resumed.
    table *= np.exp(noise * generator.standard_normal(table.shape, np.float32))
    return table / table.sum(0)


def batch_bounds(sentences: int) -> Array:
    return np.linspace(0, sentences, batch_count(sentences) + 1).astype(np.int64)


def _run_shard(core: Core, classes: Entries | None, purpose: int, shard: Lattices) -> Expected:
    tokens = shard.words.tokens
    own = Entries.none(len(tokens)) if classes is None else classes.take(tokens)
    done = Expected(*run_lattice(core, shard.lattice, own, purpose))
    if classes is None or purpose != COUNTS:
        return done
    return done._replace(uses=np.bincount(classes.places(tokens), done.uses, len(classes.child)))


def e_step(
    workers: Workers, core: Core, listed: Lattices, classes: Entries | None, purpose: int
) -> Expected:
    """One pass, in shards. ``classes`` has the entries of each word."""
    spans = listed.lattice.spans
    work = spans.sizes * core.layout.work_per_span
    shards = deal(work, _WORK_PER_WEIGHT * len(core.weights) * (purpose == COUNTS))
    job = partial(_run_shard, core, classes, purpose)
    if len(shards) == 1:
        return job(listed)
    logprobs = np.empty(len(work))
    posterior = np.empty(len(spans.start) * (purpose == POSTERIORS), np.float32)
    sums: list[Array] = []
    parts = workers.spread(job, [listed.take(shard) for shard in shards], work.sum())
    for shard, done in zip(shards, parts, strict=True):
        logprobs[shard] = done.logprobs
        if purpose == POSTERIORS:
            posterior[spans.places(shard)] = done.posterior
        for total, more in zip(sums, done[2:], strict=False):
            total += more
        sums = sums or list(done[2:])
    return Expected(logprobs, posterior, *sums)


def _distinct_words(listed: Lattices) -> tuple[Array, Lattices]:
    """The distinct words, and the sentences with their places in that list."""
    words, places = np.unique(listed.words.tokens, return_inverse=True)
    return words, listed._replace(words=listed.words._replace(tokens=places))


def lattice_entropy(
    workers: Workers, params: Arrays, lexicon: Lexicon | None, heldout: Lattices
) -> float:
    """In bits for each token, of sentences whose words are terminals."""
    classes = None
    if lexicon is not None:
        masses, (words, heldout) = lexicon.masses(Uses(*params[1:])), _distinct_words(heldout)
        classes = entries_of(masses[words], masses.sum(0), _first_class(params[0], lexicon))
    logprobs = e_step(workers, core_of(params[0]), heldout, classes, SCORES).logprobs
    return float(-logprobs.sum() / heldout.words.events)


def span_posteriors(
    workers: Workers, params: Arrays, lexicon: Lexicon | None, train: Lattices
) -> Array:
    """The posterior of each span, in sentences whose words are forms."""
    table, *uses = params
    classes = lexicon.entries(Uses(*uses), _first_class(table, lexicon)) if lexicon else None
    return e_step(workers, core_of(table), train, classes, POSTERIORS).posterior


def _first_class(table: Array, lexicon: Lexicon) -> int:
    return len(table) - size_of(table) - lexicon.classes


@dataclass(frozen=True)
class FactoredRun(Run):
    """Batch ``b`` is the sentences ``bounds[b]:bounds[b + 1]``, in every run that shares uses."""

    train: Lattices
    heldout: Lattices | None  # Without any, an epoch's own training entropy stands in.
    bounds: Array
    steps: tuple[float, ...]  # For each stepwise epoch, and last for the averaged ones.
    pseudo: float  # For each parent, shared out by the square root of each child's use.
    lexicon: Lexicon | None = None
    parts: int = 1  # An epoch takes in turn one of so many parts of the batches.

    def _maximize(self, counts: Array) -> Array:
        shares = np.sqrt(counts.sum(1, keepdims=True) + _LEAST_USE)
        table = counts + shares * (self.pseudo / shares.sum())
        table *= 1 / table.sum(0)
        return table

    def _batches(self, epoch: int) -> Array:
        """A small corpus is gone through several times."""
        own = np.arange(len(self.bounds) - 1)[(self.seed + epoch) % self.parts :: self.parts]
        generator, passes = np.random.default_rng([self.seed, epoch]), FEWEST_UPDATES // len(own)
        return np.concatenate([generator.permutation(own) for _ in range(max(passes, 1))])

    def _count(
        self, table: Array, batch: int, ledger: Ledger | None, workers: Workers
    ) -> tuple[Array, float]:
        """A batch's counts and bits, both scaled up to all the sentences."""
        listed, classes = self.train.take(np.arange(*self.bounds[batch : batch + 2])), None
        if ledger:
            forms, listed = _distinct_words(listed)
            classes = ledger.take_out(batch, forms)
        done = e_step(workers, core := core_of(table), listed, classes, COUNTS)
        if ledger and classes is not None:
            ledger.put_back(batch, forms, classes, done.uses)
        counts, scale = (
            compact_table(core.layout, done.gradient),
            self.train.words.size / listed.words.size,
        )
        counts *= table
        counts *= scale
        return counts, -done.logprobs.sum() * scale

    def epoch(self, fit: RunState, row: Epoch, workers: Workers) -> tuple[Arrays, Arrays]:
        (table, *uses), epoch = fit.latest, len(fit.history)
        lexicon = self.lexicon
        ledger = Ledger(lexicon, Uses(*uses), _first_class(table, lexicon)) if lexicon else None
        batches, step = self._batches(epoch), self.steps[-1]
        if PHASES[fit.phase] == STEPWISE:
            step = self.steps[min(epoch, len(self.steps) - 2)]
        total, bits = np.zeros_like(table), 0.0
        for batch in batches:
            counts, batch_bits = self._count(table, batch, ledger, workers)
            total += counts
            bits += batch_bits
            # Rules that the first batch does not use must outlive it.
            (running,) = fit.running = fit.running or [table * counts.sum(0)]
            running *= 1 - step
            running += step * counts
            table = self._maximize(running)
        fit.latest = [table, *(ledger.uses if ledger else ())]
        mean = fit.average([total / len(batches)])
        params = [self._maximize(mean[0]), *fit.latest[1:]]
        row["train"] = row["heldout"] = float(bits / len(batches) / self.train.words.events)
        if self.heldout is not None:
            row["heldout"] = lattice_entropy(workers, params, self.lexicon, self.heldout)
        return params, mean
