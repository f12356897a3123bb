// The text of the download.

import { nodesOf } from "./tree.js";

/** The same for a sentence on any page, even if a grammar has put it in lower case. */
export const sentenceOf = (tree) => tree.written.join(" ").toLowerCase();

export function bracketed(tree) {
  // NLTK reads a backslash before a bracket as an escape.
  const closed = (label, inner) => `(${label} ${inner}${inner.endsWith("\\") ? " " : ""})`;
  function text(node) {
    if (node.phrase !== null) return closed(node.label, node.children.map(text).join(" "));
    return tree.tags ? closed(node.label, tree.written[node.start]) : tree.written[node.start];
  }
  return text(nodesOf(tree).at(-1));
}

/** The given trees, then those that are done. One from an earlier page replaces its older form. */
export function treebankLines(given, trees) {
  const done = trees.filter((tree) => tree.done);
  const newer = new Set(done.filter((tree) => tree.recovered).map(sentenceOf));
  const kept = given.filter((tree) => !newer.has(sentenceOf(tree)));
  const lines = [...kept.map((tree) => tree.line), ...done.map(bracketed)];
  // NLTK's corpus reader takes (NP the dog) for a word and its lemma, but not (NP the dog ).
  return lines.map((line) => line.replace(/(\([^ ()]+ [^ ()]+ [^ ()]+)\)/g, "$1 )"));
}
