"""The kernels against enumeration."""

import math
from unittest import mock

import numpy as np
import pytest
from hypothesis import assume, given
from nltk import InsideChartParser
from pytest import approx
from reference import (
    derivations,
    expected_counts,
    inside_probability,
    random_grammar,
    random_sentence,
    seeds,
    total_probability,
)

from nltk_bgi import InducedPCFG
from nltk_bgi.corpus.treebank import spans
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.models import LatentModel
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.kernels import yields
from nltk_bgi.kernels.chart.engine import (
    DeletionEngine,
    FactoredEngine,
    SparseEngine,
    fastest_engine,
)
from nltk_bgi.kernels.sentences import Sentences, span_ends
from nltk_bgi.post_pass import dense
from nltk_bgi.post_pass.base_grammar import base_model

ENGINES = [(SparseEngine, 1e-9), (fastest_engine, 1e-4)]


def counts_of(engine, sentences):
    result = engine.run(sentences, True)
    return engine.expected(result.counts, result.extra)[0]


def test_the_catalan_grammar():
    grammar = InducedPCFG.fromstring("S -> S S [0.3] | 'a' [0.7]")
    assert 2 ** grammar.logprob(["a"] * 3) == approx(0.06174, rel=1e-12)
    trees = math.comb(598, 299) // 300
    exact = math.log2(trees) + 299 * math.log2(0.3) + 300 * math.log2(0.7)
    assert grammar.logprob(["a"] * 300) == approx(exact, rel=1e-12)


@pytest.mark.parametrize(("make", "tolerance"), ENGINES)
@given(seed=seeds)
def test_scores_and_counts_equal_enumeration(make, tolerance, seed):
    grammar, tokens = random_grammar(seed), random_sentence(seed)
    engine, parses = make(compiled_of(grammar).table.rules), derivations(grammar, tokens)
    sentence = compiled_of(grammar).one(tokens)
    assert 2 ** engine.logprobs(sentence)[0] == approx(total_probability(parses), rel=tolerance)
    assert counts_of(engine, sentence) == approx(expected_counts(grammar, parses), abs=tolerance)


@pytest.mark.parametrize(("make", "tolerance"), ENGINES)
@given(seed=seeds)
def test_unary_cycles_are_summed(make, tolerance, seed):
    grammar, tokens = random_grammar(seed, cycles=True), random_sentence(seed)
    logprob = make(compiled_of(grammar).table.rules).logprobs(compiled_of(grammar).one(tokens))[0]
    assert 2**logprob == approx(inside_probability(grammar, tokens), rel=tolerance)


@given(seeds)
def test_best_parses_equal_enumeration(seed):
    grammar, tokens = random_grammar(seed), random_sentence(seed)
    best = sorted((parse.prob for parse in derivations(grammar, tokens)), reverse=True)
    for k in 1, 6:
        trees = list(grammar.parser(n_best=k).parse(tokens))
        assert [tree.prob() for tree in trees] == approx(best[:k])
        assert all(tree.leaves() == tokens for tree in trees)
        assert len(set(map(str, trees))) == len(trees)


@given(seeds)
def test_consensus_has_the_most_expected_spans(seed):
    grammar, tokens = random_grammar(seed), random_sentence(seed, 5)
    assume(parses := derivations(grammar, tokens))

    def expected(chosen):
        return sum(parse.prob * len(parse.spans & chosen) for parse in parses)

    every = derivations(InducedPCFG.fromstring("S -> S S [.2] | 'a' [.4] | 'b' [.4]"), tokens)
    inner = [{(i, j) for i, j in parse.spans if 1 < j - i < len(tokens)} for parse in every]
    tree = grammar.parser("consensus").parse_one(tokens)
    assert expected(spans(tree)) == approx(max(map(expected, inner)))


@pytest.mark.parametrize("make", [SparseEngine, fastest_engine])
@pytest.mark.parametrize("bracket", [(0, 2), (1, 3), (1, 5), (2, 4)])
def test_brackets_exclude_crossing_parses(make, bracket):
    grammar = InducedPCFG.fromstring(
        "S -> S S [.2] | T S [.2] | 'a' [.6]\nT -> S S [.5] | 'a' [.5]"
    )
    first, last = bracket
    parses = [
        derivation
        for derivation in derivations(grammar, ["a"] * 5)
        if not any(i < first < j < last or first < i < last < j for i, j in derivation.spans)
    ]
    engine, sentence = (
        make(compiled_of(grammar).table.rules),
        Sentences.pack([[0] * 5], [[bracket]]),
    )
    assert 2 ** engine.logprobs(sentence)[0] == approx(total_probability(parses), rel=1e-5)
    assert counts_of(engine, sentence) == approx(expected_counts(grammar, parses), abs=1e-4)


