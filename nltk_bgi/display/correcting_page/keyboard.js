// Keys. No letter is a command, so typing always labels, on a keyboard of any script.

import { ACTIONS, labelBar, perform } from "./actions.js";
import { byId } from "./elements.js";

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
let lastKey = "";

function keyName({ key, code, ctrlKey, metaKey, altKey, shiftKey }) {
  const isCharacter = [...key].length === 1;
  // Some keyboards type brackets with Alt, or with AltGr, which is Ctrl and Alt.
  if (!metaKey && (!ctrlKey || altKey) && isCharacter) return key;
  const latin = /^[ -~]+$/.test(key) ? key : code.replace("Key", "");
  const held = [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift"];
  return [...held.filter(Boolean), isCharacter ? latin.toLowerCase() : key].join("+");
}

/** A label that is refused stays in the field, to be mended. */
function leaveField(name, { key, shiftKey }) {
  const label = key !== "Escape" && labelBar.choice;
  const message = label ? labelBar.apply(label, key === "Enter" && shiftKey) : "";
  byId("stage").focus();
  const goesOn = ["Tab", "Shift+Tab", "Ctrl+Enter"].includes(name);
  return [message, goesOn && ACTIONS[KEYS[name]]()].filter(Boolean).join(" ");
}

/** Each of these two returns whether it used the key. */
function keyInField(name, event) {
  const isEmpty = !labelBar.field.value;
  const sideways = isEmpty ? { ArrowLeft: -1, ArrowRight: 1 } : {};
  const step = { ArrowUp: -1, ArrowDown: 1, ...sideways }[name];
  if (step) {
    labelBar.step(step);
  } else if (["Enter", "Tab", "Escape"].includes(event.key)) {
    perform(() => leaveField(name, event));
  } else {
    const leaves = isEmpty && KEYS[name] && /^(Ctrl|Page|Delete)/.test(name);
    if (!leaves && name !== "Ctrl+s") return false;
    byId("stage").focus();
    perform(ACTIONS[KEYS[name]]);
  }
  return true;
}

function keyInTree(name, event) {
  const isOnControl = event.target.matches("button, input, summary");
  if (isOnControl && ["Enter", " "].includes(name)) return false;
  if (event.key === "Tab" && (isOnControl || lastKey === "Escape")) return false;
  if (isOnControl && (KEYS[name] || name === "Escape")) byId("stage").focus();
  if (KEYS[name]) {
    perform(ACTIONS[KEYS[name]]);
    return true;
  }
  // The character then arrives in the field.
  if ([...name].length === 1 || ["Dead", "Process"].includes(name)) labelBar.field.focus();
  return false;
}

export function onKey(event) {
  if (event.isComposing || event.key === "Shift" || byId("warning").open) return;
  const [name, isInField] = [keyName(event), event.target === labelBar.field];
  if ((isInField ? keyInField : keyInTree)(name, event)) event.preventDefault();
  lastKey = isInField ? "" : name;
}
