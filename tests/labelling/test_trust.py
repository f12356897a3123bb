"""The estimate, the calibration, and what ``evaluate`` says of trees that taught."""

import numpy as np
import pytest
from nltk import Tree
from pytest import approx
from scipy.special import expit

from nltk_bgi import InputWarning, TreebankTrainer, evaluate, load
from nltk_bgi.display.correcting_page.document import _doubted
from nltk_bgi.grammar.rules.trust import Trust, log_odds
from nltk_bgi.grammar.tree_building.printable import PrintableTree
from nltk_bgi.labelling.analyses import analyses_of
from nltk_bgi.labelling.parses import Parse
from nltk_bgi.labelling.teaching.cross_validation import Trial
from nltk_bgi.labelling.teaching.estimate import assessment_of, calibration
from nltk_bgi.labelling.teaching.teacher.constituency import ConstituencyTeacher

RIGHT = Tree.fromstring("(S (NP (D the) (N dog)) (VP (V sees) (NP (D a) (N cat))))")
WRONG = Tree.fromstring("(S (D the) (VP (V dog) (V sees)) (PP (D a) (N cat)))")


def test_the_estimate_is_of_the_held_out_parses():
    gold, parses = analyses_of([RIGHT] * 20), analyses_of([RIGHT] * 17 + [WRONG] * 3)
    trial = Trial([*range(20)], parses, 4, by_teacher=False)
    estimate = assessment_of(gold, trial, np.random.default_rng(0)).estimate
    assert (estimate["labelled_f1"], estimate["tag_accuracy"]) == (85, 97)
    assert estimate["range"]["labelled_f1"] == approx([70, 100], abs=5)
    assert estimate["worst_labels"][0] == {"label": "NP", "gold": 40, "missed": 6}
    assert estimate["disagreeing"] == [17, 18, 19]


def test_no_tree_is_parsed_by_a_teacher_that_saw_it(mine, induced, train, monkeypatch):
    predict, held_out = ConstituencyTeacher.predict, []

    def checked(teacher, sentences):
        assert not set(sentences) & set(teacher._gold)
        held_out.extend(number for number in sentences if number < len(mine))
        return predict(teacher, sentences)

    monkeypatch.setattr(ConstituencyTeacher, "predict", checked)
    TreebankTrainer(base=induced).train(mine, text=train[:100])
    assert sorted(held_out) == [*range(len(mine))]


def test_a_slip_is_listed(mine, induced, train):
    trees = [*mine, *mine[:5], WRONG]
    estimate = TreebankTrainer(base=induced).train(trees, text=train[:100]).training["estimate"]
    assert estimate["disagreeing"][0] == 15


def test_without_raw_text_the_student_is_tried(mine, induced):
    estimate = TreebankTrainer(base=induced).train(mine).training["estimate"]
    low, high = estimate["range"]["labelled_f1"]
    assert low < estimate["labelled_f1"] < high and estimate["trees"] == 10


def test_calibration_meets_the_estimated_accuracy():
    posteriors = np.random.default_rng(0).beta(8, 1, 500)
    lines = calibration([Parse(None, {"tag": [*posteriors]})], {"tag": 0.7})
    confidences = Trust(lines).confidence("tag", posteriors)
    assert confidences.mean() == approx(0.7, abs=1e-3)
    assert confidences == approx(expit(lines["tag"][0] * log_odds(posteriors) + lines["tag"][1]))


@pytest.mark.parametrize("name", ["m.bgi", "m.pcfg"])
def test_confidence_is_saved(taught, name, tmp_path):
    def confidences(grammar):
        return [node.confidence for node in grammar.parser().parse_one(RIGHT.leaves()).subtrees()]

    taught.save(tmp_path / name)
    assert confidences(load(tmp_path / name)) == approx(confidences(taught), abs=1e-3)


def test_a_muddle_is_less_sure_than_a_sentence(taught, of_arcs):
    muddle = ["sees", "a", "with", "the", "and", "slowly", "dog"]
    for parser in taught.parser(), of_arcs.dependency_parser():
        sure, unsure = (parser.parse_one(words).confidence for words in (RIGHT.leaves(), muddle))
        assert 0 < unsure < sure < 1


@pytest.mark.parametrize(
    ("confidences", "marked"),
    [([0.9, 0.5, 0.4], [1, 2]), ([0.8, 0.7, 0.65], [2]), ([0.5, 0.9, 0.9], [0]), ([0.9] * 3, [])],
)
def test_no_tree_that_is_probably_wrong_is_unmarked(confidences, marked):
    draft = PrintableTree("S", [PrintableTree("N", ["dogs"]), PrintableTree("V", ["bark"])])
    nodes = [*draft.subtrees()]
    for node, confidence in zip(nodes, confidences, strict=True):
        node.confidence = confidence
    assert _doubted(draft) == {id(nodes[number]) for number in marked}


def test_evaluate_sets_apart_the_trees_that_taught(taught, mine, of_arcs, graphs):
    with pytest.warns(InputWarning, match="2 of these 3 trees taught.*other 1, labelled F1 is 0.0"):
        scores = evaluate(taught, [*mine[1:3], WRONG])
    assert (scores["seen_in_training"], scores["unseen"]) == (2, evaluate(taught, [WRONG]))
    with pytest.warns(InputWarning, match="10 of these 10 trees taught"):
        assert evaluate(of_arcs, graphs)["unseen"] is None


def test_the_command_gives_the_estimate_or_says_why_not(cli, induced, english, written, train):
    induced.save("base.bgi")
    text = written("\n".join(map(" ".join, train[:100])))
    induce = "induce", text, "--base", "base.bgi", "-o", "m.bgi", "--trees"
    said = cli(*induce, english / "trees.mrg").err
    assert f"Expect labelled F1 {load('m.bgi').training['estimate']['labelled_f1']:.0f} (" in said
    assert "too few trees" in cli(*induce, written(str(RIGHT), "one.mrg")).err
    assert load("m.bgi").training["estimate"] is None


def test_copies_of_a_tree_do_not_count_as_more_trees(mine, induced, train):
    grammar = TreebankTrainer(base=induced).train(mine[:3] * 4, text=train[:60])
    assert grammar.training["estimate"] is None


def test_a_short_sentence_is_no_surer_than_its_nodes(taught):
    nonsense, sense = map(taught.parser().parse_one, (["the", "the"], ["Bob", "talks"]))
    assert nonsense.confidence < sense.confidence < 0.99
