"""Counts that back off to a grammar."""

import json
import math
import pickle

import nltk
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from samples import MODELS, a_result_or_our_error, damage, edits, rewritten

from nltk_bgi import InducedPCFG, InputError, NgramTrainer, blend, interpolate, load
from nltk_bgi.grammar.scoring.predictor import scorer_of

SENTENCE = ["the", "glorp", "sees", "Mary", "."]
FORMULA = ["Mary", "a", "with", "Bob", "the", "."]


@pytest.fixture(scope="module")
def text(wordy):
    """With a set phrase that the grammar has never met."""
    return [wordy[start:end] + [FORMULA] * 3 for start, end in ((0, 800), (800, 900), (900, 1000))]


@pytest.fixture(scope="module")
def best(lexical, text):
    return blend(lexical, *text[:2])


def check_distributions(model, tokens):
    bits = model.surprisal(tokens)
    assert sum(bits) == approx(-model.logprob(tokens))
    for place, token in enumerate([*model.lookup(tokens), "</s>"]):
        probs = model.next_token_probs(tokens[:place])
        assert math.fsum(map(probs.prob, probs.samples())) == approx(1)
        assert -probs.logprob(token) == approx(bits[place], abs=1e-4)


def test_next_tokens_are_the_scored_ones(best, text):
    for tokens in SENTENCE, FORMULA, text[0][0], text[2][0]:
        check_distributions(best, tokens)


@pytest.mark.parametrize("prefix", [[], ["Bob"], ["Bob", "sees", "the"], ["sees", "sees"]])
def test_scored_chances_sum_to_one_even_where_the_grammar_is_lost(ideal, train, heldout, prefix):
    model = blend(ideal, train[:200], heldout[:50])
    tokens = scorer_of(model).vocabulary.tokens
    bits = [model.surprisal([*prefix, token])[-2] for token in tokens]
    assert np.exp2(-np.array([*bits, model.surprisal(prefix)[-1]])).sum() == approx(1)
    check_distributions(model, [*prefix, "Mary"])


def test_the_entropy_after_each_token(best):
    after = [nltk.probability.entropy(best.next_token_probs(SENTENCE[:n])) for n in range(1, 6)]
    assert scorer_of(best).entropies(scorer_of(best).one(SENTENCE)) == approx(after, abs=1e-3)


def test_it_beats_its_parts_and_their_mixture(best, lexical, text):
    ngram = NgramTrainer(smoothing="kneser-ney").train(*text[:2])
    others = lexical, ngram, interpolate(lexical, ngram, text[1])
    assert best.entropy(text[2]) < min(model.entropy(text[2]) for model in others)
    assert best.logprob(FORMULA) > lexical.logprob(FORMULA) + 20


def test_letters_tell_what_follows_a_new_word():
    """An n-gram has no classes, so only the blend's letters can know."""
    text = [[f"{n}{'xy'[n % 2]}", ["one", "two"][n % 2]] for n in range(200)]
    model = blend(NgramTrainer(order=1).train(text[:150]), text[:150], text[150:])
    assert model.surprisal(["999y", "two"], spelling=True)[1] < 0.5
    assert model.surprisal(["999y", "two"])[1] > 0.9
    assert model.surprisal(text[0], spelling=True) == model.surprisal(text[0])


def test_counts_do_little_harm_to_the_true_grammar(ideal, train, heldout, unseen):
    for spare in heldout, None:
        assert blend(ideal, train, spare).entropy(unseen) < ideal.entropy(unseen) + 0.005


def test_a_grammar_that_has_seen_all_the_text_is_not_judged_on_it(text):
    """Held-out text that it remembers would say to trust it more than new text does."""
    everything = NgramTrainer(order=4, smoothing="kneser-ney").train(text[0][:300])
    assert blend(everything, text[0][:300]).entropy(text[2]) < everything.entropy(text[2]) + 0.1
    last = text[0][299]
    assert all(bits < 12 for bits in blend(everything, text[0][:300]).surprisal(last))


@pytest.mark.parametrize("sentences", [[["a"]], [["a", "b"]] * 2, [["a"], ["b", "a"]] * 9])
def test_the_smallest_texts(sentences):
    check_distributions(blend(NgramTrainer(order=1).train(sentences), sentences), ["a", "z"])


def test_bad_input_is_refused(ideal, best, tmp_path):
    with pytest.raises(InputError, match="sentence 2 holds 'glorp'"):
        blend(ideal, [["Bob", "talks"], ["glorp"]])
    with pytest.raises(InputError, match="no sentence"):
        blend(ideal, [])
    with pytest.raises(InputError, match=r"end it in \.bgi"):
        best.save(tmp_path / "m.pcfg")


def test_saving_and_pickling(best, text, tmp_path):
    best.save(tmp_path / "m.bgi")
    for again in load(tmp_path / "m.bgi"), pickle.loads(pickle.dumps(best)):
        assert again.surprisal(SENTENCE, True) == approx(best.surprisal(SENTENCE, True), abs=1e-4)
        assert again.grammar.productions() == best.grammar.productions()
    assert blend(best, *text[:2]).logprob(SENTENCE) == best.logprob(SENTENCE)


def test_a_saved_blend_keeps_its_scores():
    saved = load(MODELS / "v3-blend.bgi")
    tokens = ["The", *SENTENCE[1:4]]
    found = [saved.logprob(tokens), saved.logprob(tokens, True), saved.grammar.logprob(tokens)]
    assert found == approx([-14.32036, -39.96818, -38.384935], abs=1e-4)


@given(changes=edits, member=st.integers(0, 46))
def test_damaged_blends(changes, member, tmp_path):
    changes = [(at, len(piece), piece) for at, _, piece in changes]
    path = rewritten(
        MODELS / "v3-blend.bgi",
        tmp_path / "m.bgi",
        lambda place, data: damage(data, changes) if place == member else data,
    )
    with a_result_or_our_error():
        assert load(path).logprob(["glorp", "a"], spelling=True) <= 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 99}, "upgrade"),
        ({"grammar": None}, "damaged"),
        ({"order": 9}, "damaged"),
        ({"letters": 1}, "damaged"),
    ],
)
def test_a_blend_that_cannot_be_read_says_why(change, cause, tmp_path):
    def changed(place, data):
        return data if place else json.dumps(json.loads(data) | change)

    with pytest.raises(InputError, match=cause):
        load(rewritten(MODELS / "v3-blend.bgi", tmp_path / "m.bgi", changed))


def test_a_plain_pcfg_will_do():
    plain = nltk.PCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.5]")
    model = blend(plain, [["a", "b"]] * 9)
    assert isinstance(model.grammar, InducedPCFG)
    assert model.language_model().score("b", ["<s>", "a"]) > 0.5
