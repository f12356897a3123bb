// Work that is not on this page: the notice of it, and the list in which to add or discard it.

import { byId, counted, html } from "./elements.js";
import { bracketed, sentenceOf } from "./treebank.js";

const brackets = (line) => html("code", { dir: "ltr" }, line);

/** The versions on offer that would displace no tree of the page. */
export function addable(store, trees) {
  const sentencesOnPage = new Set(trees.map(sentenceOf));
  const { onOffer } = store.absentVersions();
  return onOffer.filter(({ tree }) => !sentencesOnPage.has(sentenceOf(tree)));
}

function versionItem({ tree, line }, isOnOffer, trees, given) {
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
      html("bdi", { dir: tree.direction }, tree.words.join(" ")),
      html("i", {}, tree.done ? "done" : "not done"),
      button("add", rivalLine ? "Use this one" : "Add"),
      isOnOffer ? button("discard", "Discard") : "",
    ),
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
      versionItem(version, versions === onOffer, trees, given),
    );
    byId(id).hidden = !items.length;
    byId(id)
      .querySelector("ul")
      .replaceChildren(...items);
  }
  if (!onOffer.length && !setAside.length) byId("earlier").close();
  else if (!byId("earlier").contains(document.activeElement)) byId("close-earlier").focus();
}
