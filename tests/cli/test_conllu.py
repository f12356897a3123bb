"""The commands, with a model of dependencies."""

import json
import re
import subprocess
import sys

import pytest

from nltk_bgi import TreebankTrainer, read_corpus
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.dependencies import Dependencies, dependencies_of, graph_of

UNPARSED = """# sent_id = a-1
# note = kept
# text = thedog sees Mary
1-2\tthedog\t_\t_\t_\t_\t_\t_\t_\t_
1\tthe\tthe\t_\tDT\tDefinite=Def\t_\t_\t_\tGloss=DEF
2\tdog\tdog\t_\t_\t_\t_\t_\t_\t_
3\tsees\tsee\t_\t_\t_\t_\t_\t_\tNote=x
4\tMary\t_\tX\t_\t_\t_\t_\t_\t_

"""


@pytest.fixture
def run(cli, of_arcs):
    of_arcs.save("m.bgi")
    return lambda command, *arguments, **options: cli(command, "m.bgi", *arguments, **options)


def columns(text, *numbers):
    rows = [line.split("\t") for line in text.split("\n") if line.split("\t")[0].isdecimal()]
    return [" ".join(row[number] for number in numbers) for row in rows]


def test_all_that_was_not_predicted_comes_back(run, written):
    output = run("parse", written(UNPARSED, "a.conllu")).out
    assert columns(output, 3, 6, 7) == ["DET 2 det", "NOUN 3 nsubj", "VERB 0 root", "X 3 obj"]
    kept = 0, 1, 2, 4, 5, 8, 9
    assert columns(output, *kept) == columns(UNPARSED, *kept)
    assert output.split("\n")[:4] == UNPARSED.split("\n")[:4]


def test_the_validator_of_universal_dependencies_passes(run, written, tavrin, tmp_path):
    records = "\n\n".join((tavrin / "texts.txt").read_text(encoding="utf-8").split("\n\n")[:8])
    inputs = UNPARSED, "the dog sees Mary .\n\nBob ( | ) talks\nthe dog sees Mary .\n", records
    outputs = [run("parse", written(text), "--confidence").out for text in inputs]
    assert "# text_en = Sona will sing in the village." in outputs[2]
    assert "Gloss=village-LOC|MSeg=mako-di" in outputs[2]
    validator = "import sys; from udtools.cli import main; sys.exit(main())"
    path = written("".join(outputs), "all.conllu")
    command = [sys.executable, "-c", validator, "--lang", "ud", "--level", "2", path]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, "PASSED" in result.stderr) == (0, True), result.stderr


def test_the_users_trees_come_back_as_they_were(run, written, english):
    mine = (english / "trees.conllu").read_text(encoding="utf-8").split("\n\n")[1] + "\n\n"
    mine = mine.replace("obj\t_\t_", "odd\t_\tNote=mine").replace("id = 2", "id = mine")
    text = written("Bob talks\nthe cat sees Bob\nthe cat sees Bob\n")
    _, first, second, _ = run("parse", text, "--trees", written(mine, "mine.conllu")).out.split(
        "\n\n"
    )
    assert f"{first}\n\n" == mine
    assert columns(second, 6, 7) == columns(mine, 6, 7) and "sent_id = 3" in second


def test_an_unfinished_tree_is_completed_and_a_finished_one_parsed_afresh(run, written):
    begun = UNPARSED.replace("X\t_\t_\t_\t_", "X\t_\t_\t2\tappos")
    completed = run("parse", written(begun, "a.conllu")).out
    assert columns(completed, 6, 7)[3] == "2 appos"
    for arguments in [written(begun, "a.conllu"), "--afresh"], [written(completed, "b.conllu")]:
        printed = run("parse", *arguments)
        assert columns(printed.out, 6, 7)[3] == "3 obj" and "replace those of 1" in printed.err


def test_two_rounds_of_the_loop(cli, induced, written, train, english):
    induced.save("base.bgi")
    text = written("\n".join(map(" ".join, train[:80])))
    first = cli("suggest", "base.bgi", text, "--dependencies", "-n", 2).out
    assert set(columns(first, 6, 7)) == {"_ _"} and first.count("# text") == 2
    mine = written((english / "trees.conllu").read_text(encoding="utf-8"), "mine.conllu")
    cli("induce", text, "--base", "base.bgi", "--trees", mine, "--dependencies", "-o", "m.bgi")
    second = cli("suggest", "m.bgi", text, "--trees", mine, "-n", 2).out
    mine.write_text(mine.read_text(encoding="utf-8") + second, encoding="utf-8")
    assert len(read_corpus(mine, dependencies=True)) == 12
    third = cli("suggest", "m.bgi", text, "--trees", mine, "-n", 2).out
    assert columns(third, 1) != columns(second, 1)
    assert "Arborator" in cli("suggest", "m.bgi", text, "--html", "a.html", status=2).err


