// Labels: which are placeholders, which are allowed, and which to offer.

import { nodesOf, Refusal, sameSpan, UNNAMED } from "./tree.js";

// For a user who has no labels yet: the Penn Treebank's phrases, and Universal Dependencies' tags.
const USUAL = {
  phrase: "S NP VP PP ADJP ADVP SBAR".split(" "),
  tag: "NOUN VERB ADJ ADV ADP DET PRON PROPN AUX NUM CCONJ SCONJ PART INTJ PUNCT SYM X".split(" "),
};
const BREAKS_THE_FILE = /[\s()\p{Cc}\p{Cs}]/u;
const FUNCTION_TAGS = /(?<=^[^-].*)[-=|].*/;
const EXAMPLE_WORDS = 5; // Two at each end show what kind of phrase it is.

export const isNumbered = (label) => /^\?[0-9]+$/.test(label);
export const kindOf = (node) => (node.phrase === null ? "tag" : "phrase");

export const isDoubted = (tree, node) => node.doubted && !tree.done;

/** A question mark may be its own tag. */
export function lacksName(tree, node) {
  if (node.label !== UNNAMED) return isNumbered(node.label);
  return node.phrase !== null || tree.words[node.start] !== UNNAMED;
}

const wordOf = (tree, node) => (node.phrase === null ? tree.words[node.start] : undefined);

/**
 * A test of (label, word) for the nodes that are renamed with this one: those of its kind and
 * label. A bare `?` is no category, so there the word must be the same too.
 */
export function likenessTo(tree, node) {
  const nodeWord = wordOf(tree, node)?.toLowerCase();
  const isTag = nodeWord !== undefined;
  return (label, word) => {
    if (label !== node.label || (word !== undefined) !== isTag) return false;
    return label !== UNNAMED || (isTag && word.toLowerCase() === nodeWord);
  };
}

export const unnamedIn = (tree) => nodesOf(tree).filter((node) => lacksName(tree, node)).length;

export function checkLabel(label) {
  if (!label || BREAKS_THE_FILE.test(label)) {
    throw new Refusal("A label cannot hold a space or a round bracket.");
  }
  if (label === "-NONE-") throw new Refusal("-NONE- marks a trace, so its words would be lost.");
}

/** How training will read the node, if not as it is drawn. */
export function caveat(node) {
  const read = ({ phrase, label }) => (phrase === null ? label : label.replace(FUNCTION_TAGS, ""));
  if (!node?.label || node.label === UNNAMED) return "";
  if (read(node) !== node.label) return `Training reads ${node.label} as ${read(node)}.`;
  const twins = [node.parent, ...node.children].filter((other) => other && sameSpan(other, node));
  const isDoubled = twins.some((other) => read(other) === node.label);
  return isDoubled ? `Training reads ${node.label} over ${node.label} as one node.` : "";
}

export function commonestFirst(items) {
  const counts = new Map();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts.keys()].sort((one, other) => counts.get(other) - counts.get(one));
}

/** The words of a span, without the middle of a long one. */
export function excerpt(tree, { start, end }, most) {
  const [words, side] = [tree.words.slice(start, end), Math.floor(most / 2)];
  const kept = words.length > most ? [...words.slice(0, side), "…", ...words.slice(-side)] : words;
  return kept.join(" ");
}

/** The label, the words and the place of every node of a kind. */
export function usesOf(trees, kind) {
  return trees.flatMap((tree) =>
    nodesOf(tree)
      .filter((node) => node.label && kindOf(node) === kind)
      .map((node) => ({
        label: node.label,
        word: wordOf(tree, node),
        text: excerpt(tree, node, EXAMPLE_WORDS),
        tree,
        node,
      })),
  );
}

/** The labels so far, and in a first round the usual ones. Each keeps its place in the list. */
export function labelsOffered(known, uses, kind) {
  const isName = (label) => label !== UNNAMED && !isNumbered(label);
  const [given, used] = [known[kind].filter(isName), uses.map(({ label }) => label).filter(isName)];
  return [...new Set([...(given.length ? given : USUAL[kind]), ...used.sort()])];
}

/** Text with a capital is meant as typed. Small letters save Shift, so they take the labels' case. */
function likeliestSpelling(labels, typed) {
  if (labels.includes(typed) || typed !== typed.toLowerCase()) return typed;
  const capitals = typed.toUpperCase();
  if (labels.includes(capitals)) return capitals;
  const inCapitals = labels.filter((label) => label === label.toUpperCase());
  const newLabel = 2 * inCapitals.length > labels.length ? capitals : typed;
  return labels.find((label) => label.toUpperCase() === capitals) ?? newLabel;
}

/** What typed text may stand for, the likeliest first. The start of a label never means all of it. */
export function labelsMatching(labels, typed) {
  if (!typed) return labels;
  const completions = labels.filter((label) => label.toUpperCase().startsWith(typed.toUpperCase()));
  return [...new Set([likeliestSpelling(labels, typed), ...completions, typed])];
}
