"""Seeded random actions on the correcting page."""

import json
import random

import pytest
from nltk import Tree
from page_user import (
    DONE,
    DOWN,
    DRAFTS,
    ENTER,
    LEFT,
    REDO,
    RIGHT,
    TAB,
    UNDO,
    UP,
    shift,
)
from selenium.webdriver import Keys

from nltk_bgi import read_corpus
from nltk_bgi.display.correcting_page.document import script

pytest_plugins = ["page_fixtures"]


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
const editor = new Editor({ drafts: [draft] });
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
    else if (action === "label") editor.label(["A", "?1", "B C"][other % 3], flag ? "all" : "node");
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
    spans = [(tree.label(), start, start + len(tree.leaves()))]
    for child in tree:
        spans += spans_of(child, tagged, start)
        start += len(child.leaves()) if isinstance(child, Tree) else 1
    return spans


@pytest.mark.parametrize("draft", [DRAFTS[0], "(S (A a b) c (B d (C e)) f)", "(?1 alone)"])
def test_random_actions_keep_the_tree_valid_and_its_words(user, draft):
    user.open([draft])
    start = user.page_data()["drafts"][0]
    generator, words = random.Random(0), Tree.fromstring(draft).leaves()
    actions = ["run", "group", "label", "undo", "redo", *["moveEdge", "stepEdge", "ungroup"] * 3]
    steps = [
        [generator.choice(actions), *generator.choices(range(9999), k=2), generator.random() < 0.5]
        for _ in range(800)
    ]
    text = user.browser.execute_script(
        script("editor.js", "treebank.js") + RANDOM_ACTIONS, start, steps
    )
    states = list(filter(None, json.loads(text)))
    assert len({line for _, _, line, _, _ in states}) > 20
    for action, tree, line, selection, wanted in states:
        read = Tree.fromstring(line)
        assert read.leaves() == tree["words"] == words
        phrases = [(span["label"], span["start"], span["end"]) for span in tree["phrases"]]
        assert phrases == spans_of(read, tagged=tree["tags"] is not None)
        if selection["phrase"] is not None:
            assert phrases[selection["phrase"]][1:] == (selection["start"], selection["end"])
        if action in ("run", "group", "moveEdge"):
            assert phrases[selection["phrase"]][1:] == (wanted["start"], wanted["end"])
