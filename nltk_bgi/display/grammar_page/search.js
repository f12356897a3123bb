"use strict";
const MOST = 8;
const box = document.getElementById("word");
const found = document.getElementById("found");
const plain = (text) => text.normalize("NFC").toLowerCase();
let lexicon;

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function row([word, ...holders]) {
  const item = element("li", "");
  item.append(element("bdi", word));
  for (const [symbol, percent] of holders) {
    const link = Object.assign(element("a", lexicon.names[symbol]), { href: `#s${symbol}` });
    const holder = element("span", "");
    holder.append(link, element("i", `${percent}%`));
    item.append(" ", holder);
  }
  return item;
}

function search() {
  lexicon ??= JSON.parse(document.getElementById("lexicon").textContent);
  const typed = box.value.trim().normalize("NFC");
  const wanted = plain(typed);
  if (!typed) return found.replaceChildren();
  // The word itself, then its other cases of letters, then words that begin with it.
  const rank = ([word]) => (word === typed ? 0 : plain(word) === wanted ? 1 : 2);
  const matches = lexicon.words.filter(([word]) => plain(word).startsWith(wanted));
  matches.sort((one, other) => rank(one) - rank(other));
  const rows = matches.slice(0, MOST).map(row);
  if (!rows.length) {
    rows.push(element("li", "The grammar has no such word."));
    rows.push(...lexicon.words.filter(([word]) => word === "<UNK>").map(row));
  }
  found.replaceChildren(...rows);
}

box.addEventListener("input", search);
