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

const areEqual = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/**
 * Beside what tree.js describes, a tree here may be `edited` and `done`. `trees` has one for each of
 * the `drafts`, and then those added from other rounds. The drafts take the names that are given
 * everywhere, so that a tree which is started again has them.
 */
export class Editor {
  #past = [];
  #future = [];

  constructor({ drafts, trees = drafts, current = 0 }) {
    [this.drafts, this.trees] = [drafts, trees];
    this.open(current);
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

  get hasDraft() {
    return this.current < this.drafts.length;
  }

  /**
   * Take on stored work, and return whether the open tree changed. Any change ends the history,
   * since an undo would take back what another tab did.
   */
  follow({ drafts, trees }) {
    if (areEqual([drafts, trees], [this.drafts, this.trees])) return false;
    const openTree = this.tree;
    [this.drafts, this.trees, this.#past, this.#future] = [drafts, trees, [], []];
    if (areEqual(this.tree, openTree)) return false;
    this.open(this.current);
    return true;
  }

  open(index) {
    this.current = Math.max(0, Math.min(index, this.trees.length - 1));
    const top = { ...this.tree.phrases[0], phrase: 0 };
    this.selection = nextToCheck(this.tree, top, 1) ?? wordAt(this.tree, 0);
  }

  #state() {
    const { drafts, trees, current, selection } = this;
    return { drafts, trees, current, selection };
  }

  #record(action) {
    const before = this.#state();
    action();
    this.#past.push({ before, after: this.#state() });
    this.#future = [];
  }

  #edit([tree, selection], { drafts, trees } = this) {
    this.#record(() => {
      this.drafts = drafts;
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

  /** The tree with the label on every node that is like the selected one. */
  #renamed(tree, label) {
    const isAlike = likenessTo(this.tree, this.labelled);
    return withLabels(tree, (old, word) => (isAlike(old, word) ? label : old));
  }

  /** The indices of the done trees, other than the open one, that renaming would change. */
  doneTreesRenamedBy(label) {
    const wouldChange = (tree) => tree.done && !areEqual(tree, this.#renamed(tree, label));
    return [...this.trees.keys()].filter(
      (at) => at !== this.current && wouldChange(this.trees[at]),
    );
  }

  /**
   * Words are grouped first. The `scope` is "node", or takes in the nodes like it: in every tree if
   * it is "all", and if it is "unfinished" in the open tree and those that are not done.
   */
  label(label, scope = "node") {
    checkLabel(label);
    const node = this.labelled;
    if (!node || scope === "node") {
      const [tree, place] = node ? [this.tree, node] : grouped(this.tree, this.selection);
      this.#edit([relabelled(tree, place, label), place]);
      return;
    }
    const isInScope = (tree) => scope === "all" || !tree.done;
    const rename = (tree) => (isInScope(tree) ? this.#renamed(tree, label) : tree);
    const page = { drafts: this.drafts.map(rename), trees: this.trees.map(rename) };
    this.#edit([relabelled(this.#renamed(this.tree, label), node, label), node], page);
  }

  /** Marking a tree as done opens the next that is not. */
  toggleDone() {
    this.#record(() => {
      const toggled = { ...this.tree, edited: true, done: !this.tree.done };
      this.trees = this.trees.with(this.current, toggled);
      const waiting = [...this.trees.keys()].filter((index) => !this.trees[index].done);
      const next = waiting.find((index) => index > this.current) ?? waiting[0];
      if (this.tree.done && next !== undefined) this.open(next);
    });
  }

  /** Put the draft back. A tree from another round has none here, and leaves the page. */
  reset() {
    this.#record(() => {
      this.trees = this.hasDraft
        ? this.trees.with(this.current, this.drafts[this.current])
        : this.trees.toSpliced(this.current, 1);
      this.open(this.current);
    });
  }
}
