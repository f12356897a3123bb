// Starting the page.

import { ACTIONS, editor, followOtherTabs, labelBar, perform, redraw, store } from "./actions.js";
import { keepWordsInView, reveal } from "./drawing.js";
import { byId } from "./elements.js";
import { giveTabToTheTree, onKey } from "./keyboard.js";
import { revealLabelBar } from "./panels.js";
import { onClick, onPointerDown } from "./pointer.js";

addEventListener("keydown", onKey);
addEventListener("pointerdown", giveTabToTheTree);
addEventListener("pointerdown", onPointerDown);
addEventListener("click", onClick);

addEventListener("storage", ({ key }) => {
  const wasCleared = key === null;
  if (wasCleared) store.saveAfresh(editor);
  followOtherTabs();
});

// A page that Back or Forward restores has heard nothing while it was away.
addEventListener("pageshow", ({ persisted }) => {
  if (persisted) followOtherTabs();
});

addEventListener("beforeunload", (event) => {
  if (store.risksLoss || labelBar.choice) event.preventDefault();
});

labelBar.field.addEventListener("input", revealLabelBar);

// After a click on one of these, keys should still go to the tree.
for (const control of document.querySelectorAll("[type=checkbox], summary")) {
  control.addEventListener("click", () => byId(byId("label").value ? "label" : "stage").focus());
}

function fit() {
  redraw();
  reveal(editor.selection);
}

byId("stage").addEventListener("scroll", keepWordsInView);
byId("whole").addEventListener("change", fit);
new ResizeObserver(fit).observe(byId("stage"), { box: "border-box" });

if (/Mac|iPad/.test(navigator.userAgent)) {
  for (const key of document.querySelectorAll("kbd")) {
    key.textContent = key.textContent.replace("Ctrl", "⌘");
  }
}

// In a small window, a notice of earlier work matters more at first than the label bar.
perform(ACTIONS.welcome, { scrollsWindow: !store.absentVersions().onOffer.length });
byId("stage").focus({ preventScroll: true });
