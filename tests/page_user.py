"""A user of the correcting page, with real keys and a real mouse, and some trees to correct."""

import json
import time

from nltk import Tree
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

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
PATIENCE, POLL = 20, 0.02  # Seconds. A busy machine is slow, and an idle one should not wait.
_IS_IN_SIGHT = """
const { x, y, width, height } = arguments[0].getBoundingClientRect();
return arguments[0].contains(document.elementFromPoint(x + width / 2, y + height / 2));
"""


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

    def open(
        self,
        drafts,
        given=(),
        labels=(),
        tags=(),
        title="text.txt",
        name="correct.html",
        sentences=(),
    ):
        """Trees may be given as brackets. Unless named, every round goes to the same file."""
        drafts, given = (
            [Tree.fromstring(tree) if isinstance(tree, str) else tree for tree in trees]
            for trees in (drafts, given)
        )
        path = self.folder / name
        path.write_text(
            correcting_page(drafts, given, labels, tags, title, sentences), encoding="utf-8"
        )
        self.browser.get(path.as_uri())

    def new_tab(self):
        """Go to a new tab, and return the handle of the one that was left."""
        left = self.browser.current_window_handle
        self.browser.switch_to.new_window("tab")
        return left

    def wait_for(self, selector, text):
        """What another tab has saved arrives a moment later."""
        WebDriverWait(self.browser, PATIENCE, POLL).until(lambda _: self.text(selector) == text)

    def page_data(self):
        return json.loads(self.find("#page").get_property("textContent"))

    def _actions(self):
        return ActionChains(self.browser, duration=0)

    def press(self, *keys):
        actions = self._actions()
        for key in keys:
            if isinstance(key, tuple):
                modifier, text = key
                actions.key_down(modifier).send_keys(text).key_up(modifier)
            else:
                actions.send_keys(key)
        actions.perform()

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def text(self, selector):
        return self.find(selector).text

    def click(self, *selectors):
        """Single clicks: WebDriver's own click never makes two into a double one."""
        for selector in selectors:
            self.find(selector).click()

    def double_click(self, selector):
        self._actions().double_click(self.find(selector)).perform()

    def hold(self, key, code, control=False):
        """A key that is held until it repeats, which WebDriver cannot send."""
        event = {"key": key, "code": code, "modifiers": 2 * control}  # The protocol's bit for Ctrl.
        for kind, repeats in ("keyDown", False), *[("keyDown", True)] * 3, ("keyUp", False):
            details = {**event, "type": kind, "autoRepeat": repeats}
            self.browser.execute_cdp_cmd("Input.dispatchKeyEvent", details)

    def labels(self):
        """The open tree's phrase labels, children first, and then its tags."""
        return self.texts(".node text")

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.browser.execute_script(script, selector)

    def sees(self, selector):
        """Whether the element's middle is in the window, with nothing over it."""
        return self.browser.execute_script(_IS_IN_SIGHT, self.find(selector))

    def drag(self, source, target):
        """Each is looked up when the pointer gets to it, since the tree is redrawn."""
        self._actions().click_and_hold(self.find(source)).perform()
        self._actions().move_to_element(self.find(target)).release().perform()

    def phrase(self, start, end):
        """A selector for the topmost phrase on these words."""
        places = [
            json.loads(node.get_attribute("data-place")) for node in self.all("#tree > .node")
        ]
        top = min(at["phrase"] for at in places if (at["start"], at["end"]) == (start, end))
        return f"#tree > [data-place$=':{top}}}']"

    def downloaded(self):
        """The file's lines, once it has arrived."""
        for _ in range(round(PATIENCE / POLL)):
            if self.file.exists() and self.file.stat().st_size:
                break
            time.sleep(POLL)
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
