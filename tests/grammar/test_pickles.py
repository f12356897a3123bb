"""Pickles of the released layout open, and new ones do not depend on the layout."""

import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx
from samples import MODELS

from nltk_bgi import InputError, InputWarning, load
from nltk_bgi._moved import MOVED

SENTENCE = ["The", "glorp", "sees", "Mary"]


@pytest.fixture(params=["released", "pickled again"])
def opened(request):
    found = pickle.loads((MODELS / "v1.pickle").read_bytes())
    return found if request.param == "released" else pickle.loads(pickle.dumps(found))


def test_grammars_open_whole(opened):
    for kind in "rules", "ngram":
        grammar, saved = opened[kind], load(MODELS / f"v1-{kind}.bgi")
        assert grammar.productions() == saved.productions()
        assert grammar.logprob(SENTENCE) == saved.logprob(SENTENCE)
        assert (grammar.training, grammar.history) == (saved.training, saved.history)
    assert opened["rules"].n_jobs == 1


def test_trees_open_whole(opened):
    assert opened["viterbi"].leaves() == SENTENCE
    assert opened["viterbi"].logprob() == approx(-38.681130)
    assert str(opened["consensus"]) == "(S (X (X The glorp) sees) Mary)"


def test_what_is_made_from_grammars_opens(opened):
    assert str(opened["parser"].parse_one(SENTENCE)) == "(S (X_1 (X_4 (X_2 The glorp) sees) Mary))"
    assert opened["mixed"].logprob(SENTENCE) == approx(-18.165079)
    assert opened["language model"].score("sees", ["Bob"]) == approx(0.223492, abs=1e-5)
    assert opened["corpus"][1] == ["the", "dog", "sleeps"]
    bayesian, *_, inside_outside = opened["trainers"]
    assert bayesian.train(opened["corpus"]).training["options"]["restarts"] == 2
    assert inside_outside.nonterminals == 2


def test_a_new_pickle_names_one_module(opened):
    del opened["corpus"]
    strings = [value for _, value, _ in pickletools.genops(pickle.dumps(opened))]
    assert {s for s in strings if str(s).startswith("nltk_bgi.")} == {"nltk_bgi._pickles"}


def test_a_users_own_attributes_survive(opened):
    opened["rules"].note, opened["rules"].max_length = "mine", 7
    again = pickle.loads(pickle.dumps(opened["rules"]))
    assert (again.note, again.max_length) == ("mine", 7)


def test_a_pickle_of_the_second_release_opens_whole():
    opened = pickle.loads((MODELS / "v2.pickle").read_bytes())
    assert opened["rules"].productions() == load(MODELS / "v2-spelling.bgi").productions()
    scores = [opened[kind].logprob(SENTENCE) for kind in ("rules", "ngram", "mixed")]
    assert scores == approx([-47.081710, -20.954922, -20.954909], abs=1e-4)
    assert opened["viterbi"].logprob() == approx(-52.440947)
    assert opened["consensus"] == opened["rules"].parser("consensus").parse_one(SENTENCE)
    assert opened["parser"].parse_one(SENTENCE).pos()[1] == ("glorp", "C_9")
    assert opened["language model"].score("sees", ["bob"]) == approx(0.187133, abs=1e-5)
    assert opened["corpus"][1][:2] == ["a", "dog"]
    assert opened["trainer"].train(opened["corpus"]).training["options"]["restarts"] == 2
    assert opened["report"].rows[0]["entropy"] == approx(3.294205)
    assert "3.294" in str(opened["report"])


@pytest.fixture(params=["released", "pickled again"])
def third(request):
    """One of every kind that release 0.3 could pickle."""
    released = pickle.loads((MODELS / "v3.pickle").read_bytes())
    return released if request.param == "released" else pickle.loads(pickle.dumps(released))


def test_models_of_the_third_release_keep_their_scores(third):
    tokens = ["the", "glorp", "sees", "Mary"]
    scores = [
        third[kind].logprob(tokens) for kind in ("rules", "ngram", "taught", "blend", "mixed")
    ]
    assert scores == approx([-28.338061, -20.500752, -13.703981, -22.076995, -22.231140], abs=1e-4)
    assert third["blend"].logprob(tokens, spelling=True) == approx(-48.110776, abs=1e-4)
    next_word = [model.score("sees", ["Bob"]) for model in third["language models"]]
    assert next_word == approx([0.226813, 0.244580, 0.231655], abs=1e-5)


def test_parsers_and_trees_of_the_third_release_open_whole(third):
    tokens = ["the", "glorp", "sees", "Mary"]
    assert third["viterbi"].logprob() == approx(-29.034601)
    assert str(third["parser"].parse_one(tokens)) == str(third["viterbi"])
    assert str(third["consensus"]) == "(S (X the glorp) (X_4 sees Mary))"
    assert third["ensemble"].parse_one(tokens)[1].label() == "sees-the-X"
    for tree in third["taught tree"], third["draft"], third["taught parser"].parse_one(tokens):
        assert str(tree) == "(S (NP (D the) (N glorp)) (VP (V sees) (NP (Name Mary))))"
    assert third["taught tree"].confidence == approx(1)
    assert third["tagger"].tag(tokens)[1] == ("glorp", "N")


def test_corpora_trainers_and_reports_of_the_third_release_open_whole(third):
    assert third["corpus"][1][:2] == ["a", "dog"]
    assert str(third["trees"][0]) == "(S (NP (D a) (N cat)) (VP (V talks)))"
    bayesian, *_, ngram, treebank = third["trainers"]
    assert (bayesian.restarts, ngram.train(third["corpus"]).training["order"]) == (2, 2)
    assert treebank.base.productions() == third["rules"].productions()
    assert third["report"].rows[0]["entropy"] == approx(3.166604)
    assert "3.167" in str(third["report"])
    assert [type(error) for error in third["errors"]] == [InputError, InputWarning]


def test_every_moved_class_is_found():
    for module, classes in MOVED.items():
        for name in classes:
            assert isinstance(pickle.loads(f"cnltk_bgi.{module}\n{name}\n.".encode()), type)


def test_a_pickle_opens_before_anything_is_imported():
    program = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb'))))"
    path = Path(__file__).parents[1] / "models" / "v1.pickle"
    assert int(subprocess.check_output([sys.executable, "-c", program, path])) > 1


def test_a_pickle_of_the_fourth_release_opens_whole():
    opened = pickle.loads((MODELS / "v4.pickle").read_bytes())
    sentence = opened["sentences"][0]
    assert (sentence.id, sentence[0], sentence[0].gloss) == ("tav.051", "oru", "elder")
    assert opened["tree"].confidence == approx(0.969931)
    assert opened["graph"].confidence == approx(0.761819)
    assert opened["first pass"].moves[0]["after"][1].leaves() == ["talks", "slowly"]
    assert opened["scores"]["labelled_f1"] == 100
    assert len(opened["domain"].train) == 2
    assert opened["trainer"].size_weight == 0.5
