"""Headless Chromium, for the tests of pages."""

import os
import shutil
from contextlib import contextmanager

import pytest
from selenium import webdriver

_QUIET = "gpu", "quic", "background-networking", "component-update", "sync"


@contextmanager
def chromium():
    """A driver with a new profile. Without Chromium the test skips, or fails in ``.ci/run``."""
    names = "chromium", "chromium-browser", "google-chrome"
    browser = next(filter(None, map(shutil.which, names)), None)
    driver = shutil.which("chromedriver")
    if not (browser and driver):
        give_up = pytest.fail if os.environ.get("BGI_NEEDS_BROWSER") else pytest.skip
        give_up("needs Chromium and chromedriver on the PATH")
    flags = ["--headless", "--no-first-run", "--window-size=1280,900"]
    flags += [f"--disable-{name}" for name in _QUIET]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for flag in flags:
        options.add_argument(flag)
    # Given its driver's path, Selenium downloads nothing.
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as started:
        yield started
