// The text of the download.

import { nodesOf } from "./tree.js";

export const sentenceOf = (tree) => tree.written.join(" ");

export function bracketed(tree) {
  // NLTK reads a backslash before a bracket as an escape.
  const closed = (label, inner) => `(${label} ${inner}${inner.endsWith("\\") ? " " : ""})`;
  function text(node) {
    if (node.phrase !== null) return closed(node.label, node.children.map(text).join(" "));
    return tree.tags ? closed(node.label, tree.written[node.start]) : tree.written[node.start];
  }
  return text(nodesOf(tree).at(-1));
}

/** The given trees, then those that are done. One that was added replaces its given form. */
export function treebankLines(given, trees, addedTrees) {
  const isDone = (tree) => tree.done;
  const givenSentences = given.map(sentenceOf);
  const replaced = addedTrees
    .filter(isDone)
    .map((tree) => givenSentences.lastIndexOf(sentenceOf(tree)));
  const unreplaced = given.filter((_, index) => !replaced.includes(index));
  const lines = [...unreplaced.map((tree) => tree.line), ...trees.filter(isDone).map(bracketed)];
  // NLTK's corpus reader takes (NP the dog) for a word and its lemma, but not (NP the dog ).
  return lines.map((line) => line.replace(/(\([^ ()]+ [^ ()]+ [^ ()]+)\)/g, "$1 )"));
}
