// The download, and the warning before it leaves work out.

import { byId, counted } from "./elements.js";
import { Refusal } from "./tree.js";
import { bracketed, treebankLines } from "./treebank.js";

const FILE_NAME = "mine.mrg";

export function download(given, trees, store) {
  const lines = treebankLines(given, trees);
  if (!lines.length) throw new Refusal("No tree is marked done, so there is nothing to download.");
  const file = new Blob([`${lines.join("\n")}\n`], { type: "application/octet-stream" });
  const link = document.createElement("a");
  Object.assign(link, { href: URL.createObjectURL(file), download: FILE_NAME }).click();
  const done = trees.filter((tree) => tree.done);
  store.downloaded = done.map(bracketed);
  const rest = done.length < trees.length ? `, without ${trees.length - done.length} not done` : "";
  return `Downloaded ${counted(lines.length, "tree")} as ${FILE_NAME}${rest}.`;
}

/** Whether the download would leave work out. If so, the user is now being asked about it. */
export function warnsOfLoss(trees, store) {
  const numbers = trees.flatMap((tree, index) => (tree.edited && !tree.done ? [index + 1] : []));
  const stranded = store.stranded(trees).length;
  const list = new Intl.ListFormat("en").format(numbers.map(String));
  const losses = [
    numbers.length &&
      `You changed tree${numbers.length > 1 ? "s" : ""} ${list} without marking done.`,
    stranded && `You have not added ${counted(stranded, "tree")} from an earlier page.`,
  ].filter(Boolean);
  if (!losses.length) return false;
  byId("losses").textContent = losses.join(" ");
  byId("warning").showModal();
  return true;
}
