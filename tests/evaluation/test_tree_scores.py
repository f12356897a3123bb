"""``evaluate``, and NLTK's learners from trees."""

import json
import random

import pytest
from nltk import Nonterminal, Tree, induce_pcfg
from pytest import approx

from nltk_bgi import InputError, evaluate
from nltk_bgi.evaluation.nltk_supervised import best_treebank_pcfg, perceptron_tagger, tagged_trees
from nltk_bgi.grammar.tree_building.printable import bracketed
from nltk_bgi.metrics.brackets import score_trees


def trees(text):
    return [Tree.fromstring(line) for line in text.strip().split("\n")]


GOLD = trees("""
(TOP (S (NP (DT The) (NN dog)) (VP (VBD gave) (PRT (RP up)) (NP (DT the) (NN bone))) (. .)))
(TOP (S (NP (NNP Bob)) (, ,) (ADVP (RB too)) (, ,) (VP (VBZ wants) (S (VP (TO to) (VB go))))))
(TOP (S (NP (NNP Ann)) (VP (VBZ naps)) (. .)))
""")
PARSED = trees("""
(TOP (S (NP (DT The) (NN dog)) (VP (VBD gave) (ADVP (RB up)) (PP (DT the) (NN bone) (. .)))))
(TOP (S (NP (NNP Bob) (, ,) (RB too)) (, ,) (VP (VBZ wants) (VP (TO to) (VB go)))))
(TOP (S (NP (NNP Ann)) (VP (VBZ naps)) (. .)))
""")


def test_the_figures_of_a_worked_example():
    scores = score_trees(GOLD, PARSED)
    assert (scores["sentences"], scores["scored"], scores["exact_match"]) == (3, 2, 50)
    assert (scores["f1"], scores["labelled_f1"]) == approx((90, 50 * (2 / 3 + 4 / 5)))
    assert (scores["precision"], scores["recall"]) == approx((500 / 6, 100))
    assert scores["tag_accuracy"] == approx(1000 / 11)
    assert [[*row.values()][:5] for row in scores["labels"]] == [
        ["VP", 3, 3, 100, 100],
        ["NP", 2, 2, 50, 50],
    ]


def test_the_pooled_figures_are_those_that_evalb_gave_with_collins_parameters():
    scores = score_trees(GOLD, PARSED)
    found = [scores[f"evalb_{name}"] for name in ("recall", "precision", "f1", "exact_match")]
    assert found == approx([71.43, 83.33, 76.92, 33.33], abs=0.005)


def test_placeholders_count_only_as_brackets():
    gold = trees("(S (?3 (? a) (N b)) (VP (V c) (N d)))")
    scores = score_trees(gold, trees("(S (NP (D a) (N b)) (VP (V c) (N d)))"))
    assert [scores[key] for key in ("f1", "labelled_f1", "tag_accuracy", "evalb_f1")] == [100] * 4
    unnamed = trees("(? (?3 a b) (?4 c d))")
    assert score_trees(unnamed, gold)["labelled_f1"] is None


def test_trees_without_tags_and_sentences_without_a_parse():
    gold = trees("(S (NP the dog) (VP barks) .)") * 2
    scores = score_trees(gold, [gold[0], None])
    assert (scores["f1"], scores["evalb_recall"], scores["unparsed"]) == (50, 50, 1)
    assert scores["tag_accuracy"] is None


def test_bad_input_is_named(ideal):
    for gold, cause in ([["a"]], "nltk.Tree"), (GOLD[0], "one Tree"), ([], "no sentences"):
        with pytest.raises(InputError, match=cause):
            evaluate(ideal, gold)
    with pytest.raises(InputError, match="other tokens"):
        score_trees(GOLD[:1], GOLD[2:])


@pytest.fixture(scope="module")
def derived(ideal, unseen):
    return [Tree.convert(next(found)) for found in ideal.parser().parse_sents(unseen[:70])]


def test_the_command_gives_the_functions_figures(cli, ideal, derived, written):
    ideal.save("m.bgi")
    path = written("\n".join(map(bracketed, derived)), "gold.mrg")
    scores = json.loads(cli("evaluate", "m.bgi", path, "--json").out)
    assert scores == evaluate(ideal, derived) and scores["labelled_f1"] > 85
    assert f"{scores['labelled_f1']:.1f}" in cli("evaluate", "m.bgi", path).out
    assert "give trees" in cli("evaluate", "m.bgi", written("the dog talks\n"), status=2).err


def test_nltks_grammar_learns_the_shapes_and_parses_anything(derived):
    grammar = best_treebank_pcfg(derived[:30])
    parsed = [grammar.parse(tree.leaves()) for tree in derived[30:]]
    assert score_trees(derived[30:], parsed)["labelled_f1"] > 80
    assert grammar.parse(words := ["the", "the", "Zorp", "!"]).leaves() == words
    for tree in *GOLD, *trees("(S (NP the big dog) (VP barks) .)"):
        assert best_treebank_pcfg([tree]).parse(tree.leaves()) == tree


def test_nltks_tagger_is_seeded_and_leaves_random_alone():
    state, words = random.getstate(), [tree.leaves() for tree in GOLD]
    one, other = (perceptron_tagger(GOLD, seed=3) for _ in range(2))
    assert one.model.weights == other.model.weights and random.getstate() == state
    assert score_trees(GOLD, tagged_trees(one, words))["tag_accuracy"] > 80
    assert perceptron_tagger(trees("(S (NP the dog) (VP barks))")) is None


@pytest.mark.parametrize("binarise", [False, True])
def test_a_treebank_grammar_is_scored_on_its_own_viterbi_trees(binarise):
    gold = trees("""
(S (NP (D the) (A big) (N dog)) (VP (V gave) (NP (N Bob)) (NP (D a) (N bone))))
(S (NP (N Bob)) (S (VP (V gave) (NP (D a) (A big) (N bone)))))
""")
    copies = [Tree.fromstring(str(tree).replace("(S (NP", "(S (NP-SBJ")) for tree in gold]
    for tree in copies if binarise else ():
        tree.collapse_unary(collapsePOS=True)
        tree.chomsky_normal_form(vertMarkov=1)
    rules = [rule for tree in copies for rule in tree.productions()]
    grammar = induce_pcfg(Nonterminal("S"), rules)
    scores = evaluate(grammar, gold)
    assert (scores["evalb_f1"], scores["labelled_f1"], scores["tag_accuracy"]) == (100, 100, 100)
    assert binarise or evaluate(grammar, gold, decode="consensus")["evalb_f1"] < 90


def test_an_induced_grammar_is_scored_on_consensus_trees_unless_told(cli, lexical, wordy, written):
    gold = [next(trees) for trees in lexical.parser("consensus").parse_sents(wordy[900:940])]
    lexical.save("m.bgi")
    path = written("\n".join(map(bracketed, gold)), "gold.mrg")
    by_viterbi = json.loads(cli("evaluate", "m.bgi", path, "--json", "--decode", "viterbi").out)
    assert evaluate(lexical, gold)["f1"] == 100 > by_viterbi["f1"]
