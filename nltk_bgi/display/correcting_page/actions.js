// What keys and buttons do, by name, and bringing the page up to date after each.

import { download, warnsOfLoss } from "./download.js";
import { drawTree, reveal } from "./drawing.js";
import { addable, showEarlierWork } from "./earlier.js";
import { Editor } from "./editor.js";
import { byId, counted, html } from "./elements.js";
import { Entries } from "./entries.js";
import { LabelBar } from "./labelling.js";
import { checkLabel, unnamedIn } from "./labels.js";
import {
  described,
  revealInSentence,
  revealLabelBar,
  say,
  showOpenTree,
  showSentences,
} from "./panels.js";
import { above, below, beside, extended, nextToCheck, wordAt } from "./selection.js";
import { isChanged, Store } from "./storage.js";
import { Refusal } from "./tree.js";
import { sentenceOf } from "./treebank.js";

const page = JSON.parse(byId("page").textContent);
export const store = new Store(page, location.pathname, new Entries());
export const editor = new Editor(store.load());
const interlinearOf = (tree) => store.interlinearOf(tree);
export const labelBar = new LabelBar(editor, page, interlinearOf);
let lastSaved = {};

export function redraw(band = editor.selection) {
  const { tree, selection } = editor;
  drawTree(tree, interlinearOf(tree), selection, band, byId("whole").checked);
}

function showAllTrees() {
  showSentences(editor, page.given);
  showOpenTree(editor, interlinearOf(editor.tree));
  showEarlierWork(store, editor.trees, page.given);
  byId("unsaved").hidden = store.isSaved;
}

function refresh() {
  if (lastSaved.trees !== editor.trees || lastSaved.current !== editor.current) {
    lastSaved = { trees: editor.trees, current: editor.current };
    store.save(editor);
  }
  showAllTrees();
  labelBar.show();
  redraw();
}

/**
 * Do an action, which may return a message, and show what came of it. A label that was typed is
 * entered first; if that is refused, or raises a question, the action is not done.
 */
export function perform(action, { scrolls = true, scrollsWindow = true, entersTyped = true } = {}) {
  const messages = [];
  try {
    if (entersTyped && labelBar.choice) {
      messages.push(labelBar.enterTyped());
      refresh();
    }
    if (!byId("renaming").open) messages.push(action());
    refresh();
    const description = described(editor, interlinearOf(editor.tree));
    say([...description, " ", html("em", {}, messages.filter(Boolean).join(" "))]);
    if (!scrolls) return;
    reveal(editor.selection);
    revealInSentence(editor.selection);
    if (scrollsWindow) revealLabelBar();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    say([error.message], true);
  }
}

/** Show what other tabs have saved. The selection and a typed label stay if the open tree does. */
export function followOtherTabs() {
  store.reread();
  const hasOpenTreeChanged = editor.follow(store.load());
  // Saving what was just loaded would set the tabs answering each other.
  lastSaved = { trees: editor.trees, current: editor.current };
  if (!hasOpenTreeChanged) return showAllTrees();
  byId("renaming").close();
  perform(() => "Another tab changed this tree.", { entersTyped: false });
}

function addVersions(versions) {
  if (!versions.length) return "";
  store.add(versions);
  editor.follow(store.load());
  editor.open(editor.trees.map(sentenceOf).indexOf(sentenceOf(versions[0].tree)));
  return `Added ${counted(versions.length, "tree")} to this page.`;
}

function absentVersionsWith(line) {
  const { onOffer, setAside } = store.absentVersions();
  return [...onOffer, ...setAside].filter((version) => version.line === line);
}

export const addVersion = (line) => addVersions(absentVersionsWith(line));
export const discardVersion = (line) => store.discard(absentVersionsWith(line));

/** The step through the sentence that goes to the right on the screen. */
const rightwards = () => (editor.tree.direction === "rtl" ? -1 : 1);
const leftEdge = () => (rightwards() > 0 ? "start" : "end");
const rightEdge = () => (rightwards() > 0 ? "end" : "start");

function move(find, step) {
  const destination = find(editor.tree, editor.selection, step);
  if (!destination) return "Nothing here is left unnamed or doubted.";
  editor.selection = destination;
}

const downloadNow = () => download(page.given, editor, store);

/** The actions that a held key or a double click does again. Any other is done once. */
export const REPEATABLE = new Set([
  ...["left", "right", "up", "down", "extendLeft", "extendRight", "check", "checkBack"],
  ...["growLeft", "shrinkLeft", "growRight", "shrinkRight", "undo", "redo", "previous", "next"],
]);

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
  /** A label that was typed is meant for the new phrase. */
  group() {
    const label = labelBar.choice;
    if (label) checkLabel(label);
    editor.group();
    if (label) editor.label(label);
    else labelBar.field.focus();
  },
  ungroup: () => editor.ungroup(),
  relabel: () => labelBar.field.focus(),
  growLeft: () => editor.stepEdge(leftEdge(), true),
  shrinkLeft: () => editor.stepEdge(leftEdge(), false),
  growRight: () => editor.stepEdge(rightEdge(), true),
  shrinkRight: () => editor.stepEdge(rightEdge(), false),
  undo: () => editor.undo(),
  redo: () => editor.redo(),
  reset() {
    const wasChanged = isChanged(editor.tree);
    editor.reset();
    return wasChanged ? "Your tree is set aside. Undo brings it back." : "";
  },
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
  renameUnfinished: () => labelBar.answer("unfinished"),
  renameAll: () => labelBar.answer("all"),
  showEarlier: () => byId("earlier").showModal(),
  addAll: () => addVersions(addable(store, editor.trees)),
  discardAll: () => store.discard(store.absentVersions().onOffer),
  welcome() {
    if (editor.trees.some(isChanged)) return "";
    return unnamedIn(editor.tree)
      ? "A label with ? is a placeholder. Type a name for it, then Tab."
      : "Correct the tree, then mark it done.";
  },
  nothing() {},
};
