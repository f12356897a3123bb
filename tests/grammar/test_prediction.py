"""A grammar as a left-to-right language model."""

import math
from itertools import chain

import nltk
import pytest
from hypothesis import given
from nltk import everygrams, ngrams
from nltk.lm.api import LanguageModel
from nltk.lm.preprocessing import pad_both_ends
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


TWO = [["Bob", "sees", "the", "big", "big", "dog"], ["Mary", "talks"]]


def padded(order):
    return [list(pad_both_ends(tokens, order)) for tokens in TWO]


@pytest.mark.parametrize(
    "text",
    [
        *([gram for s in padded(n) for gram in ngrams(s, n)] for n in (2, 3, 5)),
        [gram for s in padded(2) for gram in ngrams(s, 1)],
        [gram for s in padded(3) for gram in everygrams(s, max_len=3)],
        list(ngrams(chain(*padded(3)), 3)),
        list(chain(*padded(2))),
        [[*s, "</s>"][: end + 1] for s in TWO for end in range(len(s) + 1)],
    ],
)
def test_ngrams_are_put_together_again(ideal, text):
    assert ideal.language_model().entropy(iter(text)) == approx(ideal.entropy(TWO))


@pytest.mark.parametrize(
    "text",
    [
        TWO[0],
        list(ngrams(TWO[0], 1)),
        list(everygrams(TWO[0], max_len=2)),
        [gram for s in TWO for gram in ngrams(s, 2)],
        sorted(ngrams(padded(2)[0], 2)),
    ],
)
def test_ngrams_that_make_no_sentence_are_refused(ideal, text):
    with pytest.raises(InputError, match=r"grammar\.entropy\(sentences\)"):
        ideal.language_model().entropy(text)


def test_the_vocabulary_masks_as_the_model_does(ideal):
    model, context = ideal.language_model(), ("<s>", "Bob")
    masked = model.unmasked_score(model.vocab.lookup("talks"), model.vocab.lookup(context))
    assert masked == model.score("talks", context) > 0


def test_next_tokens_are_the_possible_ones(ideal):
    probs = ideal.next_token_probs(["Bob", "sees", "the"])
    assert set(probs.samples()) == {"dog", "cat", "park", "big", "old"}
    assert 1 < nltk.probability.entropy(probs) < math.log2(5)
