"""Estimating n-gram models: Jelinek-Mercer, as in the paper, and modified Kneser-Ney."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.ngram_arrays import UNSEEN, Level, NgramModel, events, find
from nltk_bgi.kernels.sentences import Sentences

_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)  # KenLM's, for counts too regular to estimate from.
_WEIGHT_PRIOR = 0.5  # Pseudo-events on each side of a lambda, which keep it off 0 and 1.


class Counted(NamedTuple):
    """One level's contexts and n-grams, keyed as in ``Level``."""

    contexts: Array
    grams: Array
    times: Array
    owner: Array  # Each n-gram's context.
    extensions: Array  # How many distinct tokens precede each n-gram.


def count_ngrams(sentences: Sentences, terminals: int, order: int) -> list[Counted]:
    radix = terminals + 1
    tokens, history = events(sentences, terminals, order)
    contexts, context = np.zeros(1, np.int64), np.zeros(len(tokens), np.int64)
    counted: list[Counted] = []
    shorter = context
    for length in range(order):
        if length:
            seen = history[length - 1] != UNSEEN
            tokens, history, shorter = tokens[seen], history[:, seen], shorter[seen]
            contexts, context = np.unique(
                context[seen] * radix + history[length - 1], return_inverse=True
            )
        grams, example, gram, count = np.unique(context * radix + tokens, True, True, True)
        if length:
            np.add.at(counted[-1].extensions, shorter[example], 1)
        counted.append(Counted(contexts, grams, count, grams // radix, np.zeros_like(count)))
        shorter = gram
    return counted


def _discounts(count: Array) -> Array:
    """What to take from a count of 0, 1, 2, and 3 or more (Chen and Goodman 1998)."""
    having = np.bincount(np.minimum(count, 5), minlength=6)[1:5]
    if having[:3].all():
        sizes = np.arange(1, 4)
        discounts = (
            sizes - (sizes + 1) * having[0] / (having[0] + 2 * having[1]) * having[1:] / having[:3]
        )
        if (discounts > 0).all():
            return np.append(0, discounts)
    return np.array((0, *_FALLBACK_DISCOUNTS))


def kneser_ney(counted: list[Counted], base: Array) -> NgramModel:
    levels = []
    for level in counted:
        # Nothing precedes an n-gram that opens a sentence, so it keeps its own count.
        count = np.where(level.extensions > 0, level.extensions, level.times)
        count = level.times if level is counted[-1] else count
        discount, totals = _discounts(count)[np.minimum(count, 3)], np.bincount(level.owner, count)
        backoff = np.bincount(level.owner, discount) / totals
        levels.append(
            Level(level.contexts, backoff, level.grams, (count - discount) / totals[level.owner])
        )
    return NgramModel(base, tuple(levels))


def _train_lambdas(base: Array, frequency: list[Array], bucket: list[Array]) -> Array:
    """[level, bucket] by EM. Bucket 0 is for unseen contexts, whose lambda is zero."""
    lambdas = np.full((len(frequency), 64), 0.5)
    lambdas[:, 0] = 0
    for _ in range(500):
        weights = [row[places] for row, places in zip(lambdas, bucket, strict=True)]
        mixed = [base]
        for weight, own in zip(weights, frequency, strict=True):
            mixed.append(weight * own + (1 - weight) * mixed[-1])
        previous, above = lambdas.copy(), 1 / mixed[-1]
        for level in reversed(range(len(frequency))):
            chosen = np.bincount(bucket[level], above * weights[level] * frequency[level], 64)
            reached = np.bincount(bucket[level], above * mixed[level + 1], 64)
            lambdas[level, 1:] = (chosen[1:] + _WEIGHT_PRIOR) / (reached[1:] + 2 * _WEIGHT_PRIOR)
            above = above * (1 - weights[level])
        if np.abs(lambdas - previous).max() < 1e-4:
            break
    return lambdas


def jelinek_mercer(counted: list[Counted], base: Array, heldout: Sentences) -> NgramModel:
    """Interpolate relative frequencies, with one lambda for each order and log2 context count."""
    totals = [np.bincount(level.owner, level.times) for level in counted]
    buckets = [np.frexp(total)[1] for total in totals]
    plain = tuple(
        Level(level.contexts, total, level.grams, level.times / total[level.owner])
        for level, total in zip(counted, totals, strict=True)
    )
    tokens, history = events(heldout, len(base) - 1, len(counted))
    contexts = NgramModel(base, plain).contexts(history)
    lambdas = _train_lambdas(
        base[tokens],
        [
            np.append(level.direct, 0)[find(level.grams, context, tokens, len(base))]
            for level, context in zip(plain, contexts, strict=True)
        ],
        [np.append(bucket, 0)[context] for bucket, context in zip(buckets, contexts, strict=True)],
    )
    levels = (
        level._replace(backoff=1 - row[bucket], direct=level.direct * row[bucket][count.owner])
        for level, count, row, bucket in zip(plain, counted, lambdas, buckets, strict=True)
    )
    return NgramModel(base, tuple(levels))
