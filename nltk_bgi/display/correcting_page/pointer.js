// The mouse: clicking, dragging over words or nodes, and dragging a phrase's edge.

import { ACTIONS, editor, labelBar, perform, redraw } from "./actions.js";
import { gapNear } from "./drawing.js";
import { byId } from "./elements.js";
import { stretched } from "./selection.js";
import { contains, samePlace } from "./tree.js";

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

function dragSelection(event, place) {
  const scrolls = Boolean(event.target.closest("#sentence"));
  const anchor = event.shiftKey ? (editor.selection.anchor ?? editor.selection) : place;
  function select(focus) {
    const isAlone = samePlace(anchor, focus);
    const choose = () => {
      editor.selection = isAlone ? focus : stretched(editor.tree, anchor, focus);
    };
    perform(choose, { scrolls });
  }
  let reached = place;
  select(place);
  drag(event, (moved) => {
    const focus = placeUnder(moved);
    // On its way the pointer may pass over a phrase that holds the anchor.
    const isOver = focus && contains(focus, anchor) && !samePlace(focus, anchor);
    if (!focus || isOver || samePlace(focus, reached)) return;
    reached = focus;
    select(focus);
  });
}

export function onPointerDown(event) {
  if (event.button !== 0) return;
  const edge = event.target.closest("[data-edge]")?.dataset.edge;
  const place = placeUnder(event);
  if (!edge && !place) return;
  event.preventDefault();
  byId("stage").focus({ preventScroll: true });
  if (edge) dragEdge(event, edge);
  else dragSelection(event, place);
}

export function onClick(event) {
  const button = event.target.closest("button");
  if (!button) return;
  const { action, label, letter, tree } = button.dataset;
  if (letter) return labelBar.spell(letter);
  byId("warning").close();
  byId("stage").focus({ preventScroll: true });
  if (label) perform(() => labelBar.apply(label, event.shiftKey), { scrolls: false });
  else if (tree) perform(() => editor.open(Number(tree)));
  else perform(ACTIONS[action]);
}
