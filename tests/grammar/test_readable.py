"""Labels for a person to read."""

import pickle
import re

import pytest
from nltk import Tree

from nltk_bgi import InducedPCFG, NgramTrainer
from nltk_bgi.corpus.treebank import spans
from nltk_bgi.grammar.tree_building.printable import bracketed

NUMBERED = InducedPCFG.fromstring("""
S -> X_1 VP '.' [1.0]
X_1 -> C_1 C_2 [1.0]
VP -> 'naps' X_2 [1.0]
X_2 -> 'in' X_1 [1.0]
C_1 -> 'the' [0.6] | 'a' [0.3] | 'The' [0.099] | 'yon' [0.001]
C_2 -> '7' [0.3] | '8.5' [0.3] | 'dog' [0.4]
""")


@pytest.mark.parametrize("decode", ["viterbi", "consensus"])
def test_numbered_labels_are_named_and_others_are_kept(decode):
    parser = pickle.loads(pickle.dumps(NUMBERED.parser(decode, readable=True)))
    assert bracketed(parser.parse_one(["a", "dog", "naps", "in", "the", "7", "."])) == (
        "(S (the-dog (the/a a) (NUMBER/dog dog)) "
        "(VP (NAPS naps) (in-the-X (IN in) (the-dog (the/a the) (NUMBER/dog 7)))) (STOP .))"
    )


@pytest.mark.parametrize("model", ["lexical", "induced"])
def test_the_phrases_stay_and_each_word_has_a_node(model, wordy, unseen, request):
    grammar = request.getfixturevalue(model)
    plain, readable = (grammar.parser("consensus", readable=flag) for flag in (False, True))
    for tokens in [["Bob"], *(wordy[900:910] if model == "lexical" else unseen[:10])]:
        tree = readable.parse_one(tokens)
        assert spans(tree) == spans(plain.parse_one(tokens))
        assert [node[0] for node in tree.subtrees(lambda node: node.height() == 2)] == tokens
        assert not re.search(r"\([A-Z]_\d", bracketed(tree))


def test_given_tags_are_kept_as_they_are():
    pairs = [(word, "C_1") for word in ["a", "dog", "naps", "in", "the", "7", "."]]
    assert NUMBERED.parser(readable=True).parse_one(pairs).pos() == pairs


def test_the_command_takes_any_grammar(cli, written):
    NgramTrainer(order=2).train([["a", "b"], ["b", "!"]]).save("m.bgi")
    corpus = written("a b\n")
    tree = Tree.fromstring(cli("parse", "m.bgi", corpus, "--readable").out)
    assert tree.leaves() == ["a", "b"] and tree.pos()[0] == ("a", "A")
    assert "drop one" in cli("parse", "m.bgi", corpus, "--readable", "--helpers", status=2).err
