"""Fitting the hashed log-linear models of heads and of relations, and applying them."""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from nltk_bgi._types import Array
from nltk_bgi.kernels import hashed_arcs
from nltk_bgi.kernels.hashed_arcs import ArcFeatures

N_WEIGHTS = 1 << 20  # Of each model. A few thousand sentences' features then seldom collide.
# AdaGrad's. Half or twice these did as well on held-out trees.
_HEAD_RATE, _RELATION_RATE = 0.05, 0.1


class Schedule(NamedTuple):
    sentences: Array  # Their numbers, in the order of the updates, through all the epochs.
    dropout: float  # The share of the features that each update goes without.

    @classmethod
    def shuffled(
        cls, sentences: Array, epochs: int, dropout: float, generator: np.random.Generator
    ) -> "Schedule":
        order = np.concatenate([generator.permutation(sentences) for _ in range(epochs)])
        return cls(order.astype(np.int64), dropout)


def _start() -> tuple[Array, Array]:
    """The weights, and their summed squared gradients, whose start bounds the first steps."""
    return np.zeros(N_WEIGHTS, np.float32), np.ones(N_WEIGHTS, np.float32)


def fit_heads(arcs: ArcFeatures, targets: Array, schedule: Schedule) -> Array:
    """The weights, from ``targets`` [pair]: each dependent's probability for each head."""
    (weights, squares), longest = _start(), int(np.diff(arcs.ptr).max())
    scratch = np.empty((longest, arcs.most_active + 1), np.int64), np.empty(longest)
    settings = _HEAD_RATE, round(256 * schedule.dropout)
    hashed_arcs.train_heads(
        arcs, targets.astype(np.float32), schedule.sentences, weights, squares, *settings, *scratch
    )
    return weights


def head_scores(arcs: ArcFeatures, weights: Array) -> Array:
    """[pair]"""
    scores = np.empty(arcs.pair_ptr[-1])
    hashed_arcs.score_heads(arcs, weights, np.empty(arcs.most_active, np.int64), scores)
    return scores


def fit_relations(arcs: ArcFeatures, heads: Array, targets: Array, schedule: Schedule) -> Array:
    """The weights, from ``targets`` [token, relation] for the arcs from ``heads`` [token]."""
    weights, squares = _start()
    scratch = np.empty(arcs.most_active, np.int64), np.empty(targets.shape[1])
    settings = _RELATION_RATE, round(256 * schedule.dropout)
    examples = heads.astype(np.int64), targets.astype(np.float32), schedule.sentences
    hashed_arcs.train_relations(arcs, *examples, weights, squares, *settings, *scratch)
    return weights


def relation_probabilities(
    arcs: ArcFeatures, heads: Array, weights: Array, n_relations: int
) -> Array:
    """[token, relation]"""
    scores, slots = np.zeros((len(heads), n_relations)), np.empty(arcs.most_active, np.int64)
    hashed_arcs.score_relations(arcs, heads.astype(np.int64), weights, slots, scores)
    return softmax(scores, 1)
