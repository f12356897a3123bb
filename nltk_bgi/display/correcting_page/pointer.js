// The mouse: clicking, dragging over words or nodes, and dragging a phrase's edge.

import {
  ACTIONS,
  addVersion,
  discardVersion,
  editor,
  labelBar,
  perform,
  REPEATABLE,
  redraw,
} from "./actions.js";
import { gapNear } from "./drawing.js";
import { byId, openDialog } from "./elements.js";
import { revealLabelBar } from "./panels.js";
import { stretched } from "./selection.js";
import { contains, nodeAt, samePlace } from "./tree.js";

// Within about a word's width of a side, a drag scrolls some ten words a second.
const SCROLLING = { zone: 24, pixels: 14, milliseconds: 25 };

function placeUnder({ clientX, clientY }) {
  const element = document.elementFromPoint(clientX, clientY)?.closest("[data-place]");
  return element && JSON.parse(element.dataset.place);
}

/** Follow the pointer until it is released, and scroll the tree while it is near a side. */
function drag(start, follow, finish) {
  const [stage, listening] = [byId("stage"), new AbortController()];
  const { tree } = editor;
  const listen = (name, react) => addEventListener(name, react, { signal: listening.signal });
  let last = start;
  const timer = setInterval(() => {
    const { left, right, top } = stage.getBoundingClientRect();
    const side = (last.clientX > right - SCROLLING.zone) - (last.clientX < left + SCROLLING.zone);
    if (!side || last === start || last.clientY < top) return;
    stage.scrollBy(side * SCROLLING.pixels, 0);
    follow(last);
  }, SCROLLING.milliseconds);
  listen("pointermove", (event) => {
    last = event;
    if (editor.tree === tree) follow(event);
  });
  for (const name of ["pointerup", "pointercancel", "keydown"]) {
    listen(name, (event) => {
      if (event.key === "Shift") return;
      listening.abort();
      clearInterval(timer);
      if (name === "pointerup") finish?.();
    });
  }
}

function dragEdge(event, edge) {
  const { tree, selection } = editor;
  let position = selection[edge];
  function follow({ clientX }) {
    const gap = gapNear(tree, clientX);
    position =
      edge === "end" ? Math.max(gap, selection.start + 1) : Math.min(gap, selection.end - 1);
    redraw({ ...selection, [edge]: position });
  }
  drag(event, follow, () => {
    if (position !== selection[edge]) perform(() => editor.moveEdge(edge, position));
  });
}

function dragSelection(event, place, isInSentence) {
  const anchor = event.shiftKey ? (editor.selection.anchor ?? editor.selection) : place;
  function select(focus) {
    const isAlone = samePlace(anchor, focus);
    const choose = () => {
      editor.selection = isAlone ? focus : stretched(editor.tree, anchor, focus);
    };
    // The window must stay still under the pointer until it is released.
    perform(choose, { scrolls: isInSentence, scrollsWindow: false });
  }
  let reached = place;
  function follow(moved) {
    const focus = placeUnder(moved);
    // On its way the pointer may pass over a phrase that holds the anchor.
    const isOver = focus && contains(focus, anchor) && !samePlace(focus, anchor);
    if (!focus || isOver || samePlace(focus, reached)) return;
    reached = focus;
    select(focus);
  }
  select(place);
  drag(event, follow, revealLabelBar);
}

export function onPointerDown(event) {
  if (event.button !== 0) return;
  const edge = event.target.closest("[data-edge]")?.dataset.edge;
  const place = placeUnder(event);
  if (!edge && !place) return;
  event.preventDefault();
  const isInSentence = Boolean(event.target.closest("#sentence"));
  byId("stage").focus({ preventScroll: true });
  if (labelBar.choice) {
    perform(ACTIONS.nothing, { scrolls: false });
    // The label may have been refused, raised a question, or regrouped what was pressed.
    if (labelBar.choice || openDialog() || (place && !nodeAt(editor.tree, place))) return;
  }
  if (edge) dragEdge(event, edge);
  else dragSelection(event, place, isInSentence);
}

export function onClick(event) {
  const button = event.target.closest("button");
  if (!button) return;
  const { action, label, letter, tree, add, discard } = button.dataset;
  if (letter) return labelBar.spell(letter);
  // The second half of a double click would fall on a tree or a question that is still unseen.
  const isIgnored = event.detail > 1 && !REPEATABLE.has(action);
  if (!isIgnored && !button.closest("#earlier section")) openDialog()?.close();
  byId("stage").focus({ preventScroll: true });
  if (isIgnored) return;
  // A button that is clicked again and again must stay under the pointer.
  const scrollsWindow = !REPEATABLE.has(action);
  if (label) {
    perform(() => labelBar.apply(label, event.shiftKey), { scrolls: false, entersTyped: false });
  } else if (tree) {
    perform(() => editor.open(Number(tree)));
  } else if (add || discard) {
    perform(() => (add ? addVersion(add) : discardVersion(discard)));
  } else {
    perform(ACTIONS[action], { scrollsWindow, entersTyped: action !== "group" });
  }
}