@pytest.mark.parametrize("size", [1, 3, 17])
def test_the_dense_kernel_equals_the_sparse_one(size, train):
    sentences = [(tokens, []) for tokens in train[:6]]
    data = Data.encode(Vocabulary.count(train, 1), sentences, sentences)
    model = LatentModel(size, base_model(data, None), 0.0)
    params = model.random_start(np.random.default_rng(size), 1.0, 0.4)
    rules, engine = dense._table_of(model, params).rules, model.engine(params)
    exact, counts = SparseEngine(rules), counts_of(engine, data.train)
    assert engine.logprobs(data.train) == approx(exact.logprobs(data.train), abs=1e-3)
    assert counts.ravel() == approx(counts_of(exact, data.train), abs=1e-3)


def test_float32_agrees_with_float64_on_a_long_sentence(induced, unseen):
    compiled, long_sentence = compiled_of(induced), [w for tokens in unseen[:25] for w in tokens]
    sentences, engine = compiled.many([long_sentence, *unseen[:50]]), compiled.engine
    assert isinstance(engine, FactoredEngine)
    errors = engine.logprobs(sentences) - engine.exact.logprobs(sentences)
    assert (np.abs(errors) / sentences.lengths).max() < 1e-3


def test_a_sentence_that_float32_loses_is_still_counted():
    grammar = InducedPCFG.fromstring("S -> T [1e-40] | 'b' [1.0]\nT -> T T [0.3] | 'a' [0.7]")
    rules, sentences = (
        compiled_of(grammar).table.rules,
        compiled_of(grammar).many([["a"] * 3, ["b"]]),
    )
    fast = fastest_engine(rules)
    assert fast._pass(sentences, False).logprobs[0] == -np.inf
    assert counts_of(fast, sentences) == approx(counts_of(SparseEngine(rules), sentences))


def test_deletion_loss_tells_a_needed_rule_from_a_redundant_one():
    grammar = InducedPCFG.fromstring("S -> 'a' [.4] | A [.1] | 'b' [.5]\nA -> 'a' [1.0]")
    losses = (
        DeletionEngine(compiled_of(grammar).table.rules)
        .run(compiled_of(grammar).many([["a"], ["b"]]), True)
        .extra
    )
    by_rule = {
        str(rule.rhs()[0]): loss
        for rule, loss in zip(grammar.productions(), losses, strict=False)
        if rule.lhs() == grammar.start()
    }
    assert by_rule["A"] == approx(-math.log2(0.8) - 0.2 / math.log(2))
    assert by_rule["b"] > 25


@given(seeds)
def test_both_ways_to_the_shortest_yields_agree(seed):
    rules = compiled_of(random_grammar(seed, cycles=True)).table.rules
    rules = rules.take((rules.lhs == 2) | (rules.lengths > 1) | (rules.first >= 0))
    swept = yields.shortest_yields(rules)
    with mock.patch.object(yields, "_SWEEPS", 0):
        assert yields.shortest_yields(rules) == approx(swept)


@pytest.mark.parametrize(("make", "tolerance"), [(SparseEngine, 1e-6), (fastest_engine, 1e-4)])
def test_posteriors_by_symbol_equal_enumeration(make, tolerance):
    grammar = InducedPCFG.fromstring("""
        S -> X [0.5] | Y [0.5]
        X -> L R [1.0]
        Y -> R L [1.0]
        L -> X [0.2] | Y [0.1] | A [0.7]
        R -> X [0.1] | Y [0.3] | A [0.2] | B [0.4]
        A -> 'a' [0.8] | 'b' [0.2]
        B -> 'a' [0.1] | 'b' [0.9]
    """)
    compiled, tokens, expected = compiled_of(grammar), [*"abba"], np.zeros((4, 5, 4))
    trees = list(InsideChartParser(grammar).parse(tokens))
    for tree in trees:
        leaves = tree.treepositions("leaves")
        for place in set(tree.treepositions()).difference(leaves):
            under = [n for n, leaf in enumerate(leaves) if leaf[: len(place)] == place]
            if (name := tree[place].label()) in "XYAB":
                expected[under[0], under[-1] + 1, "XYAB".index(name)] += tree.prob()
    posteriors = make(compiled.table.rules).posteriors(compiled.one(tokens))
    columns = np.equal.outer(compiled.table.names, [*"XYAB"]).astype(np.float32)
    total = sum(tree.prob() for tree in trees)
    assert posteriors.summed(columns) == approx(expected[span_ends(4)] / total, abs=tolerance)


@pytest.mark.parametrize(("branching", "p_finite"), [(0.3, 1), (0.5, 1), (0.6, 2 / 3)])
def test_the_probability_that_a_derivation_ends(branching, p_finite):
    grammar = InducedPCFG.fromstring(f"S -> S S [{branching}] | 'a' [{1 - branching}]")
    assert yields.given_that_it_ends(compiled_of(grammar).table.rules)[1] == approx(p_finite)
