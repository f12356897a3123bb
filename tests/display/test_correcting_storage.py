"""The correcting page loses no work."""

from page_user import DONE, DOWNLOAD, DRAFTS, ENTER, GIVEN, GOLD, TAB, button
from selenium.webdriver import Keys
from selenium.webdriver.support.wait import WebDriverWait

pytest_plugins = ["page_fixtures"]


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
