"""The kernels for dependency arcs, against plain versions."""

from itertools import product

import numpy as np
from hypothesis import given
from pytest import approx
from reference import seeds
from scipy.special import softmax

from nltk_bgi.arcs.endings import filled_with_endings
from nltk_bgi.arcs.pairs import Pairs
from nltk_bgi.arcs.scorer import (
    Schedule,
    fit_heads,
    fit_relations,
    head_scores,
    relation_probabilities,
)
from nltk_bgi.arcs.templates import TokenDescriptions, arc_features
from nltk_bgi.corpus.constituents import crosses
from nltk_bgi.corpus.dependencies import top_down
from nltk_bgi.kernels import hashed_arcs
from nltk_bgi.kernels.eisner import best_projective_trees


def is_tree(heads):
    n_roots = sum(head == at for at, head in enumerate(heads))
    return n_roots == 1 and len(top_down(list(heads))) == len(heads)


def is_projective(heads):
    arcs = [sorted((at, -1 if head == at else head)) for at, head in enumerate(heads)]
    return not any(crosses(one, other) for one, other in product(arcs, arcs))


@given(seeds)
def test_eisner_finds_the_best_of_all_projective_trees(seed):
    generator = np.random.default_rng(seed)
    length = generator.integers(1, 6)
    scores = generator.normal(size=(length, length))
    trees = [t for t in product(range(length), repeat=length) if is_tree(t) and is_projective(t)]
    best = max(trees, key=lambda heads: scores[range(length), heads].sum())
    (heads,), (edges,) = best_projective_trees(scores[None])
    assert tuple(heads) == best
    under = [{at} for at in range(length)]
    for at in reversed(top_down(list(best))):
        under[best[at]] |= under[at]
    assert edges.tolist() == [[min(words), max(words)] for words in under]


@given(seeds)
def test_given_heads_are_kept_even_if_they_cross(seed):
    generator = np.random.default_rng(seed)
    order, heads = generator.permutation(7), np.zeros(7, int)
    for rank, word in enumerate(order):
        heads[word] = order[generator.integers(rank)] if rank else word
    kept = np.where(generator.random(7) < 0.6, heads, -1)
    pairs = Pairs(np.array([0, 7]))
    found = pairs.completed_heads(pairs.softmax(generator.normal(size=49)), kept)
    assert is_tree(found) and (found == kept)[kept >= 0].all()


WORDS, HEADS, N_SLOTS = ["the", "owl", "naps", "."], np.array([1, 2, 2, 2]), 1 << 20
TOKENS = TokenDescriptions(np.array([0, 4]), WORDS, np.array([1, 2, 3, 0]), np.eye(4, 2), [()] * 4)
ARCS = arc_features(TOKENS, [], np.arange(32).reshape(16, 2) % 3)


def active(dependent, head, n_slots=N_SLOTS):
    slots = np.zeros(ARCS.most_active, np.int64)
    return slots[: hashed_arcs._active(ARCS, 0, dependent, head, slots, n_slots)]


def adagrad(examples, rate):
    """Each example is the features of each choice, and the right choice."""
    weights, squares = np.zeros(N_SLOTS), np.ones(N_SLOTS)
    for choices, right in examples:
        gradients = np.eye(len(choices))[right] - softmax([weights[f].sum() for f in choices])
        for features, gradient in zip(choices, gradients, strict=True):
            for slot in features if abs(gradient) > 0.005 else ():
                squares[slot] += gradient**2
                weights[slot] += rate * gradient / np.sqrt(squares[slot])
    return weights


def test_heads_are_learnt_by_adagrad():
    choices = [[active(dependent, head) for head in range(4)] for dependent in range(4)]
    expected = adagrad([*zip(choices, HEADS, strict=True)] * 3, 0.05)
    weights = fit_heads(ARCS, Pairs(TOKENS.ptr).one_hot(HEADS), Schedule(np.zeros(3, int), 0))
    assert np.allclose(weights, expected, atol=1e-5)
    scores = [expected[features].sum() for row in choices for features in row]
    assert head_scores(ARCS, weights) == approx(scores, abs=1e-3)


def test_relations_are_learnt_by_adagrad():
    relations = [1, 2, 0, 1]
    choices = [[active(at, HEADS[at], N_SLOTS - 3) + r for r in range(3)] for at in range(4)]
    expected = adagrad([*zip(choices, relations, strict=True)] * 3, 0.1)
    weights = fit_relations(ARCS, HEADS, np.eye(3)[relations], Schedule(np.zeros(3, int), 0))
    assert np.allclose(weights, expected, atol=1e-5)
    scores = [[expected[features].sum() for features in row] for row in choices]
    assert relation_probabilities(ARCS, HEADS, weights, 3) == approx(softmax(scores, 1), abs=1e-3)


def test_words_with_a_listed_ending_agree_whatever_its_accents():
    words = ["isossa", "kylässä", "asuu", "."]
    inflections = filled_with_endings(["tag N"], words)
    assert inflections[:4] == ["tag N", "-a", "-sa", "-ssa"]
    sets = arc_features(TOKENS._replace(words=words), inflections, ARCS.pair_codes).inflection
    assert (sets[0] & sets[1], sets[0] & sets[2], sets[3]) == (0b1110, 0, 0)
