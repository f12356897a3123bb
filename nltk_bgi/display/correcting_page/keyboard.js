// Keys. No letter is a command, so typing always labels, on a keyboard of any script.

import { ACTIONS, labelBar, perform, REPEATABLE } from "./actions.js";
import { byId, openDialog } from "./elements.js";

const KEYS = {
  ArrowLeft: "left",
  ArrowRight: "right",
  ArrowUp: "up",
  ArrowDown: "down",
  Home: "first",
  End: "last",
  "Shift+ArrowLeft": "extendLeft",
  "Shift+ArrowRight": "extendRight",
  Tab: "check",
  "Shift+Tab": "checkBack",
  " ": "group",
  Delete: "ungroup",
  Backspace: "ungroup",
  Enter: "relabel",
  "[": "growLeft",
  "{": "shrinkLeft",
  "]": "growRight",
  "}": "shrinkRight",
  "=": "whole",
  PageUp: "previous",
  PageDown: "next",
  "Ctrl+Enter": "done",
  "Ctrl+z": "undo",
  "Ctrl+Shift+z": "redo",
  "Ctrl+y": "redo",
  "Ctrl+s": "download",
};
// The keys that leave the field for their action, whatever it holds. The rest edit its text.
const LEAVING_THE_FIELD = ["Tab", "Shift+Tab", "PageUp", "PageDown", "Ctrl+Enter", "Ctrl+s"];
const LEAVING_THE_EMPTY_FIELD = ["Delete", "Ctrl+z", "Ctrl+Shift+z", "Ctrl+y"];

/** From Esc until any key but Tab, Tab is the browser's, and passes the tree and the field too. */
let tabMovesFocus = false;

export function giveTabToTheTree() {
  tabMovesFocus = false;
}

function keyName({ key, code, ctrlKey, metaKey, altKey, shiftKey }) {
  const isCharacter = [...key].length === 1;
  // Some keyboards type brackets with Alt, or with AltGr, which is Ctrl and Alt.
  if (!metaKey && (!ctrlKey || altKey) && isCharacter) return key;
  const latin = /^[ -~]+$/.test(key) ? key : code.replace("Key", "");
  const modifiers = [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift"];
  return [...modifiers.filter(Boolean), isCharacter ? latin.toLowerCase() : key].join("+");
}

function performKey(name, event) {
  if (!event.repeat || REPEATABLE.has(KEYS[name])) perform(ACTIONS[KEYS[name]]);
}

/** Each of these two returns whether it used the key. */
function keyInField(name, event) {
  const isEmpty = !labelBar.field.value;
  const sideways = isEmpty ? { ArrowLeft: -1, ArrowRight: 1 } : {};
  const step = { ArrowUp: -1, ArrowDown: 1, ...sideways }[name];
  if (step) {
    labelBar.step(step);
  } else if (
    LEAVING_THE_FIELD.includes(name) ||
    (isEmpty && LEAVING_THE_EMPTY_FIELD.includes(name))
  ) {
    byId("stage").focus({ preventScroll: true });
    performKey(name, event);
  } else if (event.key === "Enter") {
    byId("stage").focus({ preventScroll: true });
    perform(() => labelBar.enterTyped(event.shiftKey), { entersTyped: false });
  } else {
    return false;
  }
  return true;
}

function keyInTree(name, event, isOnControl) {
  if (isOnControl && ["Enter", " "].includes(name)) return false;
  if (KEYS[name]) {
    byId("stage").focus({ preventScroll: true });
    performKey(name, event);
    return true;
  }
  // The character then arrives in the field.
  if ([...name].length === 1 || ["Dead", "Process"].includes(name)) labelBar.field.focus();
  return false;
}

export function onKey(event) {
  if (event.isComposing || event.key === "Shift") return;
  // A held Enter would press each button that comes under it, and answer a question unread.
  if (event.repeat && event.key === "Enter") return event.preventDefault();
  if (openDialog()) {
    if (keyName(event) === "Ctrl+s") event.preventDefault(); // The browser would save the page.
    return;
  }
  const isInField = event.target === labelBar.field;
  const isOnControl = !isInField && event.target.matches("button, input, summary");
  tabMovesFocus = event.key === "Escape" || (event.key === "Tab" && (tabMovesFocus || isOnControl));
  if (event.key === "Escape") {
    byId("stage").focus({ preventScroll: true });
    perform(ACTIONS.nothing, { entersTyped: false });
  } else if (!tabMovesFocus) {
    const isUsed = (isInField ? keyInField : keyInTree)(keyName(event), event, isOnControl);
    if (isUsed) event.preventDefault();
  }
}
