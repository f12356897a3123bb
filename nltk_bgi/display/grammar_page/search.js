// Finding a word: its classes or tags, and its sentences.

import { data, element, isolated } from "./data.js";
import { exampleList, matchesOfWord } from "./examples.js";

const MOST_WORDS = 8;
export const box = document.getElementById("word");
export const found = document.getElementById("found");
const plain = (text) => text.normalize("NFC").toLowerCase();

function sentencesWith(word) {
  const matches = matchesOfWord(word);
  if (!matches.length) return null;
  const uses = `${matches.length.toLocaleString("en")} in the sentences`;
  const folded = element("details", {}, element("summary", {}, uses));
  folded.addEventListener("toggle", () => folded.append(exampleList(matches)), { once: true });
  return folded;
}

/** A class lists only its likeliest words, so it is told of the one that was sought. */
export function markSought(word, symbol, percent) {
  document.querySelector(".sought")?.remove();
  const share = element("i", {}, `has ${percent}% of its uses here`);
  const line = element("div", { className: "sought" }, isolated(word), share, sentencesWith(word));
  line.dataset.sought = JSON.stringify([word, symbol, percent]);
  document.querySelector(`#s${symbol} h3`)?.after(line);
}

function row([word, ...holders]) {
  const item = element("li", {}, isolated(word));
  for (const [symbol, percent] of holders) {
    const link = element("a", { href: `#s${symbol}` }, data().names[symbol]);
    link.addEventListener("click", () => {
      markSought(word, symbol, percent);
      found.hidden = true;
    });
    item.append(" ", element("span", {}, link, element("i", {}, `${percent}%`)));
  }
  const sentences = sentencesWith(word);
  if (sentences) item.append(sentences);
  else if (!holders.length) item.append(element("i", {}, "is known, but not in these sentences"));
  return item;
}

export function search() {
  const typed = box.value.trim().normalize("NFC");
  const wanted = plain(typed);
  found.hidden = false;
  if (!typed) return found.replaceChildren();
  // The word itself, then its other cases of letters, then words that begin with it.
  const rank = ([word]) => (word === typed ? 0 : plain(word) === wanted ? 1 : 2);
  const matches = data().words.filter(([word]) => plain(word).startsWith(wanted));
  matches.sort((one, other) => rank(one) - rank(other));
  const rows = matches.slice(0, MOST_WORDS).map(row);
  if (!rows.length) {
    const unknown = data().words.filter(([word]) => word === "<UNK>");
    rows.push(element("li", {}, "The grammar has no such word."), ...unknown.map(row));
  }
  found.replaceChildren(...rows);
}
