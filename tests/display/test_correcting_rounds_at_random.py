"""Seeded random edits, downloads, rounds, tabs and reloads lose no tree that the user changed.

Such a tree is *owed* to them until they change it again, discard it, or it comes back in --trees.
"""

import json
import random

import pytest
from page_user import DONE, DOWNLOAD, ENTER, TAB, UP, button, shift
from selenium.webdriver import Keys

from nltk_bgi.display.correcting_page.document import script

pytest_plugins = ["page_fixtures"]

# The page's editor and store, on a stand-in for localStorage that can be full. A tab hears of the
# others' work only at a "hear" step, so tabs often edit what is out of date.
SIMULATED_TABS = """
const [drafts, steps, quota] = arguments;
function storageWith(items) {
  const storage = Object.create({
    getItem: (key) => storage[key],
    removeItem: (key) => delete storage[key],
    setItem(key, text) {
      const size = Object.values({ ...storage, [key]: text }).join("").length;
      if (size > quota) throw new DOMException("full", "QuotaExceededError");
      storage[key] = text;
    },
  });
  return Object.assign(storage, items);
}
function opened(page, storage) {
  const store = new Store(page, "/correct.html", new Entries(() => storage));
  return { page, store, editor: new Editor(store.load()) };
}
const states = (trees) => trees.filter(isChanged).map((tree) => [lineOf(tree), !!tree.done]);
const wordsOf = (line) => line.match(/[^ ()]+(?=\\))/g);
const [storage, downloads] = [storageWith({}), [[]]];
let page = { id: "first", drafts: drafts.slice(0, 3), given: [], interlinear: [] };
const tabs = [0, 1, 2].map(() => opened(page, storage));

return JSON.stringify(steps.map(([action, tabNumber, one, other]) => {
  const { store, editor, page: tabPage } = tabs[tabNumber];
  const [before, report] = [states(editor.trees), { action, returned: [], discarded: [] }];
  const { onOffer, setAside } = store.absentVersions();
  const pick = (items) => items.slice(one % items.length).slice(0, 1);
  if (action === "round") {
    const lines = downloads.at(-1 - (one % Math.min(3, downloads.length)));
    const given = lines.map((line) => ({ line, written: wordsOf(line) }));
    const isNew = (draft) => !given.map(sentenceOf).includes(sentenceOf(draft));
    const chosen = drafts.filter(isNew).slice(other % 2, 2 + (other % 3));
    const id = JSON.stringify([chosen, lines]);
    if (chosen.length) page = { ...page, id, drafts: chosen, given };
  }
  if (action === "round" || action === "reload") {
    tabs[tabNumber] = opened(page, storage);
    report.returned = page.given.map(({ line }) => unnumbered(line));
  } else if (action === "download") {
    const added = editor.trees.slice(editor.drafts.length);
    downloads.push(treebankLines(tabPage.given, editor.trees, added));
    store.noteDownload(editor.trees.filter((tree) => tree.done));
  } else if (action === "discard") {
    store.discard(pick(onOffer));
    report.discarded = pick(onOffer).map(({ line }) => line);
  } else if (action === "hear" || action === "add") {
    if (action === "hear") store.reread();
    else store.add(pick([...onOffer, ...setAside]));
    editor.follow(store.load());
  } else {
    editor.open(one % editor.trees.length);
    const nodes = nodesOf(editor.tree);
    editor.selection = placeOf(nodes[other % nodes.length]);
    try {
      editor[action](`L${other % 50}`, one % 5 ? "node" : "all");
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
    store.save(editor);
    Object.assign(report, { before, after: states(editor.trees) });
  }
  // What the user would find on opening the file now, in a copy of the storage.
  const visitor = opened(page, storageWith(storage));
  const offered = visitor.store.absentVersions().onOffer.map(({ tree }) => tree);
  return {
    ...report,
    isSaved: tabs[tabNumber].store.isSaved,
    inReach: states([...visitor.editor.trees, ...offered]),
    given: page.given.map(({ line }) => unnumbered(line)),
  };
}));
"""
EDITS = ["label"] * 5 + ["toggleDone"] * 3 + ["group", "undo", "redo", "reset"]
OTHER_ACTIONS = ["download", "round", "reload", "hear", "hear", "add", "discard"]
SEEDS = range(8)
ROOMY, TIGHT = 5_000_000, 14_000  # Characters: a browser's quota, and one that a run soon fills.


