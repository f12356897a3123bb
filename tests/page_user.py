"""A user of the correcting page, with real keys and a real mouse, and some trees to correct."""

import json
import time

from nltk import Tree
from selenium.webdriver import ActionChains, Keys

from nltk_bgi.display.correcting_page.document import correcting_page


def shift(keys):
    return Keys.SHIFT, keys


def control(keys):
    return Keys.CONTROL, keys


DONE, UNDO, REDO, DOWNLOAD = control(Keys.ENTER), control("z"), control("y"), control("s")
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


class User:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder
        (folder / "downloads").mkdir()
        self.file = folder / "downloads" / "mine.mrg"
        where = {"behavior": "allow", "downloadPath": str(self.file.parent)}
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", where)
        self.resize(1280, 800)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def open(self, drafts, given=(), labels=(), tags=(), title="text.txt"):
        """Trees may be given as brackets. Every round goes to the same file."""
        drafts, given = (
            [Tree.fromstring(tree) if isinstance(tree, str) else tree for tree in trees]
            for trees in (drafts, given)
        )
        path = self.folder / "correct.html"
        path.write_text(correcting_page(drafts, given, labels, tags, title), encoding="utf-8")
        self.browser.get(path.as_uri())

    def _actions(self):
        return ActionChains(self.browser, duration=0)

    def press(self, *keys):
        actions = self._actions()
        for own in keys:
            if isinstance(own, tuple):
                actions.key_down(own[0]).send_keys(own[1]).key_up(own[0])
            else:
                actions.send_keys(own)
        actions.perform()

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def text(self, selector):
        return self.find(selector).text

    def click(self, *selectors):
        for selector in selectors:
            self._actions().click(self.find(selector)).perform()

    def drag(self, source, target):
        """Each is looked up when the pointer gets to it, since the tree is redrawn."""
        self._actions().click_and_hold(self.find(source)).perform()
        self._actions().move_to_element(self.find(target)).release().perform()

    def phrase(self, start, end):
        """A selector for the topmost phrase on these words."""
        places = [
            json.loads(node.get_attribute("data-place")) for node in self.all("#tree > .node")
        ]
        top = min(own["phrase"] for own in places if (own["start"], own["end"]) == (start, end))
        return f"#tree > [data-place$=':{top}}}']"

    def downloaded(self):
        """The file's lines, once it has arrived."""
        for _ in range(1000):
            if self.file.exists() and self.file.stat().st_size:
                break
            time.sleep(0.02)
        else:
            raise TimeoutError(f"no download came; the page says {self.text('#status')!r}")
        self.kept = self.file.replace(self.folder / "mine.mrg")
        return self.kept.read_text(encoding="utf-8").splitlines()

    def download(self):
        self.press(DOWNLOAD)
        return self.downloaded()


def word(position, within=".word"):
    return f"{within}[data-place^='{{\"start\":{position},']"


def button(action):
    return f"[data-action={action}]"


def offer(label):
    return f"[data-label='{label}']"
