"""The correcting page, in a browser."""

import re

import pytest
from nltk import Tree
from nltk.corpus.reader import BracketParseCorpusReader
from page_user import (
    DONE,
    DOWN,
    DOWNLOAD,
    DRAFTS,
    ENTER,
    GIVEN,
    GOLD,
    LEFT,
    REDO,
    RIGHT,
    TAB,
    UNDO,
    UP,
    button,
    offer,
    shift,
    word,
)
from selenium.webdriver import Keys

from nltk_bgi import InputError, TreebankTrainer, read_corpus
from nltk_bgi.display.correcting_page.document import correcting_page
from nltk_bgi.grammar.tree_building.printable import bracketed

pytest_plugins = ["page_fixtures"]


def both_readings(path):
    by_nltk = BracketParseCorpusReader(str(path.parent), path.name).parsed_sents()
    readings = read_corpus(path, trees=True), by_nltk
    return [[bracketed(tree) for tree in trees] for trees in readings]


def test_correcting_by_keyboard_and_training(user, induced):
    user.open(DRAFTS)
    for label in "det", "adj", "np", "noun", "verb", "adp":
        user.press(label, TAB)
    user.press("pp", TAB, "s", ENTER)
    user.press(Keys.HOME, UP, "]", RIGHT, Keys.DELETE, RIGHT, shift(RIGHT), "np", ENTER)
    user.browser.refresh()
    user.press(Keys.END, "name", ENTER, " ", DOWN * 2, ENTER, UP)
    user.press(shift(LEFT * 2 + RIGHT), "vp", ENTER, UNDO, REDO, "[", "[", "{", DONE)
    user.press(Keys.END, " vp", DONE)
    user.browser.refresh()
    assert user.download() == GOLD
    assert both_readings(user.kept) == [GOLD, GOLD]
    trees = read_corpus(user.kept, trees=True)
    parser = TreebankTrainer(base=induced).train(trees).parser()
    assert [bracketed(parser.parse_one(tree.leaves())) for tree in trees] == GOLD


def test_correcting_by_mouse(user):
    user.open(DRAFTS, [GIVEN])
    for label in "DET", "ADJ", "NP", "NOUN", "VERB", "ADP", "PP":
        user.click(offer(label), button("check"))
    user.click(offer("S"), user.phrase(3, 5))
    user.click(button("shrinkLeft"), button("growRight"), user.phrase(0, 2))
    user.drag("[data-edge=end]", word(3, ".tag"))
    user.click(button("undo"), button("redo"), button("undo"), button("growRight"))
    user.drag(word(3), user.phrase(6, 8))
    user.click(button("group"), button("ungroup"), button("undo"), offer("VP"))
    user.browser.refresh()
    user.click(word(7, "bdi"), "summary", *(f"[data-letter={letter}]" for letter in "NAME"))
    user.click(offer("NAME"), button("group"), offer("NP"), button("done"))
    user.click(word(2), button("group"), offer("VP"), button("done"), button("download"))
    assert user.downloaded() == [GIVEN, *GOLD]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ([UP, "]"], "(S (A (t a) (t b) (B (t c) (t d))) (t e))"),
        ([UP, "}"], "(S (A (t a)) (t b) (B (t c) (t d)) (t e))"),
        ([UP, "[", UP, "{", Keys.DELETE], "(S (A (t a) (t b)) (B (t c) (t d)) (t e))"),
        ([RIGHT, shift(RIGHT), "C", ENTER], "(S (t a) (C (t b) (t c)) (t d) (t e))"),
        ([UP, shift(RIGHT), "C", ENTER], "(S (C (A (t a) (t b)) (B (t c) (t d))) (t e))"),
        ([RIGHT, " C", ENTER, "]"], "(S (A (t a) (C (t b) (B (t c) (t d)))) (t e))"),
        ([shift(RIGHT), "C", ENTER], "(S (C (t a) (t b)) (B (t c) (t d)) (t e))"),
        ([UP * 2, " C", ENTER], "(C (S (A (t a) (t b)) (B (t c) (t d)) (t e)))"),
        (["u", shift(ENTER)], "(S (A (u a) (t b)) (B (t c) (t d)) (t e))"),
    ],
)
def test_each_action(user, keys, expected):
    user.open(["(S (A (t a) (t b)) (B (t c) (t d)) (t e))"], tags=["t"])
    user.press(*keys, DONE)
    assert user.download() == [expected]


