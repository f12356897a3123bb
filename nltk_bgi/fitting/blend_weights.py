"""How far a blend trusts each of its counts, as held-out data chooses.

From the shortest history h to the longest, with p at first the grammar's chance of w:

    p <- (c(h w) - D(h w) + (theta(h) + the discounts of h) p) / (c(h) + theta(h))

The discount D, the strength theta, and the weight of ``<UNK>``'s counts are log-linear in a few
features. Each level's coefficients are drawn towards those that all share, and those towards
``_USUAL``, so a little held-out text is enough.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from nltk_bgi._types import Array
from nltk_bgi.grammar.scoring.ngram_counts import Counted, continuation_counts, look_up
from nltk_bgi.kernels.ngram_arrays import Level, events
from nltk_bgi.kernels.sentences import Sentences

# For the features in `_tallies`: the mean of what held-out text chose in five languages.
_USUAL = np.r_[
    [1.4, 0.0, -1.0, 0.0, -2.1, -0.2, -0.7, -0.6, 0.6],
    0.3,
    [0.2, 2.7, 0.8, 0.3, 0.3, -1.1, 0.6, 1.0],
]
_OF_DISCOUNT, _OF_UNKNOWN, _OF_STRENGTH = slice(0, 9), 9, slice(10, None)
_SHARED_SPREAD, _LEVEL_SPREAD = 1.0, 0.4  # The standard deviations of the Gaussian priors.
_MOST_STEPS = 80
_MOST_LOG = 20  # Keeps every back-off weight above zero.


class Tally(NamedTuple):
    """One level's n-grams and contexts, with their features."""

    counts: Array
    is_unknown: Array
    owner: Array
    of_grams: Array  # [n-gram, feature]
    of_contexts: Array  # [context, feature]
    total: Array

    def masses(self, coefficients: Array) -> tuple[Array, Array, Array, Array]:
        """What each n-gram keeps and gives up, that share of its most, and each strength."""
        logits, logs = (
            np.clip(features @ coefficients[own], -_MOST_LOG, _MOST_LOG)
            for features, own in ((self.of_grams, _OF_DISCOUNT), (self.of_contexts, _OF_STRENGTH))
        )
        weight = np.where(self.is_unknown, np.exp(coefficients[_OF_UNKNOWN]), 1)
        given = weight * np.minimum(self.counts, 3) * (share := expit(logits))
        return weight * self.counts - given, given, share, self.total * np.exp(logs)


def _features(always: list[Array], of_history: list[Array], length: int) -> Array:
    return np.column_stack([*always, *(feature * (length > 0) for feature in of_history)])


def _tallies(counted: list[Counted], terminals: int, unknown: int | None) -> Iterator[Tally]:
    radix = terminals + 1
    uses = np.bincount(counted[0].grams, counted[0].times + counted[0].borrowed, radix)
    commonness, holds_unknown = (np.log(np.maximum(uses, 1)) - 4) / 3, np.zeros(1, bool)
    times, frequency = uses[counted[0].grams], np.ones(1)
    for length, pair in enumerate(continuation_counts(counted)):
        level, count = counted[length], pair[0] + pair[1]
        token, owner = level.grams % radix, level.owner
        total, types = np.bincount(owner, count), np.bincount(owner)
        shorter, times = times[level.shorter], level.times + level.borrowed
        expected, frequency = frequency[level.shorter], count / total[owner]
        parent, oldest = np.divmod(level.contexts, radix)
        holds_unknown = holds_unknown[parent] | ((oldest == unknown) & (length > 0))
        of_grams = _features(
            [
                count == 1,
                count == 2,
                count > 2,
                commonness[token],
                np.log(times / count),  # How far it repeats in one setting.
            ],
            [
                np.log(shorter / times) / 3,  # And in others.
                np.log(expected) / 3 + 1,
                np.log(total)[owner] / 3,
                commonness[oldest][owner],
            ],
            length,
        )
        of_contexts = _features(
            [np.ones(len(total)), np.full(len(total), length == 0)],
            [
                holds_unknown,
                np.log(total) / 2,
                commonness[oldest],
                oldest == terminals,
                np.log(types / total),
                np.bincount(owner, count == 1) / types - 0.8,
            ],
            length,
        )
        yield Tally(count, token == unknown, owner, of_grams, of_contexts, total)


