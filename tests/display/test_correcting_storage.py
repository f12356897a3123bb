"""The correcting page loses no work."""

import json

import pytest
from page_user import DONE, DOWNLOAD, DRAFTS, ENTER, GIVEN, GOLD, TAB, button
from selenium.webdriver import Keys

pytest_plugins = ["page_fixtures"]
OTHER = "(S (NAME Bob) (VERB talks))"
MENDED = GIVEN.replace("NAME", "N")


def offer_count(user):
    """Empty if there is no notice."""
    return user.text("#stranded-count")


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
    user.open([OTHER], [GIVEN, GOLD[0]])
    assert user.text("#progress").startswith("0 of 1 done")
    assert offer_count(user) == "2 trees"
    user.press(DONE, DOWNLOAD)
    assert "2 trees from another page" in user.text("#losses")
    user.click(button("nothing"), button("addAll"))
    user.browser.refresh()
    lines = user.download()
    assert lines == [GOLD[0], OTHER, GOLD[1], MENDED]
    user.open(["(S (NAME Bob) (VERB sleeps))"], lines)
    assert not offer_count(user) and not user.text("#show-set-aside")


def test_half_a_correction_is_offered_in_the_next_round(user):
    user.open([GIVEN])
    user.press("N", ENTER)
    user.resize(360, 480)
    user.open([OTHER])
    assert user.sees("#stranded-count")
    user.click(button("addAll"))
    user.press(DONE)
    assert user.download() == [MENDED]


def test_a_mended_tree_is_offered_when_an_older_download_comes_back(user):
    user.open([GIVEN])
    user.press(DONE)
    older = user.download()
    user.press("N", ENTER)
    newer = user.download()
    for given, count in (older, "1 tree"), (newer, ""), (older, "1 tree"):
        user.open([OTHER], given)
        assert offer_count(user) == count
    user.click("#stranded " + button("showEarlier"))
    assert user.texts("#on-offer code") == [MENDED, GIVEN]
    user.click("[data-add]")
    assert user.download() == newer


def test_a_tree_that_came_back_may_be_edited_by_hand(user):
    user.open([GIVEN])
    user.press(DONE)
    user.open([OTHER], user.download())
    user.open([OTHER], [MENDED])
    assert not offer_count(user) and user.text("#show-set-aside") == "Set aside (1)"


def test_discarded_trees_are_shown_first_and_can_come_back(user):
    user.open([GIVEN, GOLD[1]])
    user.press(DONE, DONE)
    user.open([OTHER])
    user.click("#stranded " + button("showEarlier"))
    assert user.texts("#on-offer code") == [GIVEN, GOLD[1]]
    user.double_click("[data-discard]")
    assert user.texts("#on-offer code") == [GOLD[1]]
    user.click(button("discardAll"))
    user.browser.refresh()
    assert not offer_count(user)
    user.click("#show-set-aside", "[data-add]", "#close-earlier")
    assert user.download() == [GIVEN]
    user.click("#reset")
    assert user.text("#progress") == "0 of 1 done"
    assert user.text("#show-set-aside") == "Set aside (2)"


def test_a_tree_that_was_started_again_can_come_back_after_a_reload(user):
    user.open([GIVEN])
    user.press("N", DONE)
    user.click("#reset")
    user.browser.refresh()
    user.click("#show-set-aside", "[data-add]")
    assert user.download() == [MENDED]


def test_rounds_of_other_sizes_share_their_work(user):
    user.open([GIVEN])
    user.open([GIVEN, OTHER])
    user.press("N", DONE)
    user.open([GIVEN])
    assert user.download() == [MENDED]


def test_a_tab_of_the_last_round_shares_its_work(user):
    user.open([GIVEN, GOLD[1]])
    last_round = user.new_tab()
    user.open([OTHER, GIVEN])
    user.press("typing")
    new_round = user.browser.current_window_handle
    user.browser.switch_to.window(last_round)
    user.press("N", DONE, DONE)
    user.browser.switch_to.window(new_round)
    user.wait_for("#stranded-count", "1 tree")
    assert user.text("#progress") == "1 of 2 done"
    user.press(DONE)
    user.browser.refresh()
    user.click(button("addAll"))
    assert user.download() == [OTHER.replace("NAME", "TYPING"), MENDED, GOLD[1]]


def test_another_file_has_the_work_only_if_it_is_the_same_page(user):
    user.open([GIVEN])
    user.press("N", DONE)
    user.open([OTHER], name="another.html")
    assert not offer_count(user)
    user.open([GIVEN], name="moved.html")
    assert user.download() == [MENDED]


def store_in_format_1(user, page, edits, file, current=0):
    """Leave only the record that format 1 has of a page, with `edits` over its drafts."""
    trees = [draft | edit for draft, edit in zip(page["drafts"], edits, strict=True)]
    record = {"file": file, "time": 1, "trees": trees, "current": current, "downloaded": []}
    user.browser.execute_script(
        "localStorage.clear(); localStorage.setItem(...arguments)",
        f"nltk_bgi correcting 1 {page['id'].split()[0]}",
        json.dumps(record),
    )


def tagged(*labels):
    return {"tags": [{"label": label, "doubted": False} for label in labels]}


@pytest.mark.parametrize("was_left_out", [False, True])
def test_work_in_the_first_format_is_offered(user, was_left_out):
    user.open([GIVEN, GOLD[1]])
    edits = [tagged("N", "VERB") | {"edited": True}, {"done": True}]
    file = None if was_left_out else user.browser.execute_script("return location.pathname")
    store_in_format_1(user, user.page_data(), edits, file)
    user.open([OTHER])
    if was_left_out:
        user.click("#show-set-aside", "[data-add]", "[data-add]")
    else:
        user.click(button("addAll"))
    user.click("[data-tree='1']")
    user.press("M", DONE)
    user.browser.refresh()
    assert not offer_count(user)
    assert user.download() == [GIVEN.replace("NAME", "M"), GOLD[1]]


def test_a_page_of_the_first_format_goes_on_where_it_was(user):
    user.open([GIVEN, "(S (?1 Bob))"])
    page = user.page_data()
    assert page["id"].split()[0] == "50ccb19d1389eb87"
    store_in_format_1(user, page, [{"done": True}, tagged("NAME")], "/moved.html", current=1)
    user.browser.refresh()
    user.press(DONE)
    assert user.download() == [GIVEN, "(S (NAME Bob))"]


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
    address, first = user.browser.current_url, user.new_tab()
    user.browser.get(address)
    user.press(DONE)
    user.browser.close()
    user.browser.switch_to.window(first)
    user.wait_for("#progress", "2 of 2 done")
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


def test_a_full_browser_forgets_no_tree_that_has_yet_to_come_back(user):
    user.open([GIVEN, *GOLD])
    user.press(DONE, DONE, DONE)
    user.download()
    user.open([OTHER], GOLD)
    user.browser.execute_script(FILL_THE_STORAGE)
    user.press("N", ENTER)
    assert not user.find("#unsaved").is_displayed()
    user.open([GIVEN], GOLD)
    assert user.text("#progress").startswith("1 of 1 done") and offer_count(user) == "1 tree"
