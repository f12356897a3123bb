// The label bar: a field to type in, the labels on offer, and renaming in every tree.

import { byId, classes, counted, html } from "./elements.js";
import {
  commonestFirst,
  kindOf,
  labelsMatching,
  labelsOffered,
  lacksName,
  likenessTo,
  usesOf,
} from "./labels.js";
import { UNNAMED } from "./tree.js";

const EXAMPLES = 8;

export class LabelBar {
  #editor;
  #known;
  #labels = [];
  #shown = [];
  #active = -1;
  #alike = 0; // How many nodes are like the selected one.
  field = byId("label");

  constructor(editor, known) {
    [this.#editor, this.#known] = [editor, known];
    this.field.addEventListener("input", () => this.#list());
    const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$.,:-_⌫"];
    const key = (letter) => html("button", { "data-letter": letter, tabindex: -1 }, letter);
    byId("letters").append(...letters.map(key));
  }

  /** The label that Enter would give. */
  get choice() {
    return this.#shown[this.#active];
  }

  /** Start afresh, for the selection. */
  show() {
    const { tree, trees, labelled: node } = this.#editor;
    const kind = node ? kindOf(node) : "phrase";
    const uses = usesOf(trees, kind);
    const isAlike = node && likenessTo(tree, node);
    const alike = node ? uses.filter(({ label, word }) => isAlike(label, word)) : [];
    const examples = commonestFirst(alike.map(({ text }) => text)).slice(0, EXAMPLES);
    this.#labels = labelsOffered(this.#known, uses, kind);
    this.#alike = alike.length;
    this.field.value = "";
    byId("label-kind").textContent = node ? { tag: "Tag", phrase: "Label" }[kind] : "Group as";
    byId("scope").classList.toggle("absent", alike.length < 2);
    byId("everywhere").checked = alike.length > 1 && lacksName(tree, node);
    const scope = node?.label === UNNAMED ? "Tag this word" : `Rename ${node?.label}`;
    byId("alike").textContent = `${scope} in every tree (${counted(alike.length, "node")})`;
    byId("examples").replaceChildren(...examples.map((text) => html("bdi", {}, text)));
    this.#list();
  }

  #list() {
    const typed = this.field.value.trim().normalize("NFC");
    this.#shown = labelsMatching(this.#labels, typed);
    this.#active = typed ? 0 : -1;
    this.#draw();
  }

  #draw() {
    const present = this.#editor.labelled?.label;
    const options = this.#shown.map((label, index) => {
      const flags = { new: !this.#labels.includes(label), present: label === present };
      const aria = {
        role: "option",
        id: `offer-${index}`,
        "aria-selected": index === this.#active,
      };
      const attributes = { ...aria, class: classes(flags), "data-label": label, tabindex: -1 };
      return html("button", attributes, label);
    });
    byId("offers").replaceChildren(...options);
    this.field.setAttribute("aria-activedescendant", options[this.#active]?.id ?? "");
    options[this.#active]?.scrollIntoView({ block: "nearest" });
  }

  step(by) {
    const count = this.#shown.length;
    this.#active = (Math.max(this.#active, by < 0 ? 0 : -1) + by + count) % count;
    this.#draw();
  }

  /** A letter of the pad, for a user with only a mouse. */
  spell(letter) {
    this.field.value = letter === "⌫" ? this.field.value.slice(0, -1) : this.field.value + letter;
    this.#list();
  }

  /** A user who types a phrase's label on a word has most likely meant to group it. */
  #isMisplaced(node, label) {
    if (node?.phrase !== null || this.#labels.includes(label)) return false;
    const uses = usesOf(this.#editor.trees, "phrase");
    return labelsOffered(this.#known, uses, "phrase").includes(label);
  }

  /** Label, and say what else that did. `otherWay` turns round the choice of every tree. */
  apply(label, otherWay) {
    const { tree, labelled: node } = this.#editor;
    const old = node?.label === UNNAMED ? `“${tree.words[node.start]}”` : node?.label;
    const everywhere = this.#alike > 1 && byId("everywhere").checked !== otherWay;
    const wasGiven = everywhere && this.#known[kindOf(node)].includes(node.label);
    const notes = [
      everywhere && `${old} is now ${label} in ${this.#alike} places.`,
      wasGiven && old !== label && `The trees from before keep ${old}.`,
      this.#isMisplaced(node, label) &&
        `That made ${label} a tag. For a phrase, undo and use Group.`,
    ];
    this.#editor.label(label, everywhere);
    return notes.filter(Boolean).join(" ");
  }
}