def simulated_run(user, seed, quota, tab_count):
    generator = random.Random(seed)
    actions = generator.choices(EDITS + OTHER_ACTIONS, k=150)
    steps = [
        [action, generator.randrange(tab_count), *generator.choices(range(9999), k=2)]
        for action in actions
    ]
    program = script("editor.js", "entries.js", "storage.js") + SIMULATED_TABS
    drafts = user.page_data()["drafts"]
    return json.loads(user.browser.execute_script(program, drafts, steps, quota))


def settle(owed, step):
    """Bring ``owed``, which maps each line to whether it is done, up to date with a step."""
    before, after = dict(step.get("before", ())), dict(step.get("after", ()))
    for line in [*(before.keys() - after.keys()), *step["returned"], *step["discarded"]]:
        owed.pop(line, None)
    owed |= dict(after.items() - before.items())


@pytest.mark.parametrize(("quota", "tab_count"), [(ROOMY, 1), (ROOMY, 3), (TIGHT, 3)])
def test_simulated_tabs_lose_no_tree(user, quota, tab_count):
    user.open([f"(?1 (?2 (?3 the) (?4 w{number})) (?5 is))" for number in range(8)])
    checked = 0
    for seed in SEEDS:
        owed = {}
        for number, step in enumerate(simulated_run(user, seed, quota, tab_count)):
            if not step["isSaved"]:  # The page now says so, and promises no more.
                assert quota == TIGHT
                break
            settle(owed, step)
            in_reach = dict(step["inReach"])
            assert owed.keys() <= {*in_reach, *step["given"]}, (seed, number)
            if tab_count == 1:
                assert all(in_reach.get(line, done) == done for line, done in owed.items())
            checked += len(owed)
    assert checked > 100 * len(SEEDS)


def labels_in_reach(user):
    """The labels of all trees on the page or on offer."""
    labels = []
    for index in range(len(user.all("[data-tree]"))):
        user.click(f"[data-tree='{index}']")
        labels += user.labels()
    if user.text("#stranded"):
        user.click("#stranded " + button("showEarlier"))
        labels += [line[1:].split()[0] for line in user.texts("#on-offer p:not(.rival) code")]
        user.click("#close-earlier")
    return labels


def test_real_tabs_lose_no_tree(user):
    """Each edit gives a tree a top label that no other has."""
    generator, names = random.Random(0), [f"w{number}" for number in range(30)]
    downloads, owed = [[]], {}

    def write_round():
        given = generator.choice(downloads[-2:])
        waiting = [name for name in names if f" {name})" not in str(given)]
        user.open([f"(S (T {name}))" for name in generator.sample(waiting[:4], 2)], given)
        for line in given:
            label, _, name = line.strip("()").split()
            if owed.get(name) == label:
                del owed[name]

    write_round()
    tabs = [user.new_tab(), user.browser.current_window_handle]
    write_round()
    actions = ["edit"] * 4 + ["download", "round", "tab", "tab", "reload", "add"]
    for number, action in enumerate(generator.choices(actions, k=25)):
        if action == "edit":
            user.press(generator.choice([Keys.PAGE_UP, Keys.PAGE_DOWN]))
            owed[user.text("#sentence")] = f"L{number}"
            user.press(UP, f"L{number}", shift(ENTER), *[DONE] * generator.randrange(2))
        elif action == "download" and user.all("nav .done"):
            user.press(DOWNLOAD)
            if user.text("#losses"):
                user.press(TAB, ENTER)
            downloads.append(user.downloaded())
        elif action == "add" and user.text(button("addAll")):
            user.click(button("addAll"))
        elif action == "tab":
            tabs.reverse()
            user.browser.switch_to.window(tabs[-1])
        elif action == "reload":
            user.browser.refresh()
        elif action == "round":
            write_round()
            assert set(owed.values()) <= set(labels_in_reach(user))
    write_round()
    assert owed and set(owed.values()) <= set(labels_in_reach(user))
