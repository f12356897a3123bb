"""How far a blend trusts each of its counts: a MAP estimate on held-out text.

From the shortest history h to the longest, with p at first the grammar's probability of w:

    p <- (c(h w) - D(h w) + (theta(h) + the discounts of h) p) / (c(h) + theta(h))

This is interpolated Kneser-Ney with the strength theta of a Pitman-Yor process (Teh 2006). The
discount D, the strength, and the weight of ``<UNK>``'s counts are log-linear in the features of
``blend_features.py``. Gaussian priors draw each level's coefficients towards those that all share,
and those towards the defaults, so a little held-out text is enough.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from nltk_bgi._types import Array
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.blend_features import (
    DEFAULT_COEFFICIENTS,
    OF_DISCOUNT,
    OF_STRENGTH,
    OF_UNKNOWN,
    LevelFeatures,
    level_features,
)
from nltk_bgi.ngrams.counts import LevelCounts, look_up
from nltk_bgi.ngrams.keys import events
from nltk_bgi.ngrams.model import Level

# The priors' standard deviations. Wider ones fit a long held-out text better, and overfit a short.
_SHARED_DEVIATION, _LEVEL_DEVIATION = 1.0, 0.4
_MOST_ITERATIONS = 80  # Of L-BFGS, each a pass over the held-out events: this bounds the time.
_MOST_LOG = 20  # Keeps every back-off weight above zero.
_LARGEST_DISCOUNT = 3  # As in modified Kneser-Ney.


class _Masses(NamedTuple):
    """The terms of the formula at one level."""

    kept: Array  # [n-gram]: c(h w) - D(h w)
    discounts: Array  # [n-gram]: D(h w)
    discount_shares: Array  # [n-gram]: D(h w) as a share of the most that it can be.
    strengths: Array  # [context]: theta(h)
    freed: Array  # [context]: theta(h) + the discounts of h
    totals: Array  # [context]: c(h) + theta(h)

    @classmethod
    def of(cls, level: LevelFeatures, coefficients: Array) -> "_Masses":
        logits = np.clip(level.of_grams @ coefficients[OF_DISCOUNT], -_MOST_LOG, _MOST_LOG)
        logs = np.clip(level.of_contexts @ coefficients[OF_STRENGTH], -_MOST_LOG, _MOST_LOG)
        weights = np.where(level.predicts_unknown, np.exp(coefficients[OF_UNKNOWN]), 1)
        discount_shares, strengths = expit(logits), level.totals * np.exp(logs)
        discounts = weights * np.minimum(level.counts, _LARGEST_DISCOUNT) * discount_shares
        kept = weights * level.counts - discounts
        freed = level.sum_by_context(discounts) + strengths
        totals = level.sum_by_context(kept) + freed
        return cls(kept, discounts, discount_shares, strengths, freed, totals)


def _smoothed_level(level: LevelCounts, features: LevelFeatures, coefficients: Array) -> Level:
    masses = _Masses.of(features, coefficients)
    direct = masses.kept / masses.totals[level.context_of]
    return Level(level.contexts, masses.freed / masses.totals, level.grams, direct)


def smoothed_levels(
    levels: list[LevelCounts], terminals: int, unknown: int | None, coefficients: Array
) -> tuple[Level, ...]:
    """A blend's levels, from the counts and ``coefficients`` [level, coefficient]."""
    features = level_features(levels, terminals, unknown)
    return tuple(map(_smoothed_level, levels, features, coefficients))


class HeldoutLevel(NamedTuple):
    """The part of a level that held-out events meet, so that an iteration costs only that."""

    features: LevelFeatures
    events: Array  # Those whose context the level has.
    context: Array  # For each of those, as is the next.
    gram_from_one: Array  # One more than its n-gram's number, or 0 if the level lacks that.

    @classmethod
    def of(cls, level: LevelFeatures, context: Array, gram: Array) -> "HeldoutLevel":
        """From each held-out event's ``context`` and ``gram`` in the whole level."""
        matched = np.flatnonzero(context >= 0)
        contexts, new_context = np.unique(context[matched], return_inverse=True)
        grams = np.flatnonzero(np.isin(level.context_of, contexts))
        part = LevelFeatures(
            level.counts[grams],
            level.predicts_unknown[grams],
            np.searchsorted(contexts, level.context_of[grams]),
            level.of_grams[grams],
            level.of_contexts[contexts],
            level.totals[contexts],
        )
        return cls(part, matched, new_context, np.searchsorted(grams, gram[matched], "right"))


