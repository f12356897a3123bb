"""``parse`` keeps the user's trees, and the brackets that they put in a sentence."""

import pytest
from nltk import Tree

from nltk_bgi.corpus.partial_trees import KnownNames, typed_brackets
from nltk_bgi.grammar.tree_building.printable import bracketed

MINE = "( (S (NP-SBJ-1 (Name Bob)) (VP (V sees) (NP (-NONE- *T*-1)) (Odd -LRB-))) )"
FREE = "(S (NP (D the) (N dog)) (VP (V sees) (NP (D a) (N cat))))"


@pytest.fixture
def parse(cli, taught, written):
    taught.save("m.bgi")
    return lambda text, *flags, **options: cli("parse", "m.bgi", written(text), *flags, **options)


def test_the_users_trees_come_back_as_they_were_written(parse, written):
    mine = written(f"{MINE}\n(S (X not)\n   (Y there))\n", "mine.mrg")
    printed = parse("the dog sees a cat\n\nBob sees (\n", "--trees", mine)
    assert printed.out == f"{FREE}\n\n{MINE}\n"
    assert "1 of the 2 trees, from tree 2 on, are of no sentence" in printed.err
    assert (
        parse("not there", "--trees", mine, "--confidence").out == "1.000\t(S (X not) (Y there))\n"
    )
    assert "NP-SBJ-1" in parse("Bob sees (", "--trees", mine, "--draw").out


def test_two_trees_for_the_same_words_come_in_turn(parse, written):
    mine = written("[S [A Bob] [B talks]]\n[S [C Bob] [D talks]]\n", "mine.txt")
    first, second = "(S (A Bob) (B talks))\n", "(S (C Bob) (D talks))\n"
    assert parse("Bob talks\n" * 3, "--trees", mine).out == first + second + second


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("the [XP dog sees] a cat", "(XP (N dog) (VP (V sees)))"),
        ("[ PP the dog ] sees a cat", "(PP (D the) (N dog))"),
        ("the dog [sees a cat]", "(VP (V sees) (NP (D a) (N cat)))"),
        ("the [V dog] sees a cat", "(V dog)"),
        ("the [NP dog] sees a cat", "(NP (N dog))"),
        ("(S the (XP dog sees) a cat)", "(XP (N dog) (VP (V sees)))"),
        (
            "[TOP the dog sees [XP a cat]]",
            "(TOP (NP (D the) (N dog)) (VP (V sees) (XP (D a) (N cat))))",
        ),
    ],
)
def test_brackets_in_a_sentence_are_kept(text, kept, parse):
    printed = parse(text)
    assert Tree.fromstring(printed.out).leaves() == ["the", "dog", "sees", "a", "cat"]
    assert kept in printed.out and "The brackets in 1 sentence(s) are kept" in printed.err


def test_a_treebank_is_parsed_afresh(parse):
    assert parse(FREE.replace("VP", "XP")).out == f"{FREE}\n"
    assert parse("(S the (XP dog sees) a cat)", "--afresh").out == f"{FREE}\n"


@pytest.mark.parametrize(
    "text", ["a [ b c ] d", "a [sic] b", "( NP is out )", "a [b c", "a (b c) d", "a [...] b"]
)
def test_a_texts_own_brackets_stay_punctuation(text):
    known = KnownNames({"[", "]", "NP"}, {"NP"}, set())
    assert typed_brackets(text.split(), known) == (text.split(), [])


def test_in_python_a_sentence_may_hold_trees(taught):
    given = ["the", Tree("XP", ["dog", "sees"]), "a", "cat"]
    for sentence in given, Tree("?", given):
        trees = [*taught.parser(n_best=5).parse(sentence)]
        assert len(trees) == 5 and all("(XP " in bracketed(tree) for tree in trees)
        assert next(trees[0].subtrees(lambda node: node.label() == "XP")).confidence == 1


def test_confidence_comes_before_each_tree(parse, taught, cli, ideal):
    confidence = taught.parser().parse_one(["the", "dog", "sees", "a", "cat"]).confidence
    assert parse("the dog sees a cat", "--confidence").out == f"{confidence:.3f}\t{FREE}\n"
    assert "--confidence" in parse("a cat", "--confidence", "--decode", "viterbi", status=2).err


