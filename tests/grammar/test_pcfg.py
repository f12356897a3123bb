"""``InducedPCFG`` as a grammar: checks, NLTK's own tools, trees and samples."""

import copy
import math
import pickle
from collections import Counter
from xml.etree import ElementTree

import nltk
import pytest
from hypothesis import given
from nltk.parse.generate import generate
from pytest import approx
from reference import inside_probability, random_grammar, random_sentence, seeds

from nltk_bgi import InducedPCFG, InputError
from nltk_bgi.grammar.tree_building.printable import svg

SHORT = ["the", "dog", "sees", "Mary"]


def test_productions_are_the_model(trained):
    for lhs in {rule.lhs() for rule in trained.productions()}:
        assert math.fsum(rule.prob() for rule in trained.productions(lhs=lhs)) == approx(
            1, abs=1e-9
        )
    for tokens in SHORT, ["Bob", "glorps"]:
        exact = math.log2(inside_probability(trained, trained.lookup(tokens)))
        assert trained.logprob(tokens) == approx(exact, abs=1e-4)


def test_stock_parsers_agree_with_ours(trained):
    stock, tokens = nltk.PCFG.fromstring(str(trained)), ["Bob", "talks"]
    ours = trained.parser().parse_one(tokens)
    assert nltk.ViterbiParser(stock).parse_one(tokens).prob() == approx(ours.prob())
    assert nltk.InsideChartParser(trained).parse_one(tokens).prob() == approx(ours.prob())
    for parser in nltk.ChartParser, nltk.EarleyChartParser, nltk.LeftCornerChartParser:
        assert parser(trained).parse_one(tokens).leaves() == tokens


def test_stock_viterbi_parses_eight_words_with_the_default_grammar(induced):
    tokens = ["the", "big", "dog", "sees", "Mary", "in", "the", "park"]
    stock = nltk.ViterbiParser(nltk.PCFG.fromstring(str(induced))).parse_one(tokens)
    assert stock.prob() == approx(induced.parser().parse_one(tokens).prob())


def test_generate_copy_and_pickle(trained):
    assert all(trained.logprob(tokens) > -math.inf for tokens in generate(trained, n=3))
    for other in copy.copy(trained), copy.deepcopy(trained), pickle.loads(pickle.dumps(trained)):
        assert other.logprob(SHORT) == trained.logprob(SHORT)
        assert other.productions() == trained.productions()


def test_an_unseen_word_gets_a_parse_and_stays_the_leaf(trained):
    tokens = ["the", "(glorp", "sees", "Mary"]
    for parser in trained.parser(), trained.parser(helpers=False), trained.parser("consensus"):
        tree = parser.parse_one(tokens)
        assert tree.leaves() == tokens
        assert nltk.Tree.fromstring(str(tree)).leaves() == ["the", "-LRB-glorp", "sees", "Mary"]
        assert parser.grammar() is trained


@given(seeds)
def test_chomsky_normal_form_keeps_probabilities(seed):
    grammar, tokens = random_grammar(seed, cycles=True), random_sentence(seed)
    normal = grammar.chomsky_normal_form()
    assert normal.is_chomsky_normal_form()
    assert normal.logprob(tokens) == approx(grammar.logprob(tokens))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("S -> 'a' [0.5]", "sum to 0.5"),
        ("S -> 'a' [1.2] | 'b' [-0.2]", "probability"),
        ("S -> A [1.0]", "A, which has no rule"),
        ("S -> 'a' [0.5] | [0.5]", "empty rule"),
        ("S -> S 'a' [1.0]", "derives no sentence"),
        ("S -> 'a'", "no probability"),
        ("S -> 'a' [1.0]\n# -> 'b' [1.0]", "HASH"),
    ],
)
def test_a_faulty_grammar_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        InducedPCFG.fromstring(text)


def test_duplicates_are_merged_and_rounding_mended():
    stock = nltk.PCFG.fromstring("S -> 'a' [0.333] | 'a' [0.333] | 'b' [0.333]")
    assert [rule.prob() for rule in InducedPCFG.from_pcfg(stock).productions()] == approx(
        [2 / 3, 1 / 3]
    )


def test_viterbi_does_not_underflow():
    grammar = InducedPCFG.fromstring("S -> 'a' S [0.001] | 'a' [0.999]")
    tree = grammar.parser().parse_one(["a"] * 500)
    assert tree.logprob() == approx(499 * math.log2(0.001) + math.log2(0.999))


def test_helpers_can_be_left_out(induced):
    def helpers(**options):
        tree = induced.parser(**options).parse_one(SHORT)
        return [node for node in tree.subtrees() if node.label().startswith(("L_", "R_"))]

    assert helpers()
    assert not helpers(helpers=False)


def test_words_go_under_their_tags():
    grammar = InducedPCFG.fromstring("S -> 'DT' 'NN' [1.0]")
    tree = grammar.parser().parse_one([("the", "DT"), ("dog", "NN")])
    assert str(tree) == "(S (DT the) (NN dog))"


def test_batches_and_consensus_over_restarts(induced, ideal, unseen):
    parser = induced.parser("consensus", others=[ideal])
    batch = [next(trees) for trees in parser.parse_sents(unseen[:70])]
    assert batch == [parser.parse_one(tokens) for tokens in unseen[:70]]
    assert list(ideal.parser().parse(["dog", "the"])) == []


def test_samples_match_the_probabilities(trained):
    drawn = trained.sample(4000, random_state=1)
    assert drawn[:5] == trained.sample(5, random_state=1)
    for tokens, count in Counter(map(tuple, drawn)).most_common(4):
        expected = 4000 * 2 ** trained.logprob(tokens)
        assert abs(count - expected) < 4.5 * math.sqrt(expected)


def test_a_grammar_that_need_not_end_is_not_sampled():
    with pytest.raises(InputError, match=r"end only with probability 0\.25"):
        InducedPCFG.fromstring("S -> S S [0.8] | 'a' [0.2]").sample(1)


def test_markup_in_tokens_stays_text():
    grammar = InducedPCFG.fromstring("S -> '<b>' '&' [1.0]")
    tree = grammar.parser().parse_one(["<b>", "&"])
    assert "<b>" not in grammar._repr_html_()
    for picture in svg(tree), tree._repr_svg_():
        assert {"<b>", "&"} <= set(ElementTree.fromstring(picture).itertext())


@pytest.mark.parametrize(
    "sentences", ["the dog", ["the", "dog"], [], [[1]], [[]], [["a"] * 501], None]
)
def test_what_is_no_list_of_sentences_is_refused(ideal, sentences):
    with pytest.raises(InputError):
        ideal.entropy(sentences)


def test_copies_of_a_tree_keep_a_score_that_underflows():
    grammar = InducedPCFG.fromstring("S -> '(' S [1e-30] | '(' [1.0]")
    tree = grammar.parser().parse_one([("(", "T")] * 20)
    for other in tree.copy(), copy.copy(tree), copy.deepcopy(tree):
        assert (other, other.logprob()) == (tree, approx(19 * math.log2(1e-30)))
    assert nltk.Tree.fromstring(tree.pformat(margin=20)).leaves() == ["-LRB-"] * 20


def test_the_best_trees_without_helpers_are_distinct(induced):
    trees = list(induced.parser(n_best=5, helpers=False).parse(nltk.Text(SHORT)))
    assert len(set(map(str, trees))) == 5


def test_padding_is_refused(ideal):
    with pytest.raises(InputError, match="without padding"):
        ideal.logprob(["<s>", *SHORT, "</s>"])
