"""Held-out text that repeats the training text chooses no weight."""

import warnings

import nltk
import pytest

from nltk_bgi import InputWarning, NgramTrainer, blend, interpolate
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.ngrams.coverage import is_covered

WARNING = r"also training sentences, and are left out .*give other text as heldout"


@pytest.fixture(scope="module")
def text(train):
    return train[:500]


@pytest.fixture(scope="module")
def new(text, heldout):
    return [tokens for tokens in heldout if tokens not in text][:100]


def test_copies_do_not_ruin_a_blend(ideal, text, new, unseen):
    for leaked, fair in (text, None), (new + text[:300], new):
        with pytest.warns(InputWarning, match=WARNING):
            entropy = blend(ideal, text, leaked).entropy(unseen)
        assert entropy == blend(ideal, text, fair).entropy(unseen) < ideal.entropy(unseen) + 0.02


@pytest.mark.parametrize("smoothing", ["jelinek-mercer", "kneser-ney"])
def test_copies_choose_nothing_for_an_ngram(smoothing, text, new, unseen):
    trainer = NgramTrainer(smoothing=smoothing)
    for leaked, fair in (text, None), (new + text[:300], new):
        with pytest.warns(InputWarning, match=WARNING) as caught:
            model = trainer.train(text, leaked)
        expected = trainer.train(text, fair)
        assert (len(caught), model.training) == (1, expected.training)
        assert model.entropy(unseen) == expected.entropy(unseen) < 2.7


def test_copies_do_not_choose_an_interpolations_weight(wordy):
    text, heldout = wordy[:400], wordy[400:600]
    short, long = (NgramTrainer(order=n, smoothing="kneser-ney").train(text) for n in (2, 6))
    fair = interpolate(short, long, heldout).weight
    with pytest.warns(InputWarning, match=WARNING):
        assert interpolate(short, long, heldout + text).weight == pytest.approx(fair, abs=0.1)
    with pytest.warns(InputWarning, match="400 of the 400"):
        assert interpolate(long, short, text).weight == 0.5


def test_natural_repeats_are_kept(ideal, train, heldout):
    with warnings.catch_warnings(action="error", category=InputWarning):
        blend(ideal, train, heldout)
        ngrams = [NgramTrainer(order=n).train(train, heldout) for n in (1, 3, 10)]
        for ngram in ngrams[1:]:
            interpolate(ngrams[0], ngram, heldout)


def test_coverage_equals_a_plain_search(text, heldout):
    def grams(tokens):
        return set(nltk.everygrams(["<s>", *tokens, "</s>"], max_len=4))

    model = compiled_of(NgramTrainer(order=4).train(text, heldout))
    known = set().union(*map(grams, text))
    covered = is_covered(model.stored, model.many(heldout)).tolist()
    assert covered == [grams(tokens) <= known for tokens in heldout]
    assert 0 < sum(covered) < len(heldout)


def test_a_word_that_only_just_counts_makes_no_sentence_unique():
    """New text would have `<UNK> .` and `<UNK> !` in its place, which the model has."""
    text = [[f"word{n}", end] for n in range(50) for end in ".!"] + [["x", "."], ["y", "!"]]
    for min_count, unique in (1, 102), (2, 2):
        model = NgramTrainer(order=2, min_count=min_count).train(text, [["z", "."]])
        assert model.training["unique_sentences"] == unique
