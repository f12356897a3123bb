// The label bar: a field to type in, the labels on offer, and renaming in every tree.

import { byId, classes, counted, html, listOfTrees } from "./elements.js";
import { inlineGloss } from "./interlinear.js";
import {
  checkLabel,
  commonestFirst,
  kindOf,
  labelsMatching,
  labelsOffered,
  lacksName,
  likenessTo,
  usesOf,
} from "./labels.js";
import { isWord, UNNAMED } from "./tree.js";

const EXAMPLES = 8; // About as many as fit on one line.

export class LabelBar {
  #editor;
  #known; // By kind, the labels of the user's trees.
  #offered; // Those, and then the corpus's tags.
  #interlinearOf;
  #labels = [];
  #matches = [];
  #active = -1;
  #alikeCount = 0; // How many nodes are like the selected one.
  #labelInQuestion; // The label that waits while the user is asked about done trees.
  field = byId("label");

  constructor(editor, { known, corpusTags }, interlinearOf) {
    [this.#editor, this.#known, this.#interlinearOf] = [editor, known, interlinearOf];
    this.#offered = { ...known, tag: [...known.tag, ...corpusTags] };
    this.field.addEventListener("input", () => this.#list());
    const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$.,:-_⌫"];
    const key = (letter) => html("button", { "data-letter": letter, tabindex: -1 }, letter);
    byId("letters").append(...letters.map(key));
  }

  /** The label that Enter would give. */
  get choice() {
    return this.#matches[this.#active];
  }

  /** Start afresh, for the selection. */
  show() {
    const { tree, trees, labelled: node } = this.#editor;
    const kind = node ? kindOf(node) : "phrase";
    const uses = usesOf(trees, kind);
    const isAlike = node && likenessTo(tree, node);
    const alike = node ? uses.filter(({ label, word }) => isAlike(label, word)) : [];
    const examples = commonestFirst(alike.map(({ text }) => text)).slice(0, EXAMPLES);
    this.#labels = labelsOffered(this.#offered, uses, kind);
    this.#alikeCount = alike.length;
    this.field.value = "";
    byId("label-kind").textContent = node ? { tag: "Tag", phrase: "Label" }[kind] : "Group as";
    byId("scope").classList.toggle("absent", alike.length < 2);
    byId("everywhere").checked = Boolean(node) && lacksName(tree, node);
    const scope = node?.label === UNNAMED ? "Tag this word" : `Rename ${node?.label}`;
    byId("alike").textContent = `${scope} in every tree (${counted(alike.length, "node")})`;
    const firstUses = examples.map((text) => alike.find((use) => use.text === text));
    byId("examples").replaceChildren(...firstUses.flatMap((use) => this.#example(use)));
    this.#list();
  }

  #example({ text, tree, node }) {
    const gloss = isWord(node) ? this.#interlinearOf(tree).glosses[node.start] : undefined;
    return [html("bdi", {}, text), inlineGloss(gloss)];
  }

  #list() {
    const typed = this.field.value.trim().normalize("NFC");
    this.#matches = labelsMatching(this.#labels, typed);
    this.#active = typed ? 0 : -1;
    this.#draw();
  }

  #draw() {
    const present = this.#editor.labelled?.label;
    const options = this.#matches.map((label, index) => {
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
    const count = this.#matches.length;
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

  /** Give the label that was typed, if any was. */
  enterTyped(isForNodeOnly = false) {
    return this.choice ? this.apply(this.choice, isForNodeOnly) : "";
  }

  /** Give a label, unless it would change done trees, about which the user is asked first. */
  apply(label, isForNodeOnly) {
    try {
      checkLabel(label);
    } catch (refusal) {
      this.field.focus(); // The label stays there, to be mended.
      throw refusal;
    }
    if (isForNodeOnly || !byId("everywhere").checked) return this.#give(label, "node");
    const doneTrees = this.#editor.doneTreesRenamedBy(label);
    if (!doneTrees.length) return this.#give(label, "all");
    this.#labelInQuestion = label;
    const change = `${this.#oldName()} would become ${label} in ${listOfTrees(doneTrees)}`;
    byId("renaming-text").textContent = `${change}, which you marked done.`;
    byId("renaming").showModal();
    return "";
  }

  /** The user's answer about done trees: a scope, as `Editor.label` takes it. */
  answer(scope) {
    return this.#give(this.#labelInQuestion, scope);
  }

  #oldName() {
    const { tree, labelled: node } = this.#editor;
    return node?.label === UNNAMED ? `“${tree.words[node.start]}”` : node?.label;
  }

  /** Label, and say what else that did. */
  #give(label, scope) {
    const [node, old] = [this.#editor.labelled, this.#oldName()];
    const renamesOthers = scope !== "node" && this.#alikeCount > 1;
    const wasGiven = renamesOthers && this.#known[kindOf(node)].includes(node.label);
    const extent = scope === "all" ? `in ${this.#alikeCount} places` : "except in done trees";
    const notes = [
      renamesOthers && `${old} is now ${label} ${extent}.`,
      wasGiven && old !== label && `The trees from before keep ${old}.`,
      this.#isMisplaced(node, label) &&
        `That made ${label} a tag. For a phrase, undo and use Group.`,
    ];
    this.#editor.label(label, scope);
    return notes.filter(Boolean).join(" ");
  }
}
