// What keys and buttons do, by name, and bringing the page up to date after each.

import { download, warnsOfLoss } from "./download.js";
import { drawTree, reveal } from "./drawing.js";
import { Editor } from "./editor.js";
import { byId, counted, html } from "./elements.js";
import { LabelBar } from "./labelling.js";
import { unnamedIn } from "./labels.js";
import {
  described,
  revealInSentence,
  say,
  showNotices,
  showOpenTree,
  showSentences,
} from "./panels.js";
import { above, below, beside, extended, nextToCheck, wordAt } from "./selection.js";
import { Store } from "./storage.js";
import { Refusal } from "./tree.js";

const page = JSON.parse(byId("page").textContent);
export const store = new Store(page);
const resumed = store.load();
export const editor = new Editor(page.drafts, resumed.trees, resumed.current);
export const labelBar = new LabelBar(editor, page.known);
let listed = {};

export function redraw(band = editor.selection) {
  drawTree(editor.tree, editor.selection, band, byId("whole").checked);
}

function refresh(saves) {
  if (listed.trees !== editor.trees || listed.current !== editor.current) {
    listed = { trees: editor.trees, current: editor.current };
    if (saves) store.save(editor);
    showSentences(editor, page.given);
  }
  showNotices(store, editor.trees);
  showOpenTree(editor);
  labelBar.show();
  redraw();
}

/** Do an action, which may return a message, and show what came of it. */
export function perform(action, { scrolls = true, saves = true } = {}) {
  try {
    const message = action();
    refresh(saves);
    say([...described(editor), " ", html("em", {}, message ?? "")]);
    if (!scrolls) return;
    reveal(editor.selection);
    revealInSentence(editor.selection);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    say([error.message], true);
  }
}

/** The step through the sentence that goes to the right on the screen. */
const rightwards = () => (editor.tree.direction === "rtl" ? -1 : 1);
const leftEdge = () => (rightwards() > 0 ? "start" : "end");
const rightEdge = () => (rightwards() > 0 ? "end" : "start");

function move(find, step) {
  const found = find(editor.tree, editor.selection, step);
  if (!found) return "Nothing here is left unnamed or doubted.";
  editor.selection = found;
}

function downloadNow() {
  const message = download(page.given, editor.trees, store);
  store.save(editor);
  return message;
}

export const ACTIONS = {
  left: () => move(beside, -rightwards()),
  right: () => move(beside, rightwards()),
  up: () => move(above),
  down: () => move(below),
  first: () => move((tree) => wordAt(tree, 0)),
  last: () => move((tree) => wordAt(tree, Infinity)),
  extendLeft: () => move(extended, -rightwards()),
  extendRight: () => move(extended, rightwards()),
  check: () => move(nextToCheck, 1),
  checkBack: () => move(nextToCheck, -1),
  group() {
    editor.group();
    labelBar.field.focus();
  },
  ungroup: () => editor.ungroup(),
  relabel: () => labelBar.field.focus(),
  growLeft: () => editor.stepEdge(leftEdge(), true),
  shrinkLeft: () => editor.stepEdge(leftEdge(), false),
  growRight: () => editor.stepEdge(rightEdge(), true),
  shrinkRight: () => editor.stepEdge(rightEdge(), false),
  undo: () => editor.undo(),
  redo: () => editor.redo(),
  reset: () => editor.reset(),
  previous: () => editor.open(editor.current - 1),
  next: () => editor.open(editor.current + 1),
  done() {
    const [number, unnamed] = [editor.current + 1, !editor.tree.done && unnamedIn(editor.tree)];
    editor.toggleDone();
    const notes = [
      unnamed &&
        `Tree ${number} keeps ${counted(unnamed, "unnamed node")}, to teach brackets only.`,
      editor.trees.every((tree) => tree.done) && "Every tree is done. Download them next.",
    ];
    return notes.filter(Boolean).join(" ");
  },
  whole: () => byId("whole").click(),
  download: () => (warnsOfLoss(editor.trees, store) ? "" : downloadNow()),
  downloadNow,
  recover: () => editor.recover(store.stranded(editor.trees)),
  leaveEarlier: () => store.leaveEarlier(),
  welcome() {
    if (editor.trees.some((tree) => tree.edited || tree.done)) return "";
    return unnamedIn(editor.tree)
      ? "A label with ? is a placeholder. Type a name for it, then Tab."
      : "Correct the tree, then mark it done.";
  },
  nothing() {},
};
