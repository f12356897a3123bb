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
    browser.execute_script("localStorage.clear()")
    assert browser.get_log("browser") == []
