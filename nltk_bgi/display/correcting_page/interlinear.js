// Interlinear text. It is kept beside the trees and never in them, so it is no part of their identity.
//
// A sentence's has an `id` and a `translation`, each perhaps null, and two lines, each either empty
// or with an item for each word: `morphemes`, and `glosses`. A gloss is a list of parts, each a pair
// of its text and whether it is grammatical.

import { html } from "./elements.js";

export const UNANNOTATED = { id: null, translation: null, morphemes: [], glosses: [] };

/** The nodes that set a gloss. `smallCapitals` makes the element for a grammatical part. */
export function glossNodes(gloss, smallCapitals) {
  return gloss.map(([text, isGrammatical]) => (isGrammatical ? smallCapitals(text) : text));
}

/** A word's gloss, to follow it in running text. */
export function inlineGloss(gloss) {
  if (!gloss?.length) return "";
  const smallCapitals = (text) => html("span", { class: "grammatical" }, text);
  return html("span", { class: "gloss", dir: "auto" }, ...glossNodes(gloss, smallCapitals));
}

/** The sentence's id and its free translation. */
export function idAndTranslation({ id, translation }) {
  return [
    id ? html("bdi", { class: "id" }, id) : "",
    translation ? html("bdi", { class: "translation" }, translation) : "",
  ];
}
