"""What a new word costs: the n-grams' ``<UNK>``, its letters, and the warning of too many."""

import math
import sys
from itertools import product

import numpy as np
import pytest
from pytest import approx
from samples import MODELS

from nltk_bgi import InducedPCFG, InputWarning, NgramTrainer, blend, interpolate, load
from nltk_bgi.grammar.pcfg import compiled_of, grammar_of
from nltk_bgi.grammar.rules.table import Record
from nltk_bgi.grammar.scoring import suffix_groups
from nltk_bgi.grammar.scoring.predictor import scorer_of
from nltk_bgi.lexicon.spelling import Spelling
from nltk_bgi.ngrams.alphabet import Alphabet, code_points
from nltk_bgi.ngrams.character_model import CharacterModel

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
    no_new_word = [tokens[:3] for tokens in named[:9]]
    assert NgramTrainer().train(named, no_new_word).training["unknown_weight"] == 0
    model = NgramTrainer(smoothing="kneser-ney").train(train, heldout)
    assert model.entropy(unseen) == approx(2.367, abs=5e-4)  # KenLM's.


def test_spellings_sum_to_one():
    """All new characters are written z, and get back the bits that name them."""
    known = ["a", "A", "aa", "aA"]
    strings = ["".join(own) for length in range(1, 11) for own in product("aAz", repeat=length)]
    strings = [string for string in strings if string not in known]
    naming = Alphabet(code_points(known)).naming_bits(code_points(strings))
    assert 0.995 < np.exp2(naming - CharacterModel(known).bits(strings)).sum() <= 1


@pytest.fixture
def by_endings(monkeypatch):
    """Unknown words that end in a are mostly of class A, which ends the sentence."""
    monkeypatch.setattr(suffix_groups, "_LEAST_WORDS", 1)
    plain = InducedPCFG.fromstring("""
        S -> A [0.5] | B S [0.5]
        A -> 'a' [0.4] | 'ba' [0.2] | '<UNK>' [0.4]
        B -> 'b' [0.7] | 'ab' [0.1] | '<UNK>' [0.2]""")
    spelling = Spelling(["-a", "-b"], ["A", "B"], np.array([[48, 0], [0, 48]]), np.full(2, 0.5))
    return grammar_of(compiled_of(plain).table, Record(spelling=spelling))


@pytest.mark.filterwarnings("ignore:.*tokens are unknown")
@pytest.mark.parametrize("kind", ["grammar", "blend", "mixture"])
def test_all_that_can_follow_a_new_word_sums_to_one(by_endings, kind):
    text = [["a"], ["b", "a"], ["ab", "a"], ["b", "ba"]]
    models = {
        "grammar": by_endings,
        "blend": blend(by_endings, text, [["bb", "a"], ["b", "aa"]]),
        "mixture": interpolate(by_endings, NgramTrainer(order=2).train(text), text),
    }
    strings = ["".join(own) for length in range(1, 8) for own in product("abz", repeat=length)]
    sentences, scorer = [["bb", string] for string in strings], scorer_of(models[kind])
    bits = scorer.spelt_surprisals(scorer.many(sentences), sentences)[1::3]
    naming = Alphabet(code_points(["ab"])).naming_bits(code_points(strings))
    ending = 2 ** -models[kind].surprisal(["bb"], spelling=True)[1]
    assert 0.97 < np.exp2(naming - bits).sum() + ending <= 1


def test_each_ending_has_the_chance_of_its_words(monkeypatch):
    monkeypatch.setattr(suffix_groups, "_LEAST_WORDS", 1)
    model = CharacterModel(known := ["a", "A", "aa", "aA"])
    strings = ["".join(own) for length in range(1, 10) for own in product("aAz", repeat=length)]
    strings, groups = (
        [string for string in strings if string not in known],
        suffix_groups.SuffixGroups(model),
    )
    naming = Alphabet(code_points(known)).naming_bits(code_points(strings))
    found = np.bincount([*map(groups.group_of, strings)], np.exp2(naming - model.bits(strings)))
    assert (groups.probabilities.sum(), len(groups.suffixes)) == (approx(1), 5)
    assert found == approx(groups.probabilities, abs=0.003)


def test_an_ending_tells_what_follows(by_endings):
    after_a, after_b = (by_endings.surprisal([word], spelling=True)[1] for word in ("aba", "bab"))
    assert after_a < by_endings.surprisal(["aba"])[1] < after_b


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
    assert added[0] == approx(0, abs=1e-6)
    assert added[1] > 10
    assert model.logprob(SENTENCE, spelling=True) == approx(model.logprob(SENTENCE) - added.sum())
    assert model.logprob(["the", "<UNK>"], True) == approx(model.logprob(["the", "<UNK>"]))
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

        assert cost(new, False) < cost(rare, False) < cost(new, True)
        assert cost(rare, True) == approx(cost(rare, False))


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


@pytest.mark.parametrize(
    ("rules", "rate"),
    [
        ("S -> 'a' S [0.5] | '<UNK>' 'b' [0.5]", 1 / 3),  # A sentence has one a, on average.
        ("S -> 'a' [1.0]", 0),
        ("S -> S S [0.6] | 'a' [0.3] | '<UNK>' [0.1]", 1 / 4),  # It has no mean length.
    ],
)
def test_the_unknown_rate_is_the_share_of_tokens_that_a_grammar_expects(rules, rate):
    assert compiled_of(InducedPCFG.fromstring(rules)).unknown_rate == approx(rate)
