"""The correcting page, in a browser."""

import json
import random
import re

import nltk
import pytest
from browser import chromium
from nltk import Tree
from nltk.corpus.reader import BracketParseCorpusReader
from page_user import DONE, DOWNLOAD, REDO, UNDO, User, button, offer, shift, word
from selenium.webdriver import Keys
from selenium.webdriver.support.wait import WebDriverWait

from nltk_bgi import InputError, read_corpus
from nltk_bgi.display.correcting_page.document import correcting_page, script
from nltk_bgi.grammar.parsing.trees import bracketed

LEFT, RIGHT, UP, DOWN, ENTER, TAB = Keys.LEFT, Keys.RIGHT, Keys.UP, Keys.DOWN, Keys.ENTER, Keys.TAB
DRAFTS = [
    "(?1 (?2 (?3 the) (?4 old)) (?5 dog) (?2 (?6 sees) (?3 a)) (?5 cat) (?7 (?8 with) (?5 Bob)))",
    "(?1 (?2 (?3 a) (?5 cat)) (?6 talks))",
]
GOLD = [
    "(S (NP (DET the) (ADJ old) (NOUN dog)) "
    "(VP (VERB sees) (NP (DET a) (NOUN cat)) (PP (ADP with) (NP (NAME Bob)))))",
    "(S (NP (DET a) (NOUN cat)) (VP (VERB talks)))",
]
GIVEN = "(S (NP (NAME Mary)) (VP (VERB sleeps)))"


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def user(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [*nltk.data.path, str(tmp_path)])
    yield User(browser, tmp_path)
    browser.execute_script("localStorage.clear()")
    assert browser.get_log("browser") == []


def both_readings(path):
    by_nltk = BracketParseCorpusReader(str(path.parent), path.name).parsed_sents()
    return [[bracketed(tree) for tree in own] for own in (read_corpus(path, trees=True), by_nltk)]


def test_correcting_by_keyboard(user):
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
        (["u", shift(ENTER)], "(S (A (u a) (u b)) (B (u c) (u d)) (u e))"),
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
    user.press(UP, "dp", shift(ENTER))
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
    user.open([GIVEN], [f"( {given})"])
    assert user.download() == [given]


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


def test_the_download_warns_before_it_leaves_work_out(user):
    user.open(GOLD)
    user.press(DOWNLOAD)
    assert "nothing to download" in user.text("#status")
    user.press(" ", Keys.ESCAPE, Keys.PAGE_DOWN, DONE, DOWNLOAD)
    assert "tree 1" in user.text("#losses")
    user.press(ENTER)
    assert not user.find("#warning").is_displayed() and not user.file.exists()
    user.press(DOWNLOAD, TAB, ENTER)
    assert user.downloaded() == GOLD[1:]


def test_a_new_round_in_the_same_file_loses_no_done_tree(user):
    user.open([GIVEN, *GOLD])
    user.press(DONE, DONE)
    assert user.download() == [GIVEN, GOLD[0]]
    user.press(DONE, Keys.PAGE_UP * 2, "N", ENTER)
    new = "(S (NAME Bob) (VERB talks))"
    user.open([new], [GIVEN, GOLD[0]])
    assert user.text("#progress").startswith("0 of 1 done")
    assert user.text("#stranded-count") == "2 trees"
    user.press(DONE, DOWNLOAD)
    assert "2 trees from an earlier page" in user.text("#losses")
    user.click(button("nothing"), button("recover"))
    lines = user.download()
    assert lines == [GOLD[0], new, GIVEN.replace("NAME", "N"), GOLD[1]]
    user.open(["(S (NAME Bob) (VERB sleeps))"], lines)
    assert not user.find("#stranded").is_displayed()
    user.open(["(S (NAME Mary) (VERB talks))"])
    user.click(button("leaveEarlier"))
    user.browser.refresh()
    assert not user.find("#stranded").is_displayed()


def test_work_on_a_sentence_outlives_its_draft(user):
    user.open(DRAFTS[1:])
    user.press("det", DONE)
    user.open([GOLD[1]])
    assert user.download() == ["(? (? (DET a) (? cat)) (? talks))"]
    user.click(button("reset"), button("done"))
    assert user.download() == GOLD[1:]


def test_another_tab_has_the_work_and_does_not_undo_it(user):
    user.open(GOLD)
    user.press(DONE)
    first, address = user.browser.current_window_handle, user.browser.current_url
    user.browser.switch_to.new_window("tab")
    user.browser.get(address)
    user.press(DONE)
    user.browser.close()
    user.browser.switch_to.window(first)
    WebDriverWait(user.browser, 20, 0.05).until(lambda _: user.text("#progress") == "2 of 2 done")
    assert user.download() == GOLD


def test_the_page_says_when_it_cannot_save(user):
    user.open(GOLD)
    assert not user.find("#unsaved").is_displayed()
    user.browser.execute_script("Storage.prototype.setItem = () => { throw new Error('full') }")
    user.press(DONE)
    assert user.find("#unsaved").is_displayed()
    assert user.download() == GOLD[:1]


