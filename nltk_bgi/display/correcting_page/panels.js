// What surrounds the tree: the list of sentences, the open sentence, buttons and notices.

import { byId, classes, counted, html, placed } from "./elements.js";
import { idAndTranslation, inlineGloss } from "./interlinear.js";
import { caveat, excerpt, isDoubted, unnamedIn } from "./labels.js";
import { wordAt } from "./selection.js";
import { contains, crosses, isWord, nodesOf } from "./tree.js";

const STATUS_WORDS = 7; // With its label and a note, the selection then fits on one line.
const HIGHLIGHT_PIXELS = 2; // How far the shading of a chosen word reaches beyond it.
const LONG_GLOSSES = 100; // Characters. With more, a tree is too wide for a laptop's screen.

function listItem(tree, index, isOpen) {
  const state = tree.done ? "done" : tree.edited ? "edited" : "draft";
  const button = html(
    "button",
    { class: state, "data-tree": index, "aria-current": isOpen, title: state, tabindex: -1 },
    html("b", {}, index + 1),
    html("span", { dir: tree.direction }, tree.words.join(" ")),
  );
  return html("li", {}, button);
}

export function showSentences({ trees, current }, given) {
  const doneCount = trees.filter((tree) => tree.done).length;
  const earlier = given.length ? `, and ${given.length} from before` : "";
  byId("progress").textContent = `${doneCount} of ${trees.length} done${earlier}`;
  byId("download").classList.toggle("primary", doneCount === trees.length);
  const items = trees.map((tree, index) => listItem(tree, index, index === current));
  const wasOpen = byId("sentences").querySelector("[aria-current=true]")?.dataset.tree;
  byId("sentences").replaceChildren(...items);
  if (Number(wasOpen) === current) return;
  items[current].scrollIntoView({ block: "nearest", inline: "nearest" });
}

function tally(tree) {
  const unnamed = unnamedIn(tree);
  const doubted = nodesOf(tree).filter((node) => isDoubted(tree, node)).length;
  return [
    unnamed ? html("span", { class: "unnamed" }, `${unnamed} unnamed`) : "",
    doubted ? html("span", { class: "doubted" }, `${doubted} doubted`) : "",
  ];
}

/** Scroll a sentence that is longer than its box to the selection's first word, or its moving end. */
export function revealInSentence({ start, focus }) {
  const line = byId("sentence");
  const [view, { top, bottom }] = [line, line.children[focus?.start ?? start]].map((element) =>
    element.getBoundingClientRect(),
  );
  const upwards = Math.min(0, top - view.top - HIGHLIGHT_PIXELS);
  line.scrollBy(0, upwards || Math.max(0, bottom - view.bottom + HIGHLIGHT_PIXELS));
}

/** The glosses, if the tree cannot show them all at once. The sentence, which wraps, then does. */
function longGlosses({ glosses }) {
  const length = glosses.flat().reduce((sum, [text]) => sum + text.length, 0);
  return length > LONG_GLOSSES ? glosses : [];
}

export function showOpenTree(editor, interlinear) {
  const { tree, trees, current, selection } = editor;
  const glosses = longGlosses(interlinear);
  const words = tree.words.flatMap((word, position) => {
    const place = wordAt(tree, position);
    const flags = { chosen: contains(selection, place), column: glosses.length > 0 };
    // A bracket or a quote has no direction of its own, and is mirrored by the sentence's.
    const dir = /\p{L}/u.test(word) ? "auto" : tree.direction;
    const attributes = { class: classes(flags), dir, ...placed(place) };
    return [html("bdi", attributes, word, inlineGloss(glosses[position])), " "];
  });
  byId("sentence").replaceChildren(...words);
  byId("sentence").dir = tree.direction;
  byId("translation").replaceChildren(...idAndTranslation(interlinear));
  byId("translation").hidden = !interlinear.id && !interlinear.translation;
  byId("number").textContent = `Tree ${current + 1} of ${trees.length}`;
  byId("tally").replaceChildren(...tally(tree));
  byId("done").setAttribute("aria-pressed", Boolean(tree.done));
  byId("done").firstChild.textContent = tree.done ? "✓ Done " : "Mark done ";
  byId("reset").textContent = editor.hasDraft ? "Start again" : "Discard";
  const usable = {
    undo: editor.canUndo,
    redo: editor.canRedo,
    previous: current > 0,
    next: current < trees.length - 1,
    ungroup: selection.phrase !== null,
  };
  for (const [id, isUsable] of Object.entries(usable)) byId(id).disabled = !isUsable;
  byId("edges").disabled = !selection.phrase;
}

/** The selection in words, which is also what a screen reader says. */
export function described({ tree, selection, labelled }, { glosses }) {
  const crossed = tree.phrases.filter((phrase) => crosses(phrase, selection)).length;
  const notes = [
    labelled && isDoubted(tree, labelled) && "The grammar doubts this.",
    crossed && `Grouping these removes ${counted(crossed, "phrase")} that they cross.`,
    caveat(labelled),
  ];
  return [
    html("b", {}, labelled?.label ?? counted(selection.end - selection.start, "word")),
    " ",
    html("bdi", { dir: tree.direction }, excerpt(tree, selection, STATUS_WORDS)),
    isWord(selection) ? inlineGloss(glosses[selection.start]) : "",
    " ",
    html("i", {}, notes.filter(Boolean).join(" ")),
  ];
}

export function say(content, isRefusal = false) {
  byId("status").replaceChildren(...content);
  byId("status").classList.toggle("refusal", isRefusal);
}

/** In a window too small for the page, scroll to the tree and to what a label would rename. */
export function revealLabelBar() {
  for (const id of ["stage", "scope"]) byId(id).scrollIntoView({ block: "nearest" });
}
