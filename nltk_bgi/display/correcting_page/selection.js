// Moving the selection. It is a place (see tree.js); one that is being extended also has the
// `anchor` that it grew from, and the `focus`, the span at its moving end.

import { isDoubted, lacksName } from "./labels.js";
import { contains, isWord, nodeAt, nodesOf, overlaps, samePlace, sameSpan } from "./tree.js";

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

/** The largest node that begins at a gap and runs in the step's direction, short of a span. */
function nodeFrom(tree, gap, step, avoided) {
  const fits = (node) => node[step > 0 ? "start" : "end"] === gap && !overlaps(node, avoided);
  return nodesOf(tree).findLast(fits);
}

/**
 * Longer or shorter: by a word if it began at a word, and else by a node. A step is 1 towards the
 * sentence's end, or -1.
 */
export function extended(tree, selection, step) {
  const anchor = selection.anchor ?? selection;
  const atEnd = sameSpan(anchor, selection) ? step > 0 : selection.end > anchor.end;
  const gap = atEnd ? selection.end : selection.start;
  const node = anchor.phrase === null ? undefined : nodeFrom(tree, gap, step, anchor);
  const reached = node?.[step > 0 ? "end" : "start"] ?? gap + step;
  return stretched(tree, anchor, wordAt(tree, atEnd ? reached - 1 : reached));
}

/** From a phrase to the largest node next to it, and from words to the next word. */
export function beside(tree, selection, step) {
  const word = wordAt(tree, step > 0 ? selection.end : selection.start - 1);
  if (selection.phrase === null || selection.anchor) return word;
  const gap = step > 0 ? selection.end : selection.start;
  return placeOf(nodeFrom(tree, gap, step, selection) ?? word);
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

/** The next node with no name, going round, or else the next that is doubted, if any is. */
export function nextToCheck(tree, selection, step) {
  const nodes = step > 0 ? nodesOf(tree) : nodesOf(tree).reverse();
  const after = nodes.findIndex((node) => samePlace(node, selection)) + 1;
  const round = [...nodes.slice(after), ...nodes.slice(0, after)];
  const unnamed = round.find((node) => lacksName(tree, node) && !samePlace(node, selection));
  const next = unnamed ?? round.find((node) => isDoubted(tree, node) || lacksName(tree, node));
  return next && placeOf(next);
}
