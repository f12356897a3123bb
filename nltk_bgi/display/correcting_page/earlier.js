// Work that is not on this page: the notice of it, and the list in which to add or discard it.

import { byId, counted, html } from "./elements.js";
import { idAndTranslation, inlineGloss } from "./interlinear.js";
import { bracketed, sentenceOf } from "./treebank.js";

const brackets = (line) => html("code", { dir: "ltr" }, line);

/** The versions on offer that would displace no tree of the page. */
export function addable(store, trees) {
  const sentencesOnPage = new Set(trees.map(sentenceOf));
  const { onOffer } = store.absentVersions();
  return onOffer.filter(({ tree }) => !sentencesOnPage.has(sentenceOf(tree)));
}

/** The sentence, with the morphemes and the gloss under each word. */
function glossedSentence(tree, { morphemes, glosses }) {
  if (!morphemes.length && !glosses.length) {
    return html("bdi", { dir: tree.direction }, tree.words.join(" "));
  }
  const column = (word, at) =>
    html(
      "span",
      { class: "column" },
      html("span", {}, word),
      morphemes.length ? html("span", { class: "morphemes", dir: "auto" }, morphemes[at]) : "",
      inlineGloss(glosses[at]),
    );
  return html("bdi", { dir: tree.direction }, ...tree.words.map(column));
}

function versionItem({ tree, line }, interlinear, isOnOffer, trees, given) {
  const hasSameSentence = (other) => sentenceOf(other) === sentenceOf(tree);
  const [treeOnPage, givenTree] = [trees.find(hasSameSentence), given.findLast(hasSameSentence)];
  const rivalLine = treeOnPage ? bracketed(treeOnPage) : givenTree?.line;
  const rivalPlace = treeOnPage ? "This page has " : "Your --trees file has ";
  const button = (choice, text) => html("button", { [`data-${choice}`]: line }, text);
  return html(
    "li",
    {},
    html(
      "p",
      { class: "row" },
      glossedSentence(tree, interlinear),
      html("i", {}, tree.done ? "done" : "not done"),
      button("add", rivalLine ? "Use this one" : "Add"),
      isOnOffer ? button("discard", "Discard") : "",
    ),
    html("p", {}, ...idAndTranslation(interlinear)),
    html("p", {}, brackets(bracketed(tree))),
    rivalLine ? html("p", { class: "rival" }, rivalPlace, brackets(rivalLine)) : "",
  );
}

export function showEarlierWork(store, trees, given) {
  const { onOffer, setAside } = store.absentVersions();
  byId("stranded").hidden = !onOffer.length;
  byId("stranded-count").textContent = counted(onOffer.length, "tree");
  byId("show-set-aside").hidden = !setAside.length;
  byId("show-set-aside").textContent = `Set aside (${setAside.length})`;
  for (const button of document.querySelectorAll("[data-action=addAll]")) {
    button.hidden = !addable(store, trees).length;
  }
  if (!byId("earlier").open) return;
  for (const [id, versions] of Object.entries({ "on-offer": onOffer, "set-aside": setAside })) {
    const items = versions.map((version) =>
      versionItem(version, store.interlinearOf(version.tree), versions === onOffer, trees, given),
    );
    byId(id).hidden = !items.length;
    byId(id)
      .querySelector("ul")
      .replaceChildren(...items);
  }
  if (!onOffer.length && !setAside.length) byId("earlier").close();
  else if (!byId("earlier").contains(document.activeElement)) byId("close-earlier").focus();
}