def heldout_levels(
    levels: list[LevelCounts], terminals: int, unknown: int | None, heldout: Sentences
) -> list[HeldoutLevel]:
    matches = look_up(levels, *events(heldout, terminals, len(levels)), terminals + 1)
    features = level_features(levels, terminals, unknown)
    return [
        HeldoutLevel.of(level, context, gram)
        for level, (context, gram) in zip(features, matches, strict=True)
    ]


def _level_gradient(
    level: HeldoutLevel, masses: _Masses, before: Array, after: Array, d_numerator: Array
) -> Array:
    """[coefficient]. The arrays are for the level's events; ``d_x`` is the gradient of ``x``."""
    features, context_of = level.features, level.features.context_of
    # What is freed or kept is in the formula's numerator, and in its denominator too.
    d_freed = np.bincount(level.context, d_numerator * (before - after))
    d_kept = np.bincount(level.gram_from_one, d_numerator, len(masses.kept) + 1)[1:]
    d_kept = d_kept - np.bincount(level.context, d_numerator * after)[context_of]
    d_discounts = d_freed[context_of]

    d_logits = (d_discounts - d_kept) * masses.discounts * (1 - masses.discount_shares)
    d_log_weights = d_kept * masses.kept + d_discounts * masses.discounts
    gradient = np.empty(len(DEFAULT_COEFFICIENTS))
    gradient[OF_DISCOUNT] = d_logits @ features.of_grams
    gradient[OF_UNKNOWN] = d_log_weights @ features.predicts_unknown
    gradient[OF_STRENGTH] = (d_freed * masses.strengths) @ features.of_contexts
    return gradient


def log_likelihood(
    levels: list[HeldoutLevel], grammar_probs: Array, coefficients: Array
) -> tuple[float, Array]:
    """That of the events that are possible, and its gradient, by backpropagation.

    ``grammar_probs`` is [event]. ``coefficients`` and the gradient are [level, coefficient].
    """
    probs, forward = grammar_probs.copy(), []
    for level, level_coefficients in zip(levels, coefficients, strict=True):
        masses = _Masses.of(level.features, level_coefficients)
        kept, before = np.append(0, masses.kept)[level.gram_from_one], probs[level.events]
        after = (kept + masses.freed[level.context] * before) / masses.totals[level.context]
        probs[level.events] = after
        forward.append((masses, before, after))

    is_possible, gradient = probs > 0, np.zeros_like(coefficients)
    d_probs = np.divide(1, probs, np.zeros(len(probs)), where=is_possible)
    for length in reversed(range(len(levels))):
        level, (masses, before, after) = levels[length], forward[length]
        d_numerator = d_probs[level.events] / masses.totals[level.context]
        gradient[length] = _level_gradient(level, masses, before, after, d_numerator)
        d_probs[level.events] = d_numerator * masses.freed[level.context]
    return float(np.log(probs[is_possible]).sum()), gradient


def default_coefficients(order: int) -> Array:
    """[level, coefficient]"""
    return np.tile(DEFAULT_COEFFICIENTS, (order, 1))


def best_coefficients(levels: list[HeldoutLevel], grammar_probs: Array) -> Array:
    """[level, coefficient], given the grammar's probabilities [event] of the held-out events."""
    # The search is over z-scores, whose prior is a standard normal: a row of shifts that all
    # levels share, and then a row for each level.
    deviations = np.array([_SHARED_DEVIATION, *[_LEVEL_DEVIATION] * len(levels)])[:, None]

    def coefficients_at(z_scores: Array) -> Array:
        shifts = z_scores.reshape(len(deviations), -1) * deviations
        return DEFAULT_COEFFICIENTS + shifts[0] + shifts[1:]

    def negative_log_posterior(z_scores: Array) -> tuple[float, Array]:
        value, gradient = log_likelihood(levels, grammar_probs, coefficients_at(z_scores))
        d_z_scores = (np.vstack([gradient.sum(0), gradient]) * deviations).ravel()
        return z_scores @ z_scores / 2 - value, z_scores - d_z_scores

    start = np.zeros(len(deviations) * len(DEFAULT_COEFFICIENTS))
    options = {"maxiter": _MOST_ITERATIONS}
    best = minimize(negative_log_posterior, start, jac=True, method="L-BFGS-B", options=options)
    return coefficients_at(best.x)
