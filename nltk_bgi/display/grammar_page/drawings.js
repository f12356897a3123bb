// A sentence's tree, as elements for the style sheet to draw, so that the browser measures any script.

import { data, element, isolated } from "./data.js";

export function glossOf(sentence, position) {
  const parts = data().glosses[sentence.glosses?.[position]] ?? [];
  if (!parts.length) return null;
  const pieces = parts.map(([text, isGrammatical]) =>
    isGrammatical ? element("span", { className: "grammatical" }, text) : text,
  );
  return element("span", { className: "gloss", dir: "auto" }, ...pieces);
}

function leaf(sentence, position) {
  const word = isolated(sentence.words[position]);
  return element("span", { className: "column" }, word, glossOf(sentence, position));
}

function branch(sentence, node) {
  if (typeof node === "string") return element("li", {}, isolated(node)); // As a trace is.
  if (!Array.isArray(node)) return element("li", {}, leaf(sentence, node));
  const [label, ...children] = node;
  const below = element("ul", {}, ...children.map((child) => branch(sentence, child)));
  return element("li", {}, element("b", {}, label), below);
}

/** Each arc's height: one more than any that it passes over. */
function arcLevels(arcs) {
  const overGap = arcs.map(() => 0);
  const levels = arcs.map(() => 0);
  const spans = arcs
    .map(([, head], at) => [at, Math.min(head ?? at, at), Math.max(head ?? at, at)])
    .sort(([, start, end], [, otherStart, otherEnd]) => end - start - (otherEnd - otherStart));
  for (const [at, start, end] of spans) {
    levels[at] = Math.max(0, ...overGap.slice(start, end)) + 1;
    overGap.fill(levels[at], start, end);
  }
  return levels;
}

/** A grid with two columns for each word, so that an arc can run between words' middles. */
function arcGrid(sentence) {
  const levels = arcLevels(sentence.arcs);
  const wordRow = Math.max(...levels) + 1;
  const grid = element("div", { className: "arcs" });
  grid.style.gridTemplateRows = `repeat(${wordRow - 1}, 0.9em)`;
  sentence.arcs.forEach(([tag, head, relation], at) => {
    const labels = [relation, tag].map((label) => element("b", {}, label ?? ""));
    const word = element("div", { className: "word" }, labels[0], leaf(sentence, at), labels[1]);
    word.style.gridArea = `${wordRow} / ${2 * at + 1} / auto / span 2`;
    grid.append(word);
    if (head === null || head === at) return;
    const arc = element("div", { className: at < head ? "arc to-start" : "arc to-end" });
    const [start, end] = [Math.min(at, head), Math.max(at, head)];
    arc.style.gridArea = `${wordRow - levels[at]} / ${2 * start + 2} / ${wordRow} / ${2 * end + 2}`;
    grid.append(arc);
  });
  return grid;
}

export function drawing(sentence) {
  const content = sentence.arcs
    ? arcGrid(sentence)
    : element("ul", {}, branch(sentence, sentence.tree));
  return element("div", { className: "tree", tabIndex: 0 }, content);
}
