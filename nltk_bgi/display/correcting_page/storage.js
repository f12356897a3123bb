// The user's work, kept in the browser. A tree that they changed stays within reach, on the page or
// on offer, until that very tree comes back through --trees or they discard it.
//
// Work belongs to the page's file, not to a round, so all rounds and tabs of a file share it. Each
// version of a tree is an entry under its own brackets, and an edit replaces only the version that
// it was made on. Two tabs that have not seen each other's edits therefore leave two versions: the
// newer goes on the page, and the older on offer. Every entry has a `kind`, `file` and `time`:
//
//   version    A changed `tree`, the `pageId` whose placeholders it has, and whether it was
//              `discarded`, or has `returned` through --trees. It may have its sentence's
//              `interlinear` text, for later pages that lack the sentence.
//   round      A page's `drafts` with the names given so far, the sentences `added` to it from other
//              rounds, and its `current` tree.
//   downloads  The `lines` that were ever downloaded.
//   imported   The `trees` that were last read from a record of format 1.
//
// Format 1 has a record for each page: its `file`, `time`, `current` and all its `trees`. Those are
// only read, since a page of that format may still be open.

import { UNANNOTATED } from "./interlinear.js";
import { isNumbered } from "./labels.js";
import { UNNAMED, withLabels } from "./tree.js";
import { bracketed, sentenceOf } from "./treebank.js";

const FORMAT_1 = "1 ";

export const isChanged = (tree) => Boolean(tree.edited || tree.done);