def _level_of(counted: Counted, tally: Tally, coefficients: Array) -> Level:
    kept, given, _, strength = tally.masses(coefficients)
    freed = np.bincount(tally.owner, given) + strength
    totals = np.bincount(tally.owner, kept) + freed
    return Level(counted.contexts, freed / totals, counted.grams, kept / totals[tally.owner])


def levels_of(
    counted: list[Counted], terminals: int, unknown: int | None, by_level: Array
) -> tuple[Level, ...]:
    return tuple(map(_level_of, counted, _tallies(counted, terminals, unknown), by_level))


class Evidence(NamedTuple):
    """The part of a level that held-out events meet, so that a step's cost is theirs alone."""

    tally: Tally
    events: Array
    context: Array
    gram: Array  # One more than its number, or 0.

    @classmethod
    def of(cls, tally: Tally, context: Array, gram: Array) -> "Evidence":
        met = np.flatnonzero(context >= 0)
        contexts, context = np.unique(context[met], return_inverse=True)
        grams = np.flatnonzero(np.isin(tally.owner, contexts))
        part = Tally(
            tally.counts[grams],
            tally.is_unknown[grams],
            np.searchsorted(contexts, tally.owner[grams]),
            tally.of_grams[grams],
            tally.of_contexts[contexts],
            tally.total[contexts],
        )
        return cls(part, met, context, np.searchsorted(grams, gram[met], "right"))


def likelihood(levels: list[Evidence], chances: Array, by_level: Array) -> tuple[float, Array]:
    """The log likelihood of the events that are possible, and its gradient [level, coefficient]."""
    chances, steps = chances.copy(), []
    for (tally, met, context, gram), coefficients in zip(levels, by_level, strict=True):
        kept, given, _, strength = masses = tally.masses(coefficients)
        freed = np.bincount(tally.owner, given) + strength
        totals, before = (np.bincount(tally.owner, kept) + freed)[context], chances[met]
        chances[met] = after = (np.append(0, kept)[gram] + freed[context] * before) / totals
        steps.append((masses, freed[context], totals, before, after))
    possible, gradient = chances > 0, np.zeros_like(by_level)
    above = np.divide(1, chances, np.zeros(len(chances)), where=possible)
    for length in reversed(range(len(levels))):
        (tally, met, context, gram), slopes = levels[length], gradient[length]
        (kept, given, share, strength), freed, totals, before, after = steps[length]
        pull = above[met] / totals
        by_freed = np.bincount(context, pull * (before - after))
        by_given = by_freed[tally.owner]
        by_kept = np.bincount(gram, pull, len(kept) + 1)[1:]
        by_kept = by_kept - np.bincount(context, pull * after)[tally.owner]
        slopes[_OF_DISCOUNT] = ((by_given - by_kept) * given * (1 - share)) @ tally.of_grams
        slopes[_OF_UNKNOWN] = (by_kept * kept + by_given * given) @ tally.is_unknown
        slopes[_OF_STRENGTH] = (by_freed * strength) @ tally.of_contexts
        above[met] = pull * freed
    return float(np.log(chances[possible]).sum()), gradient


def evidence_of(
    counted: list[Counted], terminals: int, unknown: int | None, heldout: Sentences
) -> list[Evidence]:
    found = look_up(counted, *events(heldout, terminals, len(counted)), terminals + 1)
    pairs = zip(_tallies(counted, terminals, unknown), found, strict=True)
    return [Evidence.of(tally, *own) for tally, own in pairs]


def usual_coefficients(order: int) -> Array:
    return np.tile(_USUAL, (order, 1))


def best_coefficients(levels: list[Evidence], chances: Array) -> Array:
    """[level, coefficient], given the grammar's chances of the held-out events."""
    spreads = np.array([_SHARED_SPREAD, *[_LEVEL_SPREAD] * len(levels)])[:, None]

    def by_level(deviations: Array) -> Array:
        shifts = deviations.reshape(len(spreads), -1) * spreads
        return _USUAL + shifts[0] + shifts[1:]

    def cost(deviations: Array) -> tuple[float, Array]:
        value, gradient = likelihood(levels, chances, by_level(deviations))
        slopes = (np.vstack([gradient.sum(0), gradient]) * spreads).ravel()
        return deviations @ deviations / 2 - value, deviations - slopes

    start = np.zeros(len(spreads) * len(_USUAL))
    best = minimize(cost, start, jac=True, method="L-BFGS-B", options={"maxiter": _MOST_STEPS})
    return by_level(best.x)
