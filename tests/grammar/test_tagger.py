"""The tagger, of the user's tags or of word classes."""

import pickle

import pytest
from nltk.tag import TaggerI

from nltk_bgi import InducedPCFG, InputError, NgramTrainer


def test_a_taught_grammar_gives_the_users_tags(taught, mine):
    tagger = pickle.loads(pickle.dumps(taught.tagger()))
    assert isinstance(tagger, TaggerI)
    assert tagger.accuracy([tree.pos() for tree in mine]) == 1
    assert tagger.tag(["the", "glorp", "sleeps"])[1] == ("glorp", "N")
    assert tagger.tag_sents([[], ["Bob", "talks"]]) == [[], [("Bob", "Name"), ("talks", "V")]]


def test_other_grammars_give_their_classes(lexical, sketched):
    tokens = ["the", "zuzuton", "zuzuizes", "a", "zizoton", "."]
    assert all(tag.startswith("C_") for _, tag in lexical.tagger().tag(tokens)[1:3])
    tags = [tag for _, tag in sketched.tagger().tag(tokens)]
    assert {*tags} <= {str(rule.lhs()) for rule in sketched.productions()}
    assert tags[1].endswith("ton") and tags[2].endswith("izes")


def test_a_sentence_with_no_parse_is_tagged_word_by_word():
    grammar = InducedPCFG.fromstring("S -> N 'naps' [1.0]\nN -> 'Bob' [1.0]")
    tagged = grammar.tagger().tag(["naps", "Bob", "glorp"])
    assert tagged == [("naps", "NAPS"), ("Bob", "N"), ("glorp", "GLORP")]


def test_what_cannot_be_tagged_is_refused(taught, train):
    with pytest.raises(InputError, match="n-gram has no word classes"):
        NgramTrainer(order=1).train(train[:20]).tagger()
    with pytest.raises(InputError, match="split it first"):
        taught.tagger().tag("Bob talks")
