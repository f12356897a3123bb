"""The page of a taught grammar, and what every grammar's page lets a reader do."""

import html
import json
import re
from collections import Counter

import pytest
from nltk import Tree

from nltk_bgi import InducedPCFG, TreebankTrainer
from nltk_bgi.display.estimate import methods_paragraph
from nltk_bgi.display.grammar_page.document import page_of
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.tree_building.printable import bracketed, svg

pytest_plugins = ["page_fixtures"]


def data_of(page):
    return json.loads(re.search('id="lexicon">(.*?)</script>', page)[1])


def rows_of(page):
    """Each row's name, with its two figures."""
    rows = re.findall(r'<span class="name">(.*?)</span><i>(.*?)</i><i>(.*?)</i>', page)
    return {html.unescape(re.sub("<[^>]*>", "", name)): figures for name, *figures in rows}


def tree_of(sentence):
    def built(node):
        is_word = isinstance(node, int)
        return sentence["words"][node] if is_word else Tree(node[0], map(built, node[1:]))

    return bracketed(built(sentence["tree"]))


def rules_in(lines):
    productions = (rule for line in lines for rule in Tree.fromstring(line).productions())
    return Counter(str(rule).replace("->", "→") for rule in productions if rule.is_nonlexical())


@pytest.fixture
def page(cli, tmp_path):
    def written_for(grammar, *arguments):
        grammar.save("m.bgi")
        cli("show", "m.bgi", "--html", "m.html", *arguments)
        return (tmp_path / "m.html").read_text(encoding="utf-8")

    return written_for


@pytest.fixture
def tavrin_page(page, of_glosses, tavrin):
    return page(of_glosses, "--corpus", tavrin / "texts.txt", "--trees", tavrin / "trees.mrg")


def test_every_count_and_tree_is_what_parse_gives(tavrin_page, cli, tavrin):
    mine = (tavrin / "trees.mrg").read_text(encoding="utf-8").splitlines()
    parsed = cli("parse", "m.bgi", tavrin / "texts.txt", "--trees", tavrin / "trees.mrg").out
    assert Counter(map(tree_of, data_of(tavrin_page)["sentences"])) == Counter(parsed.splitlines())
    users, parsers = (
        rules_in(mine),
        rules_in(line for line in parsed.splitlines() if line not in mine),
    )
    rules = {name: figures for name, figures in rows_of(tavrin_page).items() if "→" in name}
    assert rules == {rule: [f"{users[rule]:,}", f"{parsers[rule]:,}"] for rule in users | parsers}
    n_pairs = sum(n for rule, n in users.items() if re.match("VP →.* NP.* v", rule))
    assert f"<i>100% ({n_pairs} of {n_pairs})</i>" in tavrin_page


def test_it_has_a_paragraph_for_a_methods_section(tavrin_page, of_glosses):
    methods = re.search('id="methods">(.*?)</p>', tavrin_page)[1]
    assert "10 phrase-structure trees" in methods and "with their annotation" in methods
    assert f"labelled F1 {of_glosses.training['estimate']['labelled_f1']:.0f} (" in methods


def test_it_has_only_the_users_labels(page, induced, train, written):
    trees = [Tree.fromstring("(S (N' the dog) (VP sees (N' a cat)))")]
    grammar = TreebankTrainer(base=induced).train(trees, text=train[:60])
    corpus = written("\n".join(map(" ".join, train[:20])))
    for text in page(grammar), page(grammar, "--corpus", corpus):
        body = html.unescape(text[text.index("<body>") : text.index("<script")])
        assert "N'" in body and not re.search(r"\bW[0-9]|_[0-9]|_BAR|Sampled|BACKOFF", body)
        assert {word for word, *_ in data_of(text)["words"]} >= {*train[59]}


def test_dependencies_have_their_orders_and_trees(page, of_arcs, english, written):
    text = page(
        of_arcs, "--corpus", written("the dog sees Mary"), "--trees", english / "trees.conllu"
    )
    assert rows_of(text)["VERB → nsubj VERB obj"] == ["4", "1"]
    assert rows_of(text)["nsubj before obj"] == ["100% (6 of 6)", "100% (1 of 1)"]
    assert data_of(text)["sentences"][-1]["arcs"][-1] == ["PROPN", 2, "obj"]


def test_a_rule_opens_to_its_examples_and_then_to_all(tavrin_page, user):
    user.browser.get((user.folder / "m.html").as_uri())
    row = user.all("details[data-matches]")[0]
    n_matches = sum(int(figure.text) for figure in row.find_elements("css selector", ".row > i"))
    user.click("details[data-matches] .row > i")
    user.click("figure summary")
    assert user.texts("figure summary")[0] == "Your tree" and user.all("figure .tree .gloss")
    assert user.texts("figure .id")[0].startswith("tav.") and user.texts("figure .translation")[0]
    user.click(".examples > button:last-child")
    assert len(user.all("figure")) == n_matches > 3


