"""Grammars taught with tags and glosses."""

import pickle

import pytest
from nltk import Tree

from nltk_bgi import InputError, InputWarning, TreebankTrainer, load
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.grammar.tree_building.printable import bracketed


def plain(sentences):
    return [[*map(str, tokens)] for tokens in sentences]


def parsed(grammar, tokens):
    return bracketed(grammar.parser().parse_one(tokens))


@pytest.fixture
def teach(glossed_base, glossed_trees):
    def taught_with(text, trees=glossed_trees, annotations=True):
        return TreebankTrainer(base=glossed_base, annotations=annotations).train(trees, text=text)

    return taught_with


NEW_WORDS = [("zib", "adj"), ("zob", "n"), ("zub", "v"), (".", "punct")]
NEW_TREE = "(S (NP (adj zib) (n zob)) (VP (v zub)) (punct .))"


def test_new_words_are_parsed_by_their_tags(of_glosses):
    tree = of_glosses.parser().parse_one(NEW_WORDS)
    assert tree.pos() == NEW_WORDS == of_glosses.tagger().tag(NEW_WORDS)
    assert "(NP (adj zib) (n zob))" in bracketed(tree)


def test_a_gloss_alone_tells_a_new_words_tag(of_glosses):
    def tag_by(gloss):
        return of_glosses.tagger().tag(["mira", Token("zob", gloss=gloss), "rakat", "."])[1][1]

    assert (tag_by("otter-PL-ACC"), tag_by("quietly")) == ("n", "adv")


def test_what_the_annotation_taught_helps_plain_words(of_glosses, teach, glossed):
    def n_right(grammar):
        tagged = grammar.tagger().tag_sents(plain(glossed))
        words = (word for tokens in glossed for word in tokens)
        tags = (tag for pairs in tagged for _, tag in pairs)
        return sum(word.tag == tag for word, tag in zip(words, tags, strict=True))

    assert n_right(of_glosses) > n_right(teach(plain(glossed), annotations=False))


def test_without_the_option_annotation_changes_nothing(teach, glossed):
    text = glossed[:60]
    assert str(teach(text, annotations=False)) == str(teach(plain(text), annotations=False))


def test_a_tag_or_gloss_that_was_never_seen_rules_out_nothing(of_glosses):
    tokens = [Token("zob", tag="ideo", gloss="XYZ", features={"New": "Yes"}), "rakat", "."]
    assert of_glosses.parser().parse_one(tokens).pos()[0] == ("zob", "ideo")


def test_a_text_that_is_annotated_in_part(teach, glossed):
    grammar = teach([*plain(glossed[:100]), *glossed[100:200]])
    assert grammar.parser().parse_one(NEW_WORDS).pos() == NEW_WORDS


def test_another_tag_set_is_only_evidence(teach, glossed):
    text = [[(word, f"<{word.tag}>") for word in tokens] for tokens in glossed]
    tagged = [(word, f"<{tag}>") for word, tag in NEW_WORDS[:3]] + [(".", "<None>")]
    assert teach(text).parser().parse_one(tagged).pos() == NEW_WORDS


def test_trees_that_the_text_lacks_are_named(teach, glossed, glossed_trees):
    with pytest.warns(InputWarning, match="1 of the 11 trees, from tree 11 on, match no sentence"):
        teach(glossed[:100], [*glossed_trees, Tree.fromstring(NEW_TREE)])


def test_text_with_no_annotation_is_refused(teach, glossed, glossed_trees):
    with pytest.raises(InputError, match="no word of the text has a tag"):
        teach(plain(glossed[:40]))


def test_it_is_saved_and_pickled_whole(of_glosses, glossed, tmp_path):
    of_glosses.save(tmp_path / "m.bgi")
    trees = [parsed(of_glosses, tokens) for tokens in glossed[20:40]]
    for again in load(tmp_path / "m.bgi"), pickle.loads(pickle.dumps(of_glosses)):
        assert [parsed(again, tokens) for tokens in glossed[20:40]] == trees
    with pytest.warns(InputWarning, match="lacks what it learnt of annotation"):
        of_glosses.save(tmp_path / "m.pcfg")


def test_the_commands_use_annotation_unless_told_not_to(cli, of_glosses, taught, written):
    of_glosses.save("m.bgi")
    path = written("mira/v rakat/n ./punct\n")
    assert cli("tag", "m.bgi", path).out == "mira/v rakat/n ./punct\n"
    assert cli("tag", "m.bgi", path, "--no-annotations").out == "mira/n rakat/v ./punct\n"
    assert "(n mira)" in cli("parse", "m.bgi", path, "--no-annotations").out
    taught.save("words.bgi")
    said = cli("parse", "words.bgi", written("Bob/V talks/N slowly/N\n"))
    assert "(Name Bob)" in said.out and "has tags, which went unused" in said.err


@pytest.mark.parametrize("tag_in_text", [None, "<x>"])
def test_only_the_trees_own_tags_are_kept_if_the_text_had_none_of_them(tag_in_text, teach, glossed):
    text = [[Token(word, tag_in_text, gloss=word.gloss) for word in one] for one in glossed[:150]]
    tagged = [("mira", "v"), ("rakat", "VERB"), (".", None)]
    assert teach(text).tagger().tag(tagged) == [("mira", "v"), ("rakat", "v"), (".", "punct")]