// Another page's numbers are another grammar's categories, so they do not tell two trees apart.
const withoutNumbers = (tree) => withLabels(tree, (label) => (isNumbered(label) ? UNNAMED : label));
const unnumbered = (line) => line.replace(/\(\?[0-9]+ /g, `(${UNNAMED} `);
const lineOf = (tree) => unnumbered(bracketed(tree));
const oldestFirst = (one, other) => one.time - other.time;

/** A page's id is a digest and its number of drafts. Format 1's keys have only the digest. */
function format1PageId(key, { trees }) {
  return `${key.slice(FORMAT_1.length)} ${trees.filter((tree) => !tree.recovered).length}`;
}

export class Store {
  #page;
  #file;
  #entries;
  #givenLines;
  /** The page's trees as they were last loaded or saved. */
  #savedTrees = [];
  /** By sentence: the page's, or else that of a version, as of the last `load`. */
  #interlinear = new Map();

  constructor(page, file, entries) {
    [this.#page, this.#file, this.#entries] = [page, file, entries];
    this.#givenLines = new Set(page.given.map(({ line }) => unnumbered(line)));
    this.#followMovedPage();
    this.#importFormat1();
    for (const version of this.#versions().filter(({ line }) => this.#givenLines.has(line))) {
      if (!version.returned) this.#putVersion({ ...version, returned: true });
    }
    this.#write();
  }

  get isSaved() {
    return this.#entries.areSaved;
  }

  interlinearOf(tree) {
    return this.#interlinear.get(sentenceOf(tree)) ?? UNANNOTATED;
  }

  #key(kind, name) {
    return `2 ${JSON.stringify([kind, this.#file, name])}`;
  }

  #get(kind, name) {
    return this.#entries.get(this.#key(kind, name));
  }

  #put(kind, name, fields) {
    const entry = { time: Date.now(), ...fields, kind, file: this.#file };
    this.#entries.set(this.#key(kind, name), entry);
  }

  #putVersion(version) {
    this.#put("version", version.line, version);
  }

  #ofKind(kind) {
    const entries = this.#entries.all().map(([, entry]) => entry);
    return entries.filter((entry) => entry.kind === kind).sort(oldestFirst);
  }

  #versions(file = this.#file) {
    return this.#ofKind("version").filter((version) => version.file === file);
  }

  /** Later than every version, even if the clock was put back. */
  #nextTime() {
    return Math.max(Date.now(), (this.#versions().at(-1)?.time ?? 0) + 1);
  }

  #write() {
    const isExpendable = ([key, { kind, discarded, returned }]) =>
      discarded || returned || (kind === "round" && key !== this.#key(kind, this.#page.id));
    this.#entries.write(() => {
      const expendable = this.#entries.all().filter(isExpendable);
      return expendable.sort(([, one], [, other]) => oldestFirst(one, other)).map(([key]) => key);
    });
  }

  /** Where local files share their storage, a page that was moved or copied brings its work. */
  #followMovedPage() {
    const { id } = this.#page;
    const origin = this.#ofKind("round").findLast(({ pageId }) => pageId === id);
    if (!origin || this.#get("round", id)) return;
    for (const version of this.#versions(origin.file)) {
      if (!this.#get("version", version.line)) this.#putVersion(version);
    }
    for (const imported of this.#ofKind("imported").filter(({ file }) => file === origin.file)) {
      if (!this.#get("imported", imported.pageId)) this.#put("imported", imported.pageId, imported);
    }
    this.#put("round", id, origin);
  }

  #importFormat1() {
    const records = this.#entries
      .all()
      .filter(([key, record]) => key.startsWith(FORMAT_1) && Array.isArray(record.trees))
      .map(([key, record]) => ({ ...record, pageId: format1PageId(key, record) }));
    for (const record of records.sort(oldestFirst)) {
      const isThisPage = record.pageId === this.#page.id;
      if (isThisPage || record.file === this.#file) this.#importRecord(record, false);
      // "Leave out" erased a record's file without showing its trees, so there is a way back.
      else if (record.file === null) this.#importRecord(record, true);
      if (isThisPage && !this.#get("round", record.pageId)) {
        const namedDraft = (draft, at) => (isChanged(record.trees[at]) ? draft : record.trees[at]);
        this.#putRound({ ...record, drafts: this.#page.drafts.map(namedDraft) });
      }
    }
  }

  #importRecord({ pageId, time, trees }, discarded) {
    const imported = this.#get("imported", pageId);
    const isRevived = imported?.discarded && !discarded;
    if (imported?.time === time && !isRevived) return;
    const before = imported && !isRevived ? imported.trees : [];
    // Several records may hold one tree. It is done if any has it done, and discarded if all do.
    const merged = (tree) => {
      const stored = this.#get("version", lineOf(tree));
      if (stored && (discarded || (stored.tree.done && !tree.done))) return stored;
      return { tree, pageId, time, discarded };
    };
    this.#replace(before, trees, merged);
    this.#put("imported", pageId, { pageId, time, discarded, trees: trees.filter(isChanged) });
  }

  /** Store what changed between two states of a page. `versionOf` gives a changed tree's entry. */
  #replace(treesBefore, treesAfter, versionOf) {
    const [before, after] = [treesBefore.filter(isChanged), treesAfter.filter(isChanged)];
    const textsBefore = new Set(before.map((tree) => JSON.stringify(tree)));
    for (const tree of after.filter((tree) => !textsBefore.has(JSON.stringify(tree)))) {
      this.#putVersion({ ...versionOf(tree), line: lineOf(tree) });
    }
    const [lines, sentences] = [new Set(after.map(lineOf)), new Set(after.map(sentenceOf))];
    for (const tree of before.filter((tree) => !lines.has(lineOf(tree)))) {
      const version = this.#get("version", lineOf(tree));
      if (sentences.has(sentenceOf(tree))) this.#entries.delete(this.#key("version", lineOf(tree)));
      else if (version) this.#putVersion({ ...version, discarded: true });
    }
  }

  #putRound({ drafts, trees, current }) {
    const added = trees.slice(drafts.length).map(sentenceOf);
    this.#put("round", this.#page.id, { pageId: this.#page.id, drafts, added, current });
  }

  /** Take in what other tabs have saved. */
  reread() {
    this.#entries.reread();
    this.#importFormat1();
    this.#write();
  }

  /** The page's drafts, and its trees: the newest version of each sentence, or else its draft. */
  load() {
    const annotated = this.#versions().filter((version) => version.interlinear);
    this.#interlinear = new Map([
      ...annotated.map(({ tree, interlinear }) => [sentenceOf(tree), interlinear]),
      ...this.#page.interlinear,
    ]);
    const round = this.#get("round", this.#page.id);
    const { drafts = this.#page.drafts, added = [], current = 0 } = round ?? {};
    const unplaced = this.#versions().filter((version) => !version.discarded);
    const takeNewest = (sentence) => {
      const index = unplaced.findLastIndex(({ tree }) => sentenceOf(tree) === sentence);
      if (index < 0) return undefined;
      const [{ tree, pageId }] = unplaced.splice(index, 1);
      return pageId === this.#page.id ? tree : withoutNumbers(tree);
    };
    this.#savedTrees = [
      ...drafts.map((draft) => takeNewest(sentenceOf(draft)) ?? draft),
      ...added.map(takeNewest).filter(Boolean),
    ];
    return { drafts, trees: this.#savedTrees, current };
  }

  save({ drafts, trees, current }) {
    const [pageId, time] = [this.#page.id, this.#nextTime()];
    this.#replace(this.#savedTrees, trees, (tree) => {
      return { tree, pageId, time, interlinear: this.#interlinear.get(sentenceOf(tree)) };
    });
    this.#savedTrees = trees;
    this.#putRound({ drafts, trees, current });
    this.#write();
  }

  /** After the browser's data was cleared under an open page. */
  saveAfresh(state) {
    this.#savedTrees = [];
    this.save(state);
  }

  noteDownload(trees) {
    const lines = new Set([...(this.#get("downloads")?.lines ?? []), ...trees.map(lineOf)]);
    this.#put("downloads", undefined, { lines: [...lines] });
    this.#write();
  }

  /** Whether closing the page would lose work. */
  get risksLoss() {
    const downloaded = this.#get("downloads")?.lines ?? [];
    const isOnlyHere = (tree) => isChanged(tree) && !downloaded.includes(lineOf(tree));
    return !this.isSaved && this.#savedTrees.some(isOnlyHere);
  }

  /**
   * The versions that are neither on the page nor in --trees, oldest first. Those `onOffer` await
   * the user's choice. Those `setAside` were discarded, or came back and were then edited by hand.
   */
  absentVersions() {
    const linesOnPage = new Set(this.#savedTrees.filter(isChanged).map(lineOf));
    const downloaded = new Set(this.#get("downloads")?.lines);
    const editedByHand = new Set(
      this.#page.given.filter(({ line }) => !downloaded.has(unnumbered(line))).map(sentenceOf),
    );
    const isSetAside = ({ discarded, returned, tree }) =>
      discarded || (returned && editedByHand.has(sentenceOf(tree)));
    const absent = this.#versions().filter(
      ({ line }) => !linesOnPage.has(line) && !this.#givenLines.has(line),
    );
    return {
      onOffer: absent.filter((version) => !isSetAside(version)),
      setAside: absent.filter(isSetAside),
    };
  }

  /** Put versions on the page, at the next `load`. One that they displace goes on offer. */
  add(versions) {
    const round = this.#get("round", this.#page.id) ?? { pageId: this.#page.id };
    const added = new Set(round.added);
    for (const version of versions) {
      this.#putVersion({ ...version, discarded: false, returned: false, time: this.#nextTime() });
      added.add(sentenceOf(version.tree));
    }
    for (const draft of this.#page.drafts) added.delete(sentenceOf(draft));
    this.#put("round", this.#page.id, { ...round, added: [...added] });
    this.#write();
  }

  discard(versions) {
    for (const version of versions) this.#putVersion({ ...version, discarded: true });
    this.#write();
  }
}