FILL_THE_STORAGE = """
for (let size = 2 ** 23, number = 0; size >= 1; ) {
  try { localStorage.setItem(number++, "x".repeat(size)); } catch { size /= 2; }
}
"""


def test_a_full_browser_forgets_only_pages_whose_work_was_downloaded(user):
    user.open([GIVEN])
    user.press(DONE)
    user.open(GOLD[:1])
    user.press(DONE, DOWNLOAD, TAB, ENTER)
    user.downloaded()
    user.browser.execute_script(FILL_THE_STORAGE)
    user.open(GOLD[1:])
    assert not user.find("#unsaved").is_displayed()
    user.open([GIVEN])
    assert user.text("#progress") == "1 of 1 done"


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


def test_random_keys_keep_every_tree_whole(user):
    generator = random.Random(0)
    keys = [*"[]{} ", LEFT, RIGHT, UP, UP, DOWN, TAB, ENTER, Keys.DELETE, Keys.ESCAPE, UNDO, REDO]
    keys += [shift(LEFT), shift(RIGHT), Keys.PAGE_DOWN, Keys.PAGE_UP, "A" + ENTER, ")" + TAB]
    user.open(DRAFTS)
    user.press(*generator.choices(keys, k=120), Keys.ESCAPE)
    user.browser.refresh()
    user.press(DONE, DONE)
    lines = user.download()
    assert not set(lines) & set(DRAFTS)
    assert read_corpus(user.kept) == [Tree.fromstring(draft).leaves() for draft in DRAFTS]


# Many more actions than keys could send, on the editor alone. Each step's tree comes back.
RANDOM_ACTIONS = """
const [draft, steps] = arguments;
const editor = new Editor([draft]);
const states = steps.map(([action, one, other, flag]) => {
  const [before, nodes] = [editor.tree, nodesOf(editor.tree)];
  const [first, second] = [one, other].map((number) => placeOf(nodes[number % nodes.length]));
  const edge = other % 2 ? "start" : "end";
  editor.selection = action === "run" ? stretched(before, first, second) : first;
  const wanted = placeOf(editor.selection);
  try {
    if (action === "run" || action === "group") editor.group();
    else if (action === "moveEdge") editor.moveEdge(edge, (wanted[edge] = (other % 13) - 1));
    else if (action === "stepEdge") editor.stepEdge(edge, flag);
    else if (action === "label") editor.label(["A", "?1", "B C"][other % 3], flag);
    else editor[action]();
  } catch (error) {
    if (!(error instanceof Refusal) || editor.tree !== before) throw error;
    return null;
  }
  const { tree, selection } = editor;
  return [action, tree, bracketed(tree), selection, wanted];
});
return JSON.stringify(states);
"""


def spans_of(tree, tagged, start=0):
    """The phrases of an NLTK tree, parents first."""
    if not isinstance(tree, Tree) or (tagged and isinstance(tree[0], str)):
        return []
    found = [(tree.label(), start, start + len(tree.leaves()))]
    for child in tree:
        found += spans_of(child, tagged, start)
        start += len(child.leaves()) if isinstance(child, Tree) else 1
    return found


@pytest.mark.parametrize("draft", [DRAFTS[0], "(S (A a b) c (B d (C e)) f)", "(?1 alone)"])
def test_random_actions_keep_the_tree_valid_and_its_words(user, draft):
    user.open([draft])
    start = json.loads(user.find("#page").get_property("textContent"))["drafts"][0]
    generator, words = random.Random(0), Tree.fromstring(draft).leaves()
    actions = ["run", "group", "label", "undo", "redo", *["moveEdge", "stepEdge", "ungroup"] * 3]
    steps = [
        [generator.choice(actions), *generator.choices(range(9999), k=2), generator.random() < 0.5]
        for _ in range(800)
    ]
    text = user.browser.execute_script(script("editor.js") + RANDOM_ACTIONS, start, steps)
    states = list(filter(None, json.loads(text)))
    assert len({line for _, _, line, _, _ in states}) > 20
    for action, tree, line, selection, wanted in states:
        read = Tree.fromstring(line)
        assert read.leaves() == tree["words"] == words
        phrases = [(own["label"], own["start"], own["end"]) for own in tree["phrases"]]
        assert phrases == spans_of(read, tagged=tree["tags"] is not None)
        if selection["phrase"] is not None:
            assert phrases[selection["phrase"]][1:] == (selection["start"], selection["end"])
        if action in ("run", "group", "moveEdge"):
            assert phrases[selection["phrase"]][1:] == (wanted["start"], wanted["end"])


def test_the_page_needs_nothing_else():
    page = correcting_page([Tree.fromstring(GIVEN)], [], [], [], "")
    assert not re.search(r"src=|https?:|@import|url\(|\bimport\b", page)


@pytest.mark.parametrize("drafts", [[], [Tree("S", [Tree("NP", []), "talks"])]])
def test_drafts_need_words(drafts):
    with pytest.raises(InputError):
        correcting_page(drafts, [], [], [], "")
