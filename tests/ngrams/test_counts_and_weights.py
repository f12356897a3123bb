"""Counts against a plain count, and the blend's gradient against finite differences."""

from collections import Counter

import nltk
import numpy as np
from pytest import approx
from scipy.optimize import approx_fprime

from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams import blend_weights
from nltk_bgi.ngrams.counts import count_ngrams
from nltk_bgi.ngrams.model import NgramModel, backed_off


def random_text(seed, count):
    generator = np.random.default_rng(seed)
    return [(generator.zipf(1.5, generator.integers(1, 7)) % 29).tolist() for _ in range(count)]


def test_counts_equal_a_plain_count():
    sentences, unknown, edge = random_text(0, 30), 29, 30
    once = {t for t, n in Counter(t for s in sentences for t in s).items() if n == 1}
    plain, stand_ins = Counter(), Counter()
    for tokens in ([edge, *s, edge] for s in sentences):
        for gram in set(nltk.everygrams(enumerate(tokens), max_len=3)) - {((0, edge),)}:
            plain[gram := tuple(token for _, token in gram)] += 1
            stand_ins[tuple(unknown if t in once else t for t in gram)] += bool(once & set(gram))
    by_gram, contexts = {}, [()]
    for length, level in enumerate(count_ngrams(Sentences.pack(sentences), edge, 3, unknown)):
        if length:
            contexts = [(key % 31, *contexts[key // 31]) for key in level.contexts]
        for key, *counts in zip(level.grams, level.counts, level.stand_in_counts, strict=True):
            by_gram[*contexts[key // 31], key % 31] = counts
    assert stand_ins.total() > 0
    assert by_gram == {gram: [plain[gram], stand_ins[gram]] for gram in plain + stand_ins}


def test_the_likelihood_is_the_models_and_the_gradient_is_its_slope():
    counted = count_ngrams(Sentences.pack(random_text(0, 60)), 30, 3, 29)
    heldout, generator = Sentences.pack([*random_text(1, 20), [0, 29, 1]]), np.random.default_rng(0)
    grammar_probs = generator.random(heldout.events) / 5
    at = blend_weights.default_coefficients(3)
    at += generator.normal(0, 0.3, at.shape)
    heldout_levels = blend_weights.heldout_levels(counted, 30, 29, heldout)
    value, gradient = blend_weights.log_likelihood(heldout_levels, grammar_probs, at)
    levels = blend_weights.smoothed_levels(counted, 30, 29, at)
    model = NgramModel(np.full(31, 1 / 31), levels)
    assert value == approx(np.log(backed_off(model, heldout, grammar_probs)).sum())
    differences = approx_fprime(
        at.ravel(),
        lambda x: blend_weights.log_likelihood(heldout_levels, grammar_probs, x.reshape(3, -1))[0],
    )
    assert gradient.ravel() == approx(differences, abs=1e-3)
