// Work kept in the browser: a record for each page, under a digest of its sentences and drafts.
// A record names the file that it came from, so a later round's page in that file can find it.

import { isNumbered } from "./labels.js";
import { UNNAMED, withLabels } from "./tree.js";
import { bracketed, sentenceOf } from "./treebank.js";

const PREFIX = "nltk_bgi correcting 1 ";

function readRecord(key) {
  try {
    const record = JSON.parse(localStorage.getItem(key));
    return record?.trees?.length ? record : null;
  } catch {
    return null;
  }
}

function storedKeys() {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  } catch {
    return [];
  }
}

/** Whether some work on the trees is not among the downloaded lines. */
export function isOnlyHere(trees, downloaded) {
  return trees.some((tree) => (tree.edited || tree.done) && !downloaded.includes(bracketed(tree)));
}

export class Store {
  #page;
  #earlier;
  /** The lines of the last download. */
  downloaded = [];
  works = true;

  constructor(page) {
    this.#page = page;
    this.key = PREFIX + page.id;
    this.#earlier = this.#earlierTrees();
  }

  /** The keys and records of other pages, oldest first. */
  #otherRecords() {
    return storedKeys()
      .filter((key) => key !== this.key)
      .map((key) => [key, readRecord(key)])
      .filter(([, record]) => record)
      .sort(([, one], [, other]) => one.time - other.time);
  }

  #earlierRecords() {
    return this.#otherRecords().filter(([, { file }]) => file === location.pathname);
  }

  /** The last work on each sentence in this file's earlier pages. */
  #earlierTrees() {
    const found = new Map();
    for (const [, { trees, downloaded }] of this.#earlierRecords()) {
      for (const tree of trees.filter((own) => own.edited || own.done)) {
        // Another page's numbers are another grammar's categories.
        const plain = withLabels(tree, (label) => (isNumbered(label) ? UNNAMED : label));
        const wasDownloaded = downloaded.includes(bracketed(tree));
        found.set(sentenceOf(tree), { tree: plain, wasDownloaded });
      }
    }
    return found;
  }

  /** This page's work. At first that is its drafts, or earlier work on the same sentences. */
  load() {
    const record = readRecord(this.key);
    this.downloaded = record?.downloaded ?? [];
    const begun = (draft) => {
      const earlier = this.#earlier.get(sentenceOf(draft))?.tree;
      return earlier && String(earlier.words) === String(draft.words) ? earlier : draft;
    };
    return { trees: record?.trees ?? this.#page.drafts.map(begun), current: record?.current ?? 0 };
  }

  save({ trees, current }) {
    const { downloaded } = this;
    const record = { file: location.pathname, time: Date.now(), trees, current, downloaded };
    try {
      localStorage.setItem(this.key, JSON.stringify(record));
      this.works = true;
    } catch (error) {
      this.works = false;
      if (error.name === "QuotaExceededError" && this.#madeRoom()) this.save({ trees, current });
    }
  }

  /** Forget the oldest other page whose work was all downloaded, if there is one. */
  #madeRoom() {
    const oldest = this.#otherRecords().find(([, own]) => !isOnlyHere(own.trees, own.downloaded));
    if (oldest) localStorage.removeItem(oldest[0]);
    return Boolean(oldest);
  }

  /** Trees marked done on earlier pages, which came neither into this one nor through --trees. */
  stranded(trees) {
    const [here, given] = [trees, this.#page.given].map((own) => new Set(own.map(sentenceOf)));
    return [...this.#earlier]
      .filter(([sentence, { tree }]) => tree.done && !here.has(sentence))
      .filter(([sentence, { wasDownloaded }]) => !(wasDownloaded && given.has(sentence)))
      .map(([, { tree }]) => tree);
  }

  /** The records stay, for their own pages, but are no longer offered in this file. */
  leaveEarlier() {
    for (const [key, record] of this.#earlierRecords()) {
      localStorage.setItem(key, JSON.stringify({ ...record, file: null }));
    }
    this.#earlier.clear();
  }
}