@pytest.mark.parametrize(
    "phrase",
    ["[Q the dog]", "[np the dog]", "[NP_i the dog]", "[TopP the dog]", "(NP-SBJ the dog)"],
)
def test_a_typed_label_does_not_become_a_word(phrase, parse):
    label = phrase[1:].split()[0]
    assert f"({label} (D the) (N dog))" in parse(f"a cat sees {phrase}").out
    assert parse(f"a cat sees {phrase}", "--afresh").out == parse("a cat sees the dog").out


def test_phrases_over_single_words_are_no_tags(parse):
    assert parse("[S [VP Mary] [NP talks]]").out == "(S (VP (Name Mary)) (NP (V talks)))\n"


def test_a_parser_that_cannot_keep_brackets_says_so(parse, cli, of_arcs, written):
    of_arcs.save("arcs.bgi")
    assert "keeps no brackets" in parse("[NP the dog] talks", "--decode", "viterbi").err
    assert "keeps no brackets" in cli("parse", "arcs.bgi", written("[NP the dog] talks")).err


def test_a_second_tree_of_one_sentence_is_not_said_to_be_misspelt(parse, written):
    mine = written("(S (A Bob) (B talks))\n(S (C Bob) (D talks))\n", "mine.mrg")
    assert "from tree 2 on, are further trees" in parse("Bob talks", "--trees", mine).err


@pytest.mark.parametrize("flag", ["--draw", "--latex"])
def test_a_root_without_a_label_loses_its_id_but_no_word(flag, parse, written):
    mine = written("( (S (A Bob) (B talks)) (. !))\n( (S (A Bob) (B naps)) (ID tale,2))", "my.mrg")
    output = parse("Bob talks !\nBob naps\n", "--trees", mine, flag).out
    assert "!" in output and "naps" in output and "tale" not in output


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("the [NP dog sees] a cat.", ["--format", "prose"]),
        ("item,sentence\n1,the [NP dog sees] a cat", ["--format", "csv"]),
        ("the [.NP dog sees ] a cat", []),
        ("the [_NP dog sees] a cat", []),
    ],
)
def test_brackets_are_kept_in_prose_tables_and_other_notations(text, flags, parse):
    tree = Tree.fromstring(parse(text, *flags).out)
    assert tree.leaves()[:5] == ["the", "dog", "sees", "a", "cat"]
    assert ("NP", ["dog", "sees"]) in [(node.label(), node.leaves()) for node in tree.subtrees()]


def test_prose_keeps_its_own_square_brackets(parse):
    assert "[" in Tree.fromstring(parse("[the dog] sees a cat.", "--format", "prose").out).leaves()


def test_punctuation_can_be_given_its_tag(parse):
    assert "(Conj ,)" in parse("Bob talks [Conj ,] Mary talks").out


@pytest.mark.parametrize("text", ["Bob sees [NP a cat", "\\ref 1\n\\tx Bob sees [NP a cat]\n"])
def test_a_bracket_that_cannot_be_kept_gets_a_warning(text, parse):
    assert "1 sentence(s) have a labelled bracket that is read as words" in parse(text).err


def test_a_tree_without_punctuation_finds_its_sentence_if_the_grammar_has_none(parse, written):
    mine = "(S (A Bob) (B talks))\n(S (C Bob) (D talks) (P !))\n"
    flags = "--trees", written(mine, "mine.mrg"), "--no-punctuation"
    assert parse("Bob , talks .\nBob talks !\n", *flags).out == mine


def test_a_function_tag_does_not_make_a_phrases_label_a_tag(parse):
    assert "(NP-OBJ (Name Mary))" in parse("Bob sees [NP-OBJ Mary]").out


def test_a_plain_line_among_qtree_brackets_is_not_dropped_in_silence(parse):
    text = "[.S [.NP the old ] dog talks ]\nBob sees Mary\n"
    assert ":2: text outside the trees is passed over" in parse(text).err
    assert len(parse(text, "--format", "text").out.splitlines()) == 2


def test_tag_warns_that_it_keeps_no_brackets(parse, cli, written):
    assert "tag keeps no brackets" in cli("tag", "m.bgi", written("[NP the dog] talks")).err


def test_trees_that_come_back_whole_are_not_said_to_lose_their_traces(parse, written):
    assert "read without" not in parse("Bob sees (", "--trees", written(MINE, "mine.mrg")).err