def test_a_dragged_edge_trims_the_phrase_that_it_enters(user):
    user.open(["(S (A (t a) (t b)) (B (t c) (t d)))"])
    user.press(UP)
    user.drag("[data-edge=end]", user.phrase(2, 4))
    user.press(DONE)
    assert user.download() == ["(S (A (t a) (t b) (t c)) (B (t d)))"]


def test_a_placeholder_is_renamed_in_its_kind_or_alone(user):
    user.open(["(?1 (?1 a) (?2 b) (?2 c) (? ?))", "(?1 (?1 d) (?2 e))"], ["(?1 (?1 f) (?2 g))"])
    assert user.text("#tally") == "4 unnamed"
    user.press("A", TAB, "B", shift(ENTER), DONE)
    assert "Tree 1 keeps 2 unnamed nodes" in user.text("#status")
    user.press(DONE)
    expected = ["(?1 (?1 f) (?2 g))", "(?1 (A a) (B b) (?2 c) (? ?))", "(?1 (A d) (?2 e))"]
    assert user.download() == expected
    assert both_readings(user.kept) == [expected, expected]


def test_a_word_of_no_category_is_tagged_wherever_it_has_no_tag(user):
    user.open(["(? (? The) (? dog))", "(? (? (? the) (? cat)) (N the) (?1 the))"])
    assert "placeholder" in user.text("#status")
    user.press("det", ENTER, UP, "np", DONE, DONE)
    expected = ["(NP (DET The) (? dog))", "(? (? (DET the) (? cat)) (N the) (?1 the))"]
    assert user.download() == expected


def test_the_page_tells_of_labels_that_may_not_be_meant(user):
    user.open(GOLD, [GIVEN], ["NP", "VP", "S"], ["NAME", "VERB"])
    user.press(UP)
    user.click("#everywhere")
    user.press("dp", ENTER)
    assert "NP is now DP in 4 places. The trees from before keep NP." in user.text("#status")
    user.press(DOWN, "art", TAB)
    assert user.text("#status em") == "Nothing here is left unnamed or doubted."
    user.press("vp", ENTER)
    assert "That made VP a tag" in user.text("#status")


def test_doubted_nodes_are_marked_and_visited(user):
    draft = Tree.fromstring(GOLD[1])
    draft[0].confidence, draft[1].confidence, draft[1, 0].confidence = 0.6, 0.59, 0.1
    user.open([draft])
    assert [node.text for node in user.all(".node.doubted")] == ["VP", "VERB"]
    assert user.text(".selected") == "VERB"
    user.press(TAB)
    assert user.text(".selected") == "VP"


def test_tokens_stay_text(user):
    tokens = ["</script>", "(", "&amp;", "<!--", "a\\", "$title", "x y", ":-)", "😀", "\\"]
    draft = Tree("S", [Tree("T", [token]) for token in tokens])
    user.open([draft], [draft], ["</script>"], ["("], title="</title><b>&amp;")
    assert [node.get_property("textContent") for node in user.all(".word text")] == tokens
    assert user.browser.title == user.text("h1") == "</title><b>&amp;"
    user.press(DONE)
    assert user.download() == [bracketed(draft)] * 2
    assert both_readings(user.kept) == [[bracketed(draft)] * 2] * 2


def test_trees_without_tags(user):
    user.open(["(S the dog sees (NP Bob))"], ["(S (NP a cat) talks)"], ["S", "NP"])
    user.press(shift(RIGHT), "np", ENTER, Keys.END, LEFT, "V", DONE)
    user.download()
    expected = ["(S (NP a cat) talks)", "(S (NP the dog) (V sees) (NP Bob))"]
    assert both_readings(user.kept) == [expected, expected]