def test_a_word_leads_to_its_class_and_a_reload_keeps_the_place(lexical, wordy, user):
    path = user.folder / "m.html"
    path.write_text(page_of(compiled_of(lexical), "m", wordy[:100]), encoding="utf-8")
    rare = min(wordy[0] + wordy[1], key=Counter(w for s in wordy for w in s).get)
    user.browser.get(path.as_uri())
    user.all("#word")[0].send_keys(rare)
    user.click("#found a")
    assert user.texts(":target .sought > bdi") == [rare]
    assert "The rules that use it most" in user.texts(":target summary")
    user.click(":target [data-matches] summary")
    user.browser.execute_script("scrollBy(0, 40)")
    top = "return Math.round(document.querySelector('.sought').getBoundingClientRect().top)"
    before = user.browser.execute_script(top)
    user.browser.refresh()
    user.browser.execute_async_script("setTimeout(arguments[0], 200)")
    assert user.browser.execute_script(top) == pytest.approx(before, abs=2)
    assert user.sees("#word") and user.all(".examples figure")


def test_direction_is_the_corpuss(user):
    grammar = InducedPCFG.fromstring(
        "S -> 'הכלב' 'הגדול' 'שלנו' P [1.0]\nP -> 'של' 'Microsoft' '(' '1999' ')' [1.0]"
    )
    sentence = ["הכלב", "הגדול", "שלנו", "של", "Microsoft", "(", "1999", ")"]
    path = user.folder / "m.html"
    path.write_text(page_of(compiled_of(grammar), "m", [sentence]), encoding="utf-8")
    user.browser.get(path.as_uri())
    words = user.all("#s1 .phrases bdi")
    assert [word.rect["x"] for word in words] == sorted((w.rect["x"] for w in words), reverse=True)
    assert words[2].value_of_css_property("direction") == "rtl"  # And so it is mirrored.
    picture = svg(Tree("P", sentence[3:]), right_to_left=True)
    assert picture.index("\u200f)\u200f") < picture.index("Microsoft") < picture.index("של")


def test_a_part_on_both_sides_counts_in_both_orders(page, taught, written):
    mine = written("(S (NP (Name Bob)) (V sees) (NP (Name Mary)) (P .))", "mine.mrg")
    rows = rows_of(page(taught, "--trees", mine))
    assert rows["NP before V"][0] == rows["V before NP"][0] == "50% (1 of 2)"


def test_the_users_tree_is_drawn_as_written_and_counted_by_category(page, taught, written, user):
    mine = written("( (S (NP-SBJ (Name Bob)) (VP (V sees) (NP (-NONE- *T*-1)))) )", "mine.mrg")
    assert rows_of(page(taught, "--trees", mine))["S → NP VP"] == ["1", "0"]
    user.browser.get((user.folder / "m.html").as_uri())
    user.click("details[data-matches] .row > i", "figure summary")
    assert user.texts(".tree b")[:2] == ["S", "NP-SBJ"]
    assert user.texts(".tree bdi") == ["Bob", "sees", "*T*-1"]


def test_a_tree_and_its_sentence_leave_out_the_same_punctuation(page, taught, written):
    mine = written("(S (NP (SYM %) (Name Bob)) (VP (V talks) (PUNCT etc)))", "mine.mrg")
    text = page(taught, "--corpus", written("% Bob talks etc"), "--trees", mine, "--no-punctuation")
    (sentence,) = data_of(text)["sentences"]
    assert sentence["words"] == ["%", "Bob", "talks"]


def test_the_page_cuts_a_table_as_parse_does(page, taught, written):
    table = written("item,sentence\n1,Bob talks. Mary talks.\n2,Bob talks.\n", "a.csv")
    assert len(data_of(page(taught, "--corpus", table, "--format", "prose"))["sentences"]) == 2


def test_an_example_of_a_relation_shows_which_word_is_the_head(page, of_arcs, written, user):
    page(of_arcs, "--corpus", written("Bob talks"))
    user.browser.get((user.folder / "m.html").as_uri())
    user.click("details[data-matches] .name")
    assert user.texts("[open] u") == ["talks", "talks"]


def test_the_methods_count_only_the_sentences_that_self_training_parsed():
    training = {"trees": 50, "sentences": 90_000, "drawn": 9_000}
    assert "self-training, on 9,000 other sentences" in methods_paragraph(training, "1")
    assert "self-training" not in methods_paragraph(training | {"drawn": 0}, "1")
