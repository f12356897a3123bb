// Starting the page.

import { ACTIONS, editor, perform, redraw, store } from "./actions.js";
import { keepWordsInView, reveal } from "./drawing.js";
import { byId } from "./elements.js";
import { onKey } from "./keyboard.js";
import { onClick, onPointerDown } from "./pointer.js";
import { isOnlyHere } from "./storage.js";

addEventListener("keydown", onKey);
addEventListener("pointerdown", onPointerDown);
addEventListener("click", onClick);

// Another tab has the same page. Follow it, so that neither writes over the other's work.
addEventListener("storage", ({ key, newValue }) => {
  if (key !== store.key || !newValue) return;
  perform(() => editor.restart(store.load().trees, editor.current), { saves: false });
});

addEventListener("beforeunload", (event) => {
  if (!store.works && isOnlyHere(editor.trees, store.downloaded)) event.preventDefault();
});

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

perform(ACTIONS.welcome);
byId("stage").focus({ preventScroll: true });