def test_given_trees_keep_their_function_tags_and_traces(user):
    given = "(S (NP-SBJ-1 (NAME Bob)) (VP (VERB sees) (NP (-NONE- *-1))))"
    with_id = "( (IP (NP (N Bob)) (V talks)) (ID tale,1))"
    user.open([GIVEN], [f"( {given})", with_id])
    assert user.download() == [given, with_id]
    assert user.page_data()["given"][0]["written"] == ["Bob", "sees"]


def test_no_label_breaks_the_file(user):
    user.open([GIVEN])
    for label in "A B", "A)", "(", "-none-":
        user.press(label, ENTER)
        assert user.all("#status.refusal")
        user.press(Keys.ESCAPE)
    user.press(UP, "NP-SBJ", ENTER)
    assert "Training reads NP-SBJ as NP" in user.text("#status")
    user.press("S\\", DONE)
    user.download()
    assert both_readings(user.kept) == [[GIVEN.replace("NP", "S\\")]] * 2


def test_right_to_left(user):
    user.open(["(S (N הילד) (A הקטן) (V קורא) (N NLTK))"])
    lefts = [node.rect["x"] for node in user.all(".word")]
    assert lefts == sorted(lefts, reverse=True)
    user.press(LEFT * 2, " VP", ENTER, "[", Keys.HOME, shift(LEFT), "NP", DONE)
    assert user.download() == ["(S (NP (N הילד) (A הקטן)) (VP (V קורא) (N NLTK)))"]


def test_sixty_words_in_a_narrow_window(user):
    user.resize(360, 700)
    user.open(["".join(f"(VP (TAG word{number}) " for number in range(60)) + ")" * 60])

    def is_in_view(selector, frame="#stage"):
        box, stage = user.find(selector).rect, user.find(frame).rect
        sides = ("x", "width"), ("y", "height")
        return all(0 <= box[low] - stage[low] <= stage[size] - box[size] for low, size in sides)

    user.press(Keys.END)
    assert is_in_view(word(59)) and not is_in_view(word(0))
    assert is_in_view(word(59, "bdi"), "#sentence")
    user.press(Keys.HOME, UP)
    assert is_in_view(".selected") and is_in_view(word(0))
    user.press("=")
    assert is_in_view(word(0)) and is_in_view(word(59))
    assert user.find("html").get_property("scrollWidth") <= 360


@pytest.mark.parametrize("size", [(360, 560), (640, 360), (1000, 400)])
def test_a_small_window_shows_the_selection_and_what_a_label_renames(user, size):
    user.resize(*size)
    user.open(["".join(f"(?1 (?2 word{number}) " for number in range(30)) + ")" * 30])
    for keys, position in ([], 0), ([Keys.END], 29), ([Keys.HOME, UP], 0), (["n"], 0):
        user.press(*keys)
        assert [*filter(user.sees, wanted := [word(position), ".selected", "#alike"])] == wanted
    user.click(word(1, "bdi"))
    assert user.sees(word(1)) and user.sees("#alike")


def test_escape_and_tab_reach_every_button(user):
    user.open(GOLD)
    user.press(UP)
    name_of_focused = (
        "const { id, dataset, tagName } = document.activeElement;"
        "return dataset.action || id || tagName"
    )

    def stops(key, last):
        names = []
        while last not in names:
            assert len(names) < 20
            user.press(key)
            names.append(user.browser.execute_script(name_of_focused))
        return set(names)

    user.press(Keys.ESCAPE)
    assert stops(TAB, "SUMMARY") >= {"everywhere", "group", "ungroup", "growLeft", "check"}
    assert stops(shift(TAB), "download") >= {"done", "reset", "whole", "next"}
    stops(TAB, "ungroup")
    user.press(ENTER)
    assert user.labels().count("NP") == 2
    user.press(TAB)
    assert user.text("#status em") == "Nothing here is left unnamed or doubted."


def test_a_label_with_a_capital_is_taken_as_typed(user):
    user.open([GIVEN])
    user.press(UP)
    for typed, label in ("vP", "vP"), ("vp", "VP"), ("cp", "CP"), ("AgrP", "AgrP"), ("VP", "VP"):
        user.press(typed, ENTER)
        assert user.text(".selected") == label
    user.press("vP", ENTER, UP, "tp", ENTER)
    assert user.labels()[:3] == ["vP", "VP", "TP"]


