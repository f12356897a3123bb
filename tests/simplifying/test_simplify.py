"""``simplify``, its moves and its names."""

import math
from collections import defaultdict

import nltk
import pytest
from hypothesis import given
from pytest import approx
from reference import random_grammar, seeds

from nltk_bgi import BayesianTrainer, InducedPCFG, InputError, InputWarning, simplify
from nltk_bgi.fitting.data import Data
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.rules.description_length import structure_bits
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.simplifying.counted_grammar import ANY_WORD, CountedGrammar
from nltk_bgi.simplifying.proposals import propose, recurring_pairs
from nltk_bgi.simplifying.rewrites import Delete
from nltk_bgi.simplifying.simplify import with_scaffold


def objective_bits(counted):
    number = {symbol: place for place, symbol in enumerate(counted.rules)}
    listed = [(number[lhs], tuple(number.get(c, c) for c in rhs), n) for (lhs, rhs), n in counted]
    rules = Rules.from_list(len(number), counted.terminals, listed)
    likely = rules.normalized(rules.prob)
    data = -sum(n * math.log2(p) for n, p in zip(rules.prob, likely.prob, strict=True))
    return data, counted.size_weight * structure_bits(likely)


@given(seeds)
def test_a_moves_appraisal_is_the_change_in_the_objective(seed):
    rules = compiled_of(random_grammar(seed)).table.rules
    counts = [((lhs + 3, tuple(c + 3 * (c >= 0) for c in rhs)), 100 * p) for lhs, rhs, p in rules]
    counted = CountedGrammar(2, 1.5, [((0, (3,)), 9.0), *counts])
    before, original = objective_bits(counted), dict(counted)
    for move in [
        *propose(counted),
        *recurring_pairs(counted),
        *(Delete(*key) for key, _ in counts),
    ]:
        change = move.change(counted)
        savings, undo = counted.savings(change), counted.apply(change)
        assert savings == approx(
            [a - b for a, b in zip(before, objective_bits(counted), strict=True)], abs=1e-6
        )
        counted.apply(undo)
        assert dict(counted) == original


def test_the_english_grammar_is_recovered(induced, ideal, train, unseen):
    grammar = simplify(induced, train)
    assert len(grammar.productions()) <= 90
    assert grammar.entropy(unseen) <= 1.015 * ideal.entropy(unseen)
    assert math.isfinite(grammar.logprob(["dog", "glorp", "the"]))
    assert all(kept["bits"] > 0 for kept in grammar.training["rounds"])
    members = defaultdict(set)
    for rule in grammar.productions():
        members[str(rule.lhs())].add(rule.rhs())
    for name in "the/a", "dog/cat/park", "big/old", "sees/likes":
        assert members[name] == {(word,) for word in name.split("/")}
    assert len(nltk.PCFG.fromstring(str(grammar)).productions()) == len(grammar.productions())


def test_without_backoff_the_language_is_the_true_one(induced, ideal, train, unseen):
    grammar = simplify(induced, train, backoff=False)
    assert sum(ideal.logprob(s) > -math.inf for s in grammar.sample(1000, 0)) >= 980
    assert sum(grammar.logprob(s) > -math.inf for s in unseen) >= 495
    assert grammar.logprob(["dog", "the"]) == -math.inf
    mentioned = {grammar.start()}
    for rule in grammar.productions():
        assert rule.lhs() in mentioned
        mentioned.update(rule.rhs())


@pytest.mark.parametrize(
    ("text", "opening", "closing"),
    [
        ("S -> 'a' S 'b' [.5] | 'a' 'b' [.5]", "aa", "bb"),
        (
            "S -> S S [.2] | '(' S ')' [.2] | '[' S ']' [.2] | '(' ')' [.2] | '[' ']' [.2]",
            "([",
            "])",
        ),
    ],
)
def test_centre_embedding_is_recovered(text, opening, closing):
    sentences = [s for s in InducedPCFG.fromstring(text).sample(500, 0) if len(s) <= 20]
    grammar = simplify(BayesianTrainer().train(sentences), sentences, backoff=False)
    deep = list(opening * 10 + closing * 10)
    assert len(grammar.productions()) <= 15
    assert grammar.logprob(deep) > -math.inf
    for wrong in deep[1:], deep[:-1], deep[::-1], [*opening, closing[1], closing[0], closing[0]]:
        assert grammar.logprob(wrong) == -math.inf


def test_classes_back_off_to_the_scaffolds_any_word(lexical, wordy):
    compiled = compiled_of(lexical)
    table, train = compiled.table, [(tokens, []) for tokens in wordy[:50]]
    counted = with_scaffold(table, Data.encode(compiled.vocabulary, train, train), 1.0)
    backed = {rule.lhs().symbol() for rule in lexical.productions(rhs=nltk.Nonterminal("ANYWORD"))}
    users = {table.names[lhs - 3] for lhs, _ in counted.rules_using[ANY_WORD] if lhs >= 3}
    assert backed and users == backed


def test_a_larger_weight_gives_fewer_rules(induced, train, unseen):
    light, heavy = (simplify(induced, train[:500], size_weight=weight) for weight in (0.5, 40))
    assert len(heavy.productions()) < len(light.productions())
    assert heavy.entropy(unseen) > light.entropy(unseen)
    with pytest.raises(InputError, match="size_weight"):
        simplify(induced, train, size_weight=0)


@given(seeds)
def test_any_grammar_can_be_simplified(seed):
    grammar = random_grammar(seed, cycles=True)
    sentences = [s for s in grammar.sample(30, seed) if len(s) < 20]
    assert simplify(grammar, sentences).entropy(sentences) < grammar.entropy(sentences) + 0.6


def test_sentences_outside_the_grammar_are_backed_off_or_reported():
    grammar, sentences = nltk.PCFG.fromstring("S -> 'a' 'b' [1.0]"), [["a", "b"]] * 9 + [["c"]]
    assert math.isfinite(simplify(grammar, sentences).logprob(["c"]))
    with pytest.warns(InputWarning, match="1 of the 10 sentences"):
        simplify(grammar, sentences, backoff=False)


def test_sentences_in_other_words_are_warned_of(induced):
    with pytest.warns(InputWarning, match="unknown"):
        simplify(induced, [["DT", "NN", "VBZ"]] * 20)
