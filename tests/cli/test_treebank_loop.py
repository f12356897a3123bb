"""The commands that go from text and a few trees to a parser, a tagger and more trees."""

import json

import pytest

TREE = "(S (NP (Name Mary)) (VP (V likes) (NP (D a) (N park))))\n"


@pytest.fixture
def files(taught, induced, train, english, written, tmp_path):
    taught.save(tmp_path / "taught.bgi")
    induced.save(tmp_path / "base.bgi")
    written("sentence\n" + "\n".join(map(" ".join, train[:150])), "text.csv")
    written("\n".join(map(" ".join, train[:150])), "text.txt")
    written("Mary likes a park\n", "one.txt")
    written((english / "trees.mrg").read_text(), "mine.mrg")


pytestmark = pytest.mark.usefixtures("files")


@pytest.mark.parametrize("corpus", [["text.csv", "--column", "sentence"], ["mine.mrg"], []])
def test_inducing_with_trees(cli, corpus):
    cli("induce", *corpus, "--trees", "mine.mrg", "--base", "base.bgi", "-o", "m.bgi")
    assert cli("parse", "m.bgi", "one.txt").out == TREE
    assert json.loads(cli("evaluate", "m.bgi", "mine.mrg", "--json").out)["tag_accuracy"] > 90


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["text.txt", "--base", "base.bgi"], "add --trees FILE"),
        (["text.txt", "--trees", "mine.mrg", "-n", 4], "-n means nothing to --trees"),
        (["text.txt", "--trees", "mine.mrg", "--method", "paper"], "drop --method"),
        (["text.txt", "--trees", "one.txt"], "give trees"),
        ([], "Missing argument 'CORPUS'"),
    ],
)
def test_options_that_do_not_fit(cli, arguments, message):
    assert message in cli("induce", *arguments, "-o", "m.bgi", status=2).err


def test_every_view_has_the_users_labels(cli, tmp_path):
    assert cli("parse", "taught.bgi", "one.txt", "--n-best", 2).out.startswith(TREE + "(S ")
    assert cli("parse", "taught.bgi", "one.txt", "--decode", "viterbi").out == TREE
    assert "STUDENT" in cli("parse", "taught.bgi", "one.txt", "--helpers").out
    assert "Name" in cli("parse", "taught.bgi", "one.txt", "--draw", "--svg", "t.svg").out
    assert ">Name<" in (tmp_path / "t.svg").read_text()
    cli("sketch", "taught.bgi", "text.txt", "-o", "sketch.bgi")
    for arguments in ["taught.bgi"], ["taught.bgi", "--corpus", "text.txt"], ["sketch.bgi"]:
        listed = " ".join(cli("show", *arguments).out.split())
        assert "% NP -> D N the dog | " in listed and "such as the a" in listed
    cli("show", "taught.bgi", "--html", "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "NP -&gt; D N" in page and "NP_1" not in page


def test_tagging_keeps_the_lines(cli, written):
    written("Bob talks\n\nthe dog sleeps\n")
    tagged = "Bob/Name talks/V\n\nthe/D dog/N sleeps/V\n"
    assert cli("tag", "taught.bgi", "corpus.txt", "--format", "text").out == tagged


def test_suggesting(cli, written, tmp_path):
    first = cli("suggest", "base.bgi", "text.txt", "-n", 3).out
    assert [line[:4] for line in first.splitlines()] == ["(?1 "] * 3
    written(first + "(S (NP-SBJ (Name Bob)) (VP (V talks) (-NONE- *)))\n", "done.mrg")
    arguments = "-n", 3, "--trees", "done.mrg", "--html", "c.html"
    second = cli("suggest", "base.bgi", "text.txt", *arguments).out
    words = [{w for w in line.split() if w[0] != "("} for line in (first + second).splitlines()]
    assert len({*map(frozenset, words)}) == 6
    assert "(NP-SBJ (Name Bob)) (VP (V talks) (-NONE- *))" in (tmp_path / "c.html").read_text()


@pytest.mark.parametrize("model", ["taught.bgi", "sketch.bgi"])
def test_show_counts_what_parse_gives(cli, written, train, model):
    cli("sketch", "taught.bgi", "text.txt", "-o", "sketch.bgi")
    long = " and ".join(map(" ".join, train[:9]))
    assert len(long.split()) > 40
    corpus = written("\n".join([long, *map(" ".join, train[200:230])]))
    phrases = cli("parse", model, corpus).out.count("(NP ")
    assert f"\nNP: {phrases} phrases\n" in cli("show", model, "--corpus", corpus).out


def test_show_lists_a_rule_once_where_a_label_is_a_tag_and_a_phrase(cli, written):
    written("(S (N (D a) (N dog)) (V naps))\n(S (N Bob) (V naps))\n" * 3, "mine.mrg")
    cli("induce", "--trees", "mine.mrg", "--base", "base.bgi", "-o", "m.bgi")
    for options in [], ["--corpus", "mine.mrg"]:
        rules = [line.split() for line in cli("show", "m.bgi", *options).out.split("\n")]
        assert [rule[:2] for rule in rules if rule[2:6] == ["S", "->", "N", "V"]] == [["6", "100%"]]
