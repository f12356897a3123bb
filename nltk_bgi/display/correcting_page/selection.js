// Moving the selection. It is a place (see tree.js); one that is being extended also has the
// `anchor` that it grew from, and the `focus`, the span at its moving end.

import { lacksName } from "./labels.js";
import { contains, isWord, nodeAt, nodesOf, samePlace, sameSpan } from "./tree.js";

export const placeOf = ({ start, end, phrase }) => ({ start, end, phrase });

export function wordAt(tree, position) {
  const start = Math.max(0, Math.min(position, tree.words.length - 1));
  return { start, end: start + 1, phrase: null };
}

/** From the anchor to the focus. Words that are a phrase already select that phrase. */
export function stretched(tree, anchor, focus) {
  const [start, end] = [Math.min(anchor.start, focus.start), Math.max(anchor.end, focus.end)];
  const index = tree.phrases.findLastIndex((phrase) => sameSpan(phrase, { start, end }));
  const run = { start, end, phrase: index < 0 || end - start === 1 ? null : index };
  return { ...(sameSpan(run, anchor) ? placeOf(anchor) : run), anchor: placeOf(anchor), focus };
}

/** Longer or shorter by a word. A step is 1 towards the sentence's end, or -1. */
export function extended(tree, selection, step) {
  const anchor = selection.anchor ?? selection;
  const atEnd = sameSpan(anchor, selection) ? step > 0 : selection.end > anchor.end;
  const position = (atEnd ? selection.end - 1 : selection.start) + step;
  return stretched(tree, anchor, wordAt(tree, position));
}

/** From a phrase to the largest node next to it, and from words to the next word. */
export function beside(tree, selection, step) {
  const word = wordAt(tree, step > 0 ? selection.end : selection.start - 1);
  if (selection.phrase === null || selection.anchor) return word;
  const touches = (node) =>
    step > 0 ? node.start === selection.end : node.end === selection.start;
  return placeOf(nodesOf(tree).findLast(touches) ?? word);
}

export function above(tree, selection) {
  const node = nodeAt(tree, selection);
  if (node) return placeOf(node.parent ?? node);
  return placeOf(nodesOf(tree).find((other) => contains(other, selection)));
}

export function below(tree, selection) {
  if (isWord(selection)) return selection;
  return placeOf(nodeAt(tree, selection)?.children[0] ?? wordAt(tree, selection.start));
}

export const needsLook = (tree, node) => lacksName(tree, node) || (node.doubted && !tree.done);

/** The next node that is doubted or has no name, going round; undefined if there is none. */
export function nextToCheck(tree, selection, step) {
  const nodes = step > 0 ? nodesOf(tree) : nodesOf(tree).reverse();
  const after = nodes.findIndex((node) => samePlace(node, selection)) + 1;
  const found = [...nodes.slice(after), ...nodes].find((node) => needsLook(tree, node));
  return found && placeOf(found);
}
