"""One browser for all tests of the correcting page, and a new user for each."""

import nltk
import pytest
from browser import chromium
from page_user import User


@pytest.fixture(scope="session")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def user(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [*nltk.data.path, str(tmp_path)])
    yield User(browser, tmp_path)
    for tab in browser.window_handles[1:]:
        browser.switch_to.window(tab)
        browser.close()
    browser.switch_to.window(browser.window_handles[0])
    browser.execute_script("localStorage.clear()")
    assert browser.get_log("browser") == []
