// Lists of real sentences, which are made when they are opened.

import { data, element, isolated } from "./data.js";
import { drawing, glossOf } from "./drawings.js";

const FIRST_EXAMPLES = 3;
const MORE_EXAMPLES = 25;

function interlinear(sentence, edges) {
  const isMarked = (at) =>
    edges.some((start, i) => i % 2 === 0 && start <= at && at < edges[i + 1]);
  const isHead = (at) =>
    sentence.arcs?.some(([, head], other) => head === at && other !== at && isMarked(other));
  return sentence.words.flatMap((word, at) => {
    const morphemes = sentence.morphemes
      ? element("span", { className: "morphemes", dir: "auto" }, sentence.morphemes[at])
      : null;
    const className = isMarked(at) ? "column marked" : "column";
    const form = isMarked(at) && isHead(at) ? element("u", {}, isolated(word)) : isolated(word);
    return [element("span", { className }, form, morphemes, glossOf(sentence, at)), " "];
  });
}

function example([number, ...edges]) {
  const sentence = data().sentences[number];
  const notes = ["id", "translation"]
    .filter((name) => sentence[name])
    .flatMap((name) => [element("bdi", { className: name }, sentence[name]), " "]);
  const caption = element("figcaption", {}, ...interlinear(sentence, edges));
  const figure = element("figure", { dir: data().direction }, caption);
  caption.append(element("p", {}, ...notes));
  if (!sentence.tree && !sentence.arcs) return figure;
  const source = sentence.yours ? "Your tree" : "The parser's tree";
  const folded = element("details", {}, element("summary", {}, source));
  folded.classList.toggle("yours", Boolean(sentence.yours));
  folded.addEventListener("toggle", () => folded.append(drawing(sentence)), { once: true });
  figure.append(folded);
  return figure;
}

/** An element with the first few matches, and buttons for the rest. */
export function exampleList(matches) {
  const figures = element("div", {});
  const more = element("button", { type: "button" }, "More");
  const all = element("button", { type: "button" }, `All ${matches.length.toLocaleString("en")}`);
  const show = (count) => {
    const first = figures.childElementCount;
    for (const match of matches.slice(first, first + count)) figures.append(example(match));
    more.hidden = all.hidden = figures.childElementCount === matches.length;
  };
  more.addEventListener("click", () => show(MORE_EXAMPLES));
  all.addEventListener("click", () => show(matches.length));
  show(FIRST_EXAMPLES);
  return element("div", { className: "examples" }, figures, more, " ", all);
}

export function fillIfOpen(details) {
  if (details.open && details.dataset.matches && details.childElementCount === 1) {
    details.append(exampleList(data().matches[details.dataset.matches]));
  }
}

export function matchesOfWord(word) {
  return data().sentences.flatMap((sentence, number) =>
    sentence.words.flatMap((other, at) => (other === word ? [[number, at, at + 1]] : [])),
  );
}
