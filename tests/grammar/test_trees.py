"""Drawings."""

from xml.etree import ElementTree

import pytest
from nltk import Tree

from nltk_bgi import InducedPCFG
from nltk_bgi.grammar.tree_building.printable import drawing, stacked_svg

GRAMMAR = "S -> S 'and' S [.2] | 'Bob' VP [.4] | VP 'Ann' [.4]\nVP -> 'talks' [.5] | 'naps' [.5]"
WORDS = ["Bob", "talks", "and", "naps", "Ann"]


def left_to_right(text):
    return sorted(WORDS, key=lambda word: max(line.find(word) for line in text.split("\n")))


@pytest.mark.parametrize("decode", ["viterbi", "consensus"])
def test_drawings_keep_the_words_in_order(decode, capsys):
    tree = InducedPCFG.fromstring(GRAMMAR).parser(decode).parse_one(WORDS)
    assert left_to_right(drawing(tree)) == WORDS
    tree.pretty_print(unicodelines=True)
    assert left_to_right(capsys.readouterr().out) == WORDS


def test_a_subtree_can_still_be_highlighted(capsys):
    tree = InducedPCFG.fromstring(GRAMMAR).parser().parse_one(WORDS)
    tree.pretty_print(highlight=[tree[0, 1]], ansi=True)
    assert capsys.readouterr().out.count("[34;1m") == 1


@pytest.mark.parametrize("mark", ["\uffff", "\ufffe", "\x01", "\ud800"], ids=ascii)
def test_what_xml_cannot_hold_is_replaced_in_a_picture(mark):
    picture = stacked_svg([Tree("S" + mark, ["a" + mark])])
    assert set(ElementTree.fromstring(picture).itertext()) == {"S\ufffd", "a\ufffd"}


def test_a_long_label_is_drawn_whole(capsys):
    label, word = "president/number/chairman", "internationalisation"
    tree = InducedPCFG.fromstring(f"S -> {label} 'x' [1]\n{label} -> '{word}' [1]").parser()
    tree = tree.parse_one([word, "x"])
    tree.pretty_print()
    for text in drawing(tree), capsys.readouterr().out:
        assert {label, word} <= set(text.split())


def test_wide_characters_take_two_columns():
    narrow, wide = (
        drawing(Tree("S", [Tree("A", [word]), Tree("B", ["x"])])) for word in ("abcdef", "言い張")
    )
    assert wide.replace("言い張", "abcdef") == narrow