def test_shift_keeps_a_label_to_its_node(user):
    user.open(GOLD)
    user.press(DONE, UP, "dp", shift(ENTER), UNDO)
    user.click("#everywhere")
    user.press("xp", shift(ENTER), DONE)
    assert user.download() == [GOLD[0], GOLD[1].replace("NP", "XP")]


@pytest.mark.parametrize("label", ["NP", "?1"])
def test_renaming_asks_before_it_changes_done_trees(user, label):
    user.open([f"(S ({label} (T {name})))" for name in "abc"])
    user.press(DONE)

    def labels_after(answer):
        user.press(Keys.HOME, UP)
        if not user.find("#everywhere").is_selected():
            user.click("#everywhere")
        user.press("dp", DONE)
        assert f"{label} would become DP in tree 1," in user.text("#renaming-text")
        user.click(f"#renaming {button(answer)}")
        assert user.text("#progress") == "1 of 3 done"
        labels = []
        for key in Keys.PAGE_UP, Keys.PAGE_DOWN, Keys.PAGE_DOWN:
            user.press(key)
            labels.append(user.labels()[0])
        user.press(Keys.PAGE_UP if answer == "nothing" else UNDO)
        return labels

    assert labels_after("nothing") == [label] * 3
    assert labels_after("renameUnfinished") == [label, "DP", "DP"]
    assert labels_after("renameAll") == ["DP"] * 3


def test_a_double_click_or_a_held_key_acts_once(user):
    user.open([*GOLD, GIVEN, "(S (A (B (T a))))"])
    user.double_click("#done")
    assert user.text("#progress") == "1 of 4 done"
    user.hold("Enter", "Enter", control=True)
    assert user.text("#progress") == "2 of 4 done"
    user.press(Keys.PAGE_DOWN)
    user.hold("ArrowUp", "ArrowUp")
    user.press(DOWN)
    user.hold("Delete", "Delete")
    assert user.labels() == ["B", "S", "T"]


def test_a_typed_label_is_entered_by_whatever_comes_next(user):
    user.open([GIVEN, GOLD[1]])
    ways_on = {
        "A": lambda: user.click(word(1), word(0)),
        "B": lambda: user.click("[data-tree='1']", "#previous"),
        "C": lambda: user.press(Keys.PAGE_DOWN, Keys.PAGE_UP),
        "D": lambda: user.click("#done", "#previous"),
        "E": lambda: user.press(DOWNLOAD),
    }
    for label, go_on in ways_on.items():
        user.press(label)
        go_on()
        assert user.text(".selected") == label
    assert user.downloaded() == [GIVEN.replace("NAME", "E")]
    user.press("F", Keys.ESCAPE, "G")
    user.click(button("group"))
    assert user.download() == [GIVEN.replace("(NAME Mary)", "(G (E Mary))")]


def test_a_refused_label_stops_what_comes_next(user):
    user.open([GIVEN])
    user.press("A B")
    user.click("#done")
    assert user.all("#status.refusal") and user.text("#progress") == "0 of 1 done"
    user.press(Keys.BACKSPACE * 2, DONE)
    assert user.download() == [GIVEN.replace("NAME", "A")]


def test_starting_again_keeps_the_names_of_placeholders(user):
    user.open(["(?1 (?2 a) (?2 b) (?3 c) (?4 d))"])
    user.press("A", TAB, "B", TAB, "C", shift(ENTER), " X", ENTER)
    user.browser.refresh()
    user.click("#reset")
    assert user.labels() == ["?1", "A", "A", "B", "?4"]


def test_the_page_needs_nothing_else():
    page = correcting_page([Tree.fromstring(GIVEN)], [], [], [], "")
    assert not re.search(r"src=|https?:|@import|url\(|\bimport\b", page)


@pytest.mark.parametrize("drafts", [[], [Tree("S", [Tree("NP", []), "talks"])]])
def test_drafts_need_words(drafts):
    with pytest.raises(InputError):
        correcting_page(drafts, [], [], [], "")
