// The work on a page, the actions on it, and their history. Nothing here draws.

import { checkLabel, likenessTo } from "./labels.js";
import { nextToCheck, placeOf, wordAt } from "./selection.js";
import {
  grouped,
  nextEdge,
  nodeAt,
  Refusal,
  relabelled,
  ungrouped,
  withEdge,
  withLabels,
} from "./tree.js";
import { sentenceOf } from "./treebank.js";

/** Beside what tree.js describes, a tree here may be `edited`, `done` and `recovered`. */
export class Editor {
  #drafts;
  #past = [];
  #future = [];

  constructor(drafts, trees = drafts, current = 0) {
    this.#drafts = drafts;
    this.restart(trees, current);
  }

  get tree() {
    return this.trees[this.current];
  }

  /** The selected node, if it can bear a label: bare words and runs of words cannot. */
  get labelled() {
    const node = nodeAt(this.tree, this.selection);
    return node?.label ? node : undefined;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  restart(trees, current) {
    [this.trees, this.#past, this.#future] = [trees, [], []];
    this.open(current);
  }

  open(index) {
    this.current = Math.max(0, Math.min(index, this.trees.length - 1));
    const top = { ...this.tree.phrases[0], phrase: 0 };
    this.selection = nextToCheck(this.tree, top, 1) ?? wordAt(this.tree, 0);
  }

  #state() {
    return { trees: this.trees, current: this.current, selection: this.selection };
  }

  #record(action) {
    const before = this.#state();
    action();
    this.#past.push({ before, after: this.#state() });
    this.#future = [];
  }

  #edit([tree, selection], trees = this.trees) {
    this.#record(() => {
      this.trees = trees.with(this.current, { ...tree, edited: true });
      this.selection = placeOf(selection);
    });
  }

  undo() {
    if (!this.canUndo) throw new Refusal("There is nothing to undo.");
    this.#future.push(this.#past.pop());
    Object.assign(this, this.#future.at(-1).before);
  }

  redo() {
    if (!this.canRedo) throw new Refusal("There is nothing to redo.");
    this.#past.push(this.#future.pop());
    Object.assign(this, this.#past.at(-1).after);
  }

  group() {
    this.#edit(grouped(this.tree, this.selection));
  }

  /** The phrase's first child is selected next. */
  ungroup() {
    const tree = ungrouped(this.tree, this.selection);
    const { start, end, phrase } = this.labelled.children[0];
    this.#edit([tree, { start, end, phrase: phrase === null ? null : phrase - 1 }]);
  }

  moveEdge(edge, position) {
    this.#edit(withEdge(this.tree, this.selection, edge, position));
  }

  stepEdge(edge, outwards) {
    this.moveEdge(edge, nextEdge(this.tree, this.selection, edge, outwards));
  }

  /** Words are grouped first. With `everywhere`, the nodes that are like it follow. */
  label(label, everywhere) {
    checkLabel(label);
    const node = this.labelled;
    const isAlike = everywhere && node && likenessTo(this.tree, node);
    const rename = (old, word) => (isAlike(old, word) ? label : old);
    const trees = isAlike ? this.trees.map((own) => withLabels(own, rename)) : this.trees;
    const [tree, place] = node ? [trees[this.current], node] : grouped(this.tree, this.selection);
    this.#edit([relabelled(tree, place, label), place], trees);
  }

  /** Marking a tree as done opens the next that is not. */
  toggleDone() {
    this.#record(() => {
      this.trees = this.trees.with(this.current, { ...this.tree, done: !this.tree.done });
      const waiting = [...this.trees.keys()].filter((index) => !this.trees[index].done);
      const next = waiting.find((index) => index > this.current) ?? waiting[0];
      if (this.tree.done && next !== undefined) this.open(next);
    });
  }

  reset() {
    const draft = this.#drafts[this.current];
    if (!draft) throw new Refusal("This tree is from an earlier page, and has no draft here.");
    this.#record(() => {
      this.trees = this.trees.with(this.current, draft);
      this.open(this.current);
    });
  }

  /** Take in trees from earlier pages. */
  recover(trees) {
    const here = new Set(this.trees.map(sentenceOf));
    const added = trees.filter((tree) => !here.has(sentenceOf(tree)));
    this.#record(() => {
      this.trees = [...this.trees, ...added.map((tree) => ({ ...tree, recovered: true }))];
    });
  }
}
