"""A grammar as a left-to-right language model."""

import math

import pytest
from hypothesis import given
from nltk.lm.api import LanguageModel
from pytest import approx
from reference import random_grammar, random_sentence, seeds

from nltk_bgi import InducedPCFG, InputError, InputWarning, NgramTrainer, interpolate
from nltk_bgi.grammar.pcfg import compiled_of

SENTENCE = ["the", "glorp", "sees", "Mary", "in", "a", "park"]


def test_surprisal_and_next_tokens_agree_with_logprob(trained):
    bits = trained.surprisal(SENTENCE)
    assert sum(bits) == approx(-trained.logprob(SENTENCE), abs=1e-4)
    for place, token in enumerate([*trained.lookup(SENTENCE), "</s>"]):
        probs = trained.next_token_probs(SENTENCE[:place])
        assert math.fsum(map(probs.prob, probs.samples())) == approx(1)
        assert -probs.logprob(token) == approx(bits[place], abs=1e-4)


def test_prefix_probabilities_equal_enumeration_under_left_recursion():
    grammar = InducedPCFG.fromstring(
        "S -> S 'a' [.1] | T 'b' [.1] | 'a' [.8]\nT -> S [.3] | 'b' [.7]"
    )
    sentences = [["a"], ["b"]]
    for tokens in sentences:
        sentences += [[*tokens, "a"], [*tokens, "b"]] if len(tokens) < 10 else []
    chance = [2 ** grammar.logprob(tokens) for tokens in sentences]

    def begins(*prefix):
        return sum(
            p for p, s in zip(chance, sentences, strict=True) if s[: len(prefix)] == [*prefix]
        )

    for prefix in (), ("a",), ("b", "b"), ("a", "b", "a"):
        assert grammar.next_token_probs(prefix).prob("a") == approx(
            begins(*prefix, "a") / begins(*prefix), rel=1e-4
        )


@given(seeds)
def test_each_prefix_shares_its_probability_among_its_continuations(seed):
    grammar, tokens = random_grammar(seed, cycles=True), random_sentence(seed)
    if grammar.logprob(tokens) > -math.inf:
        assert compiled_of(grammar).next_tokens(compiled_of(grammar).one(tokens)).sum() == approx(1)
    assert sum(grammar.surprisal(tokens)) == approx(-grammar.logprob(tokens))


def test_an_impossible_prefix_is_refused(ideal):
    with pytest.raises(InputError, match="begins with this prefix"):
        ideal.next_token_probs(["dog"])


def test_the_language_model(induced):
    model, tokens = induced.language_model(), ["Bob", "sees", "Mary"]
    assert isinstance(model, LanguageModel)
    padded = ["<s>", "<s>", *tokens, "</s>", "</s>"]
    assert model.entropy(padded[: end + 1] for end in range(7)) == approx(
        induced.entropy([tokens]), abs=1e-5
    )
    words = model.generate(200, random_seed=0)
    assert words.index("</s>") == len(words) - 1


def test_interpolation_fits_its_weight(train, heldout):
    unigram, bigram = (NgramTrainer(order=order).train(train, heldout) for order in (1, 2))
    mixed = interpolate(bigram, unigram, heldout)
    assert mixed.weight > 0.99
    each = [2 ** -model.surprisal(SENTENCE)[1] for model in (bigram, unigram, mixed)]
    assert each[2] == approx(mixed.weight * each[0] + (1 - mixed.weight) * each[1])


def test_words_against_a_grammar_over_tags_are_warned_of(induced):
    with pytest.warns(InputWarning, match="unknown"):
        induced.entropy([["DT", "NN", "VBZ", "NNP"]])
