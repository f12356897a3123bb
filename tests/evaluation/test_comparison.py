"""Domains, baselines, bracket scores and reports."""

import csv
import io
import json
import math

import numpy as np
import pytest
from nltk import Tree
from nltk.lm import KneserNeyInterpolated
from nltk.lm.preprocessing import padded_everygram_pipeline
from pytest import approx

from nltk_bgi import compare, read_corpus
from nltk_bgi.display.delimited import delimited
from nltk_bgi.evaluation import baseline_trees, nltk_models
from nltk_bgi.evaluation.comparison import paired_interval
from nltk_bgi.evaluation.domains import english_grammar, split, wsj_grammar
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.metrics.brackets import score_trees


def test_the_packaged_grammar_is_the_sample_corpuss(ideal):
    assert english_grammar().productions() == ideal.productions()


def test_the_wsj_like_grammar(treebank):
    rules = compiled_of(wsj_grammar(read_corpus("nltk:treebank", trees=True))).table.rules
    assert (rules.symbols, rules.terminals, len(rules)) == (28, 125, 177)


def test_the_branching_baselines(treebank):
    test = split(read_corpus("nltk:treebank", tags=True, trees=True)).test
    scores = [
        score_trees(test, baseline_trees.branching_trees(test, right))["f1"]
        for right in (False, True)
    ]
    assert scores == approx([7.9, 39.9], abs=0.05)


def test_compare_scores_brackets_as_evaluate_does():
    """Where a treebank has the tag PUNCT, a token with another tag is a word."""
    gold = [Tree.fromstring("(S (N a) (N b) (V c) (X !) (PUNCT .))")] * 30
    guess = Tree.fromstring("(S (X a b c) ! .)")
    assert score_trees(gold[:1], [guess])["f1"] == 0
    gold = [Tree.fromstring("(S (P (P (N a) (N b)) (V c)) (X !) (PUNCT .))")] * 30
    f1 = {row["model"]: row["f1"] for row in compare(gold, methods=["ngram"], order=2).rows}
    assert (f1["left-branching"], f1["right-branching"], f1["nltk.induce_pcfg"]) == (100, 0, 100)


def test_punctuation_is_not_scored_and_its_rule_takes_the_better_side():
    gold = [Tree.fromstring("(S (X (X a b) c) (PUNCT 、) (X (X d e) f) (PUNCT 。))")]
    assert score_trees(gold, baseline_trees.punctuation_rule_trees(gold, gold))["f1"] == 100
    assert score_trees(gold, baseline_trees.branching_trees(gold, right=False))["f1"] == 50


def test_the_indexed_kneser_ney_is_nltks(train, unseen):
    stock = KneserNeyInterpolated(3, discount=0.75)
    stock.fit(*padded_everygram_pipeline(3, train[:200]))
    ours = nltk_models.fit_model("nltk.lm Kneser-Ney", 3, train[:200])
    assert nltk_models.sentence_bits(ours, unseen[:20]) == approx(
        nltk_models.sentence_bits(stock, unseen[:20])
    )


def test_the_bootstrap_interval_has_the_normal_width():
    differences = np.random.default_rng(0).normal(1, 2, 400)
    low, high = paired_interval(differences, np.ones(400), 0)
    assert (low + high) / 2 == approx(differences.mean(), abs=0.02)
    assert high - low == approx(2 * 1.96 * differences.std() / 20, rel=0.1)


@pytest.fixture(scope="module")
def report(ideal, train):
    marked = [tree.copy(deep=True) for tree in map(next, ideal.parser().parse_sents(train[:700]))]
    text = [str(tree).replace("the", "<b>").replace("Bob", "=1+1") for tree in marked]
    return compare(
        [*map(Tree.fromstring, text), Tree.fromstring("(S (X never) (X seen))")], nonterminals=24
    )


def test_a_comparison_of_trees(report):
    rows = {row["model"]: row for row in report.rows}
    assert rows["bayesian"]["low"] < rows["bayesian"]["difference"] < 0 < rows["greedy"]["low"]
    assert rows["blend"]["entropy"] < min(rows[name]["entropy"] for name in ("ngram", "kneser-ney"))
    assert rows["blend"]["parameters"] > rows["bayesian"]["parameters"]
    assert all(math.isfinite(rows[name]["entropy"]) for name in nltk_models.NLTK_MODELS)
    assert (
        rows["nltk.induce_pcfg"]["f1"]
        > rows["right-branching"]["f1"]
        > rows["left-branching"]["f1"]
    )
    assert rows["bayesian"]["f1"] > rows["left-branching"]["f1"]


def test_a_report_in_each_form(report):
    names = [row["model"] for row in report.rows]
    assert json.loads(report.to_json()) == report.rows
    assert [row["model"] for row in csv.DictReader(io.StringIO(report.to_csv()))] == names
    assert all(name in str(report) for name in names)
    page = report.to_html()
    assert "Learning curves" in page
    assert "&lt;b&gt;" in page
    assert not any(outside in page for outside in ("<b>", "<script", "src=", 'href="http'))


def test_formulas_stay_text_and_words_stay_as_they_are():
    assert (
        delimited([["=1+1", "@SUM(A1)", "-2+3", "-LRB-", "--", "=", -1.5]])
        == "'=1+1,'@SUM(A1),'-2+3,-LRB-,--,=,-1.5\n"
    )
    for cell in "-$A$1", "+x*2", "@foo", " =A1", "-1-":
        assert delimited([[cell, "-1.5"]]) == f"'{cell},-1.5\n"
