"""What a new word costs: the n-grams' ``<UNK>``, its letters, and the warning of too many."""

import math
import sys
from itertools import product

import numpy as np
import pytest
from pytest import approx
from samples import MODELS

from nltk_bgi import InducedPCFG, InputWarning, NgramTrainer, blend, interpolate, load
from nltk_bgi.grammar.scoring.character_model import Alphabet, CharacterModel, code_points

SENTENCE = ["the", "glorp", "talks"]


@pytest.fixture(scope="module")
def named():
    """Every sentence has a name of its own, always in the same place."""
    return [["Mr", f"name{n}", "said", ["yes", "no"][n % 2]] for n in range(60)]


@pytest.mark.parametrize("smoothing", ["jelinek-mercer", "kneser-ney"])
@pytest.mark.parametrize("order", [2, "auto"])
@pytest.mark.parametrize("spare", [slice(50, 60), None])
def test_an_ngram_learns_where_new_words_come(named, smoothing, order, spare):
    model = NgramTrainer(order=order, smoothing=smoothing).train(named[:50], spare and named[spare])
    assert model.training["unknown_weight"] > 1
    assert model.next_token_probs(["Mr"]).prob("<UNK>") > 0.7
    assert model.next_token_probs(["Mr", "Zed"]).prob("said") > 0.9
    assert model.next_token_probs(["Mr", "Zed", "said"]).prob("<UNK>") < 0.05
    assert model.entropy(named[50:]) == approx(InducedPCFG.from_pcfg(model).entropy(named[50:]))


def test_a_closed_vocabulary_borrows_nothing(named, train, heldout, unseen):
    assert NgramTrainer().train(named, named[:9]).training["unknown_weight"] == 0
    model = NgramTrainer(smoothing="kneser-ney").train(train, heldout)
    assert model.entropy(unseen) == approx(2.367, abs=5e-4)  # KenLM's.


def test_spellings_sum_to_one():
    """All new characters are written z, and get back the bits that name them."""
    known = ["a", "A", "aa", "aA"]
    strings = ["".join(own) for length in range(11) for own in product("aAz", repeat=length)]
    strings = [string for string in strings if string not in known]
    naming = Alphabet(code_points(known)).naming_bits(code_points(strings))
    assert 0.995 < np.exp2(naming - CharacterModel(known).bits(strings)).sum() <= 1


def test_new_characters_sum_to_one():
    alphabet = Alphabet(code_points(["naïve", "語"]))
    bits = alphabet.naming_bits(code_points([*map(chr, range(sys.maxunicode + 1))]))
    assert np.count_nonzero(bits == 0) == 6
    assert np.exp2(-bits[bits > 0]).sum() == approx(1)


@pytest.mark.parametrize(
    "name", ["v1-rules.bgi", "v1-ngram.bgi", "v1-rules.pcfg", "v2-spelling.bgi"]
)
def test_released_models_spell(name):
    model = load(MODELS / name)
    added = np.subtract(model.surprisal(SENTENCE, spelling=True), model.surprisal(SENTENCE))
    assert np.flatnonzero(added).tolist() == [1]
    assert model.logprob(SENTENCE, spelling=True) == approx(model.logprob(SENTENCE) - added[1])
    assert model.logprob(["<UNK>"], spelling=True) == model.logprob(["<UNK>"])
    for word in "говорил", "🦉", "x" * 2000:
        assert -math.inf < model.logprob([word], spelling=True) < model.logprob([word]) - 10


def test_a_new_word_costs_more_than_a_rare_one(lexical, wordy):
    ngram, spare = NgramTrainer(order=2).train(wordy[:800], wordy[800:900]), wordy[800:900]
    words = [word for tokens in wordy[:800] for word in tokens]
    known, new = set(words), {word for tokens in wordy[900:] for word in tokens} - set(words)
    rare = [word for word in known if word.endswith("ton") and words.count(word) == 1]
    new = [word for word in new if word.endswith("ton")]
    for model in lexical, ngram, interpolate(lexical, ngram, spare), blend(lexical, wordy[:800]):

        def cost(nouns, spelling, model=model):
            return model.entropy([["the", noun, "talks", "."] for noun in nouns], spelling)

        assert cost(new, False) < cost(rare, False) == cost(rare, True) < cost(new, True)


@pytest.mark.parametrize("min_count", [1, 2])
def test_new_words_are_warned_of_only_beyond_what_training_promised(min_count):
    def text(start):
        return [[f"a{n}", "is", f"b{n}", "so", "."] for n in range(start, start + 100)]

    model = NgramTrainer(smoothing="kneser-ney", min_count=min_count).train(text(0))
    assert math.isfinite(model.entropy(text(100)))
    with pytest.warns(InputWarning, match="the other tags"):
        model.entropy([["NN", "VBZ", "JJ", "RB", "."]] * 20)
    with pytest.warns(InputWarning, match="the other tags"):
        NgramTrainer(min_count=min_count).train(text(0) * 3).entropy(text(100))
