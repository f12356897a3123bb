"""The trainers."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from nltk import PCFG, Tree
from pytest import approx

from nltk_bgi import (
    BayesianTrainer,
    GreedyTrainer,
    InducedPCFG,
    InputError,
    InsideOutsideTrainer,
    NgramTrainer,
    PostPassTrainer,
    read_corpus,
)
from nltk_bgi.corpus.treebank import spans
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.trainers.methods import METHODS, trainer_for


def test_the_default_nears_the_ideal_with_few_rules(induced, ideal, unseen):
    assert ideal.entropy(unseen) == approx(2.169266, abs=1e-6)
    assert induced.entropy(unseen) <= 2.180
    assert len(induced.productions()) <= 400


def test_the_papers_method_beats_both_baselines(train, heldout, unseen):
    paper, ngram, lari_young = (
        trainer_for(method).train(train, heldout).entropy(unseen)
        for method in ("paper", "ngram", "inside-outside")
    )
    assert paper <= 2.250
    assert paper < lari_young
    assert ngram <= 2.346


def test_every_full_batch_step_improves_the_objective(train, ideal):
    flat = [(rule, 1 / len(ideal.productions(lhs=rule.lhs()))) for rule in ideal.productions()]
    start = PCFG(ideal.start(), [type(rule)(rule.lhs(), rule.rhs(), prob=p) for rule, p in flat])
    for trainer in (
        InsideOutsideTrainer(initial=start),
        BayesianTrainer(post_pass="dense", nonterminals=3, restarts=1),
    ):
        history = trainer.train(train[:300]).history
        costs = [row["objective"] for row in history if row["phase"] == "full-batch"]
        assert len(costs) > 2
        assert all(after < before + 1e-6 for before, after in pairwise(costs))


def test_re_estimation_gives_relative_frequencies():
    start = PCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.5]")
    grammar = InsideOutsideTrainer(initial=start).train([["a", "a", "a", "b"]] * 50)
    assert 2 ** grammar.logprob(["b"]) == approx(0.25, abs=1e-3)
    for tokens, cause in (["b", "a"], "no parse"), (["c"], "no rule for 'c'"):
        with pytest.raises(InputError, match=cause):
            InsideOutsideTrainer(initial=start).train([tokens])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [1, 20])
def test_a_tiny_corpus_trains_silently(method, size, train, capsys):
    grammar = trainer_for(method).train(tokens for tokens in train[:size])
    assert math.isfinite(grammar.logprob(["never", "seen", "the"]))
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("method", METHODS)
def test_one_token_is_a_corpus(method):
    grammar = trainer_for(method, restarts=1).train([["a"]])
    assert grammar.logprob(["a"]) > grammar.logprob(["a", "a"]) > -math.inf


@pytest.mark.parametrize("method", ["bayesian", "paper"])
def test_the_seed_alone_decides_the_grammar(method, train):
    def rules(**options):
        size = 64 if method == "bayesian" else 4
        return str(trainer_for(method, nonterminals=size, restarts=2, **options).train(train[:400]))

    assert rules(n_jobs=1) == rules(n_jobs=3) != rules(random_state=1)


@pytest.mark.parametrize("cap", [24, 30, 100])
def test_the_cap_on_rules_holds(cap, train):
    grammar = BayesianTrainer(max_rules=cap, restarts=1).train(train[:500])
    assert len(grammar.productions()) <= cap
    assert math.isfinite(grammar.logprob(["dog", "glorp", "the"]))


@pytest.mark.parametrize("kind", ["factored", "dense"])
def test_the_post_pass_alone_improves_on_the_first(kind, train, unseen):
    first = GreedyTrainer().train(train[:500])
    second = PostPassTrainer(first, post_pass=kind, nonterminals=6, restarts=1).train(train[:500])
    assert second.entropy(unseen) < first.entropy(unseen) - 0.3
    assert second.moves == first.moves


@pytest.mark.parametrize("shape", ["(S (X a b) c)", "(S a (X b c))"])
def test_brackets_decide_the_structure(shape):
    tree = Tree.fromstring(shape)
    partial = [tree, Tree("S", ["a", "b", "c"])] * 40
    grammar = BayesianTrainer(brackets=True, nonterminals=8).train(partial)
    assert spans(grammar.parser("consensus").parse_one(list("abc"))) == spans(tree)


@pytest.fixture(scope="module")
def many_words():
    """A verb between two nouns, from 240 words of each kind."""
    drawn = np.random.default_rng(0).integers(240, size=(1500, 3))
    return [[f"n{a}", "will", f"v{b}", "the", f"n{c}"] for a, b, c in drawn]


def test_a_large_vocabulary_gets_classes(many_words):
    grammar = BayesianTrainer(nonterminals=8, restarts=1).train(many_words[:1400])
    assert "class" in compiled_of(grammar).table.kinds
    bigram = NgramTrainer(order=2, smoothing="kneser-ney").train(many_words[:1400])
    assert grammar.entropy(many_words[1400:]) < bigram.entropy(many_words[1400:])
    assert math.isfinite(grammar.logprob(["glorp", "will", "v1"]))


def test_the_cap_on_rules_holds_with_classes(many_words):
    grammar = BayesianTrainer(nonterminals=8, restarts=1, max_rules=490).train(many_words)
    assert len(grammar.productions()) <= 490


def test_rare_words_become_unknown():
    grammar = NgramTrainer(min_count=2).train([["a", "b"], ["a", "c"]])
    assert grammar.lookup(["a", "b"]) == ["a", "<UNK>"]


@pytest.mark.parametrize("smoothing", ["jelinek-mercer", "kneser-ney"])
@pytest.mark.parametrize("order", [1, 3, 10])
def test_an_ngrams_rules_give_its_probabilities(smoothing, order, train, unseen):
    ngram = NgramTrainer(order=order, smoothing=smoothing).train(train[:30])
    as_rules = InducedPCFG.from_pcfg(ngram)
    assert ngram.entropy(unseen[:30]) == approx(as_rules.entropy(unseen[:30]), rel=1e-10)
    assert ngram.description_length() == approx(as_rules.description_length(), rel=1e-3)


def test_kneser_ney_follows_its_formula():
    sentences = [["a", "b"], ["a", "b"], ["b", "b", "a"]]
    pairs = Counter(pair for s in sentences for pair in pairwise(["<s>", *s, "</s>"]))

    def smoothed(counts, token, lower):  # With the discounts for counts too few to estimate from.
        taken = {word: min(count, 3) / 2 for word, count in counts.items()}
        return (counts[token] - taken[token] + sum(taken.values()) * lower) / sum(counts.values())

    unigram = smoothed(Counter(second for _, second in pairs), "b", 1 / 4)
    bigram = smoothed({b: n for (a, b), n in pairs.items() if a == "a"}, "b", unigram)
    model = NgramTrainer(order=2, smoothing="kneser-ney").train(sentences)
    assert model.next_token_probs(["a"]).prob("b") == approx(bigram)


def test_too_many_rules_are_refused_but_still_score(many_words):
    ngram = NgramTrainer(order=5).train(many_words)
    assert math.isfinite(ngram.entropy(many_words[:5]))
    with pytest.raises(InputError, match="over the limit"):
        ngram.productions()


@pytest.mark.parametrize(
    "options",
    [
        {"nonterminals": 0},
        {"nonterminals": "many"},
        {"post_pass": "x"},
        {"n_jobs": 0},
        {"random_state": -1},
        {"resume": True},
        {"max_rules": 5},
        {"brackets": True},
        {"max_length": 2},
        {"min_count": 1.5},
        {"classes": 0},
        {"time_budget": 0},
        {"time_budget": 1, "post_pass": "dense"},
    ],
    ids=str,
)
def test_a_nonsensical_option_is_refused(options, train):
    with pytest.raises(InputError):
        BayesianTrainer(**options).train(train[:20])


def test_the_treebanks_longest_sentence_is_scored_and_parsed(treebank):
    sentences = read_corpus("nltk:treebank", tags=True)
    longest = max(sentences, key=len)
    grammar = BayesianTrainer(nonterminals=16, restarts=1).train(sentences[:200])
    assert len(longest) == 249
    assert grammar.logprob(longest) == approx(
        InducedPCFG.from_pcfg(grammar).logprob(longest), abs=0.249
    )
    assert grammar.parser().parse_one(longest).leaves() == longest
