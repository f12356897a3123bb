// A tree and its operations. Each returns a new tree, and none touches the words.
//
// A tree has `words`, `written` (the words as a treebank spells them), `tags` (one for each word,
// or null) and `phrases`. Tags and phrases have a `label` and may be `doubted`. A phrase covers the
// words from `start` up to `end`. The first covers them all, no two cross, and a phrase is listed
// before those inside it and those after it.
//
// A place is {start, end, phrase}: the index of a phrase, or null for a word or a run of words.

export const UNNAMED = "?";
const DEEPEST = 250; // Treebanks are read to a depth of 300.

/** An action that cannot be done. Its message is for the user. */
export class Refusal extends Error {}

export const contains = (outer, inner) => outer.start <= inner.start && inner.end <= outer.end;
export const sameSpan = (one, other) => one.start === other.start && one.end === other.end;
export const samePlace = (one, other) => sameSpan(one, other) && one.phrase === other.phrase;
export const isWord = (place) => place.phrase === null && place.end - place.start === 1;
export const overlaps = (one, other) => one.start < other.end && other.start < one.end;

export function crosses(one, other) {
  return overlaps(one, other) && !contains(one, other) && !contains(other, one);
}

/** The places of words and phrases, with `parent`, `children` and `depth`. Children come first. */
export function nodesOf(tree) {
  const nodes = [];
  let next = 0;
  function add(start, parent, depth) {
    const isPhrase = tree.phrases[next]?.start === start;
    const span = isPhrase ? tree.phrases[next] : { ...tree.tags?.[start], start, end: start + 1 };
    const node = { ...span, phrase: isPhrase ? next++ : null, parent, depth, children: [] };
    for (let at = start; isPhrase && at < node.end; at = node.children.at(-1).end) {
      node.children.push(add(at, node, depth + 1));
    }
    nodes.push(node);
    return node;
  }
  add(0, null, 0);
  return nodes;
}

export const nodeAt = (tree, place) => nodesOf(tree).find((node) => samePlace(node, place));

/** The tree with these phrases, and the place of the chosen one. Of equal spans the first is outer. */
function withPhrases(tree, phrases, chosen) {
  phrases.sort((one, other) => one.start - other.start || other.end - one.end);
  const changed = { ...tree, phrases };
  if (nodesOf(changed).some((node) => node.depth > DEEPEST)) {
    throw new Refusal(`A tree can be at most ${DEEPEST} levels deep.`);
  }
  return [changed, { start: chosen.start, end: chosen.end, phrase: phrases.indexOf(chosen) }];
}

/** With a new phrase just above the place. Phrases that would cross it go. */
export function grouped(tree, place) {
  const added = { label: UNNAMED, doubted: false, start: place.start, end: place.end };
  const phrases = tree.phrases.toSpliced(place.phrase ?? tree.phrases.length, 0, added);
  const kept = phrases.filter((phrase) => !crosses(phrase, added));
  return withPhrases(tree, kept, added);
}

/** Without the phrase, whose children join its parent. */
export function ungrouped(tree, place) {
  if (place.phrase === null) throw new Refusal("Select a phrase to ungroup.");
  const phrases = tree.phrases.toSpliced(place.phrase, 1);
  if (!phrases.length || !sameSpan(phrases[0], tree.phrases[0])) {
    throw new Refusal("The top phrase holds the sentence together, so it stays.");
  }
  return { ...tree, phrases };
}

function movable(tree, place) {
  if (place.phrase === null) throw new Refusal("Select a phrase to move its edge.");
  if (place.phrase === 0) throw new Refusal("The top phrase always covers the whole sentence.");
  return nodeAt(tree, place);
}

/**
 * With the phrase's "start" or "end" at another position. Phrases above it grow as they must, and
 * one that the edge would cut is trimmed to it.
 */
export function withEdge(tree, place, edge, position) {
  const old = tree.phrases[movable(tree, place).phrase];
  const moved = { ...old, doubted: false, [edge]: position };
  if (moved.start >= moved.end) throw new Refusal("A phrase needs a word. Ungroup it instead.");
  if (!contains(tree.phrases[0], moved)) throw new Refusal("The sentence goes no further.");
  const phrases = tree.phrases.map((phrase, index) => {
    if (phrase === old) return moved;
    if (contains(moved, phrase) && index > place.phrase) return phrase;
    if (contains(phrase, old) && index < place.phrase) {
      return contains(phrase, moved) ? phrase : { ...phrase, [edge]: position };
    }
    if (phrase.start >= position || position >= phrase.end) return phrase;
    const far = edge === "start" ? "end" : "start";
    return { ...phrase, [contains(old, phrase) ? edge : far]: position };
  });
  return withPhrases(tree, phrases, moved);
}

/** Where an edge comes to if the phrase takes in its neighbour, or lets go of its outer child. */
export function nextEdge(tree, place, edge, outwards) {
  let node = movable(tree, place);
  const far = edge === "start" ? "end" : "start";
  if (outwards) {
    const neighbour = nodesOf(tree).findLast((other) => other[far] === node[edge]);
    if (!neighbour) throw new Refusal("The sentence goes no further.");
    return neighbour[edge];
  }
  while (node.children.length === 1) node = node.children[0];
  return (node.children.at(edge === "start" ? 0 : -1) ?? node)[far];
}

/** With another label on a phrase, or on a word's tag. */
export function relabelled(tree, place, label) {
  const [list, index] = place.phrase === null ? ["tags", place.start] : ["phrases", place.phrase];
  const named = { ...tree[list][index], label, doubted: false };
  return { ...tree, [list]: tree[list].with(index, named) };
}

/** With each label as `rename(label, word)` gives it. Only a tag has a word. */
export function withLabels(tree, rename) {
  const renamed = (node, word) => ({ ...node, label: rename(node.label, word) });
  const tags = tree.tags?.map((tag, position) => renamed(tag, tree.words[position])) ?? null;
  return { ...tree, tags, phrases: tree.phrases.map((phrase) => renamed(phrase)) };
}