def test_evaluate_draw_and_show(run, written, english):
    scores = json.loads(run("evaluate", english / "trees.conllu", "--json").out)
    assert scores["uas"] >= scores["las"] > 90
    assert "By relation" in run("evaluate", english / "trees.conllu").out
    text = written("the dog sees Mary\n")
    assert "└── Mary  PROPN  obj" in run("parse", text, "--draw").out
    listing = run("show", "--corpus", text).out
    assert "obj: before its head in 0% of 1\n  after        1  [sees] Mary" in listing
    assert "--n-best" in run("parse", text, "--n-best", 2, status=2).err


GLOSSED = """# sent_id = 1
# text = Bob talks
# text_en = A translation
1\tBob\tbob\tPROPN\t_\t_\t2\tnsubj\t_\tGloss=Robert
2\ttalks\ttalk\tVERB\t_\t_\t0\troot\t_\t_

"""


def test_the_users_record_outranks_an_id_that_we_made_and_a_plain_copy(run, written):
    arguments = written("Mary sleeps\nBob talks\n"), "--trees", written(GLOSSED, "mine.conllu")
    output = run("parse", *arguments).out
    assert output.startswith("# sent_id = 1-2\n") and output.endswith(GLOSSED)
    assert "A translation" in run("parse", *arguments, "--latex").out


def test_the_users_record_keeps_all_but_an_id_that_the_corpus_uses(run, written):
    corpus = UNPARSED.replace("a-1", "1") + GLOSSED.replace("id = 1", "id = b").replace("bob", "_")
    output = run("parse", written(corpus, "a.conllu"), "--trees", written(GLOSSED, "b.conllu")).out
    assert output.endswith(GLOSSED.replace("id = 1", "id = b"))


def test_a_relation_without_a_head_is_kept(run, written):
    begun = UNPARSED.replace("X\t_\t_\t_\t_", "X\t_\t_\t_\tappos")
    assert columns(run("parse", written(begun, "a.conllu")).out, 6, 7)[3] == "3 appos"


BARE = "1\tBob\t_\t_\t_\t_\t2\tnsubj\t_\t_\n2\ttalks\t_\t_\t_\t_\t0\troot\t_\t_\n\n"


def test_a_bare_tree_of_the_users_loses_nothing_of_the_corpus(run, written):
    corpus = written(GLOSSED.replace("nsubj", "odd"), "a.conllu")
    assert run("parse", corpus, "--trees", written(BARE, "b.conllu")).out == GLOSSED


def test_trees_of_the_same_words_go_by_their_ids(run, written):
    other = GLOSSED.replace("id = 1", "id = 2").replace("nsubj", "odd")
    mine = written(other + GLOSSED, "b.conllu")
    assert (
        run("parse", written(GLOSSED + other, "a.conllu"), "--trees", mine).out == GLOSSED + other
    )


def test_a_tree_with_two_roots_gets_a_warning(run, written):
    mine = written(BARE.replace("2\tnsubj", "0\troot"), "b.conllu")
    assert (
        "b.conllu:1: 1 of your trees have several roots" in run("parse", mine, "--trees", mine).err
    )


def test_xpos_is_not_taken_for_upos():
    graph = graph_of(Dependencies([Token("the", xpos="DT")], [None], [None], [None]))
    assert graph.nodes[1]["tag"] == "DT" and dependencies_of(graph).tags == [None]


def test_a_sentence_whose_heads_are_all_0_is_no_tree(written):
    path = written(GLOSSED + BARE.replace("2\tnsubj", "0\t_").replace("root", "_"), "a.conllu")
    graphs = read_corpus(path, dependencies=True)
    assert [dependencies_of(graph).has_heads for graph in graphs] == [True, False]


def test_comments_that_we_add_follow_those_that_open_a_document(run, written):
    text = UNPARSED.replace("# text = thedog sees Mary\n", "")
    output = run("parse", written(f"# newdoc id = a\n{text}", "a.conllu")).out
    names = [line.split()[1] for line in output.split("\n") if line.startswith("#")]
    assert names == ["newdoc", "sent_id", "text", "note"]


def test_trees_with_only_xpos_give_valid_upos_and_drafts_like_them(cli, induced, english, written):
    trees = (english / "trees.conllu").read_text(encoding="utf-8")
    in_xpos = re.sub(r"\t([A-Z]+)\t_", lambda tag: f"\t_\t{tag[1].lower()}", trees)
    graphs = read_corpus(written(in_xpos, "mine.conllu"), dependencies=True)
    TreebankTrainer(base=induced).train(graphs).save("m.bgi")
    text = written("1\tBob\t_\t_\tpropn\t_\t_\t_\t_\t_\n2\tsees" + "\t_" * 8 + "\n", "a.conllu")
    assert columns(cli("parse", "m.bgi", text).out, 3, 4) == ["X propn", "X verb"]
    assert columns(cli("suggest", "m.bgi", text).out, 3, 4) == ["_ propn", "_ verb"]
    assert "sees  verb" in cli("parse", "m.bgi", text, "--draw").out
