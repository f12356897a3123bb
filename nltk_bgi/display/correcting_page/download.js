// The download, and the warning before it leaves work out.

import { byId, counted, listOfTrees } from "./elements.js";
import { Refusal } from "./tree.js";
import { treebankLines } from "./treebank.js";

const FILE_NAME = "mine.mrg";

export function download(given, { drafts, trees }, store) {
  const lines = treebankLines(given, trees, trees.slice(drafts.length));
  if (!lines.length) throw new Refusal("No tree is marked done, so there is nothing to download.");
  const file = new Blob([`${lines.join("\n")}\n`], { type: "application/octet-stream" });
  const link = document.createElement("a");
  Object.assign(link, { href: URL.createObjectURL(file), download: FILE_NAME }).click();
  const doneTrees = trees.filter((tree) => tree.done);
  store.noteDownload(doneTrees);
  const leftOut = trees.length - doneTrees.length;
  const omission = leftOut ? `, without ${leftOut} not done` : "";
  return `Downloaded ${counted(lines.length, "tree")} as ${FILE_NAME}${omission}.`;
}

/** Whether the download would leave work out. If so, the user is now being asked about it. */
export function warnsOfLoss(trees, store) {
  const unfinished = [...trees.keys()].filter((index) => trees[index].edited && !trees[index].done);
  const offerCount = store.absentVersions().onOffer.length;
  const losses = [
    unfinished.length && `You changed ${listOfTrees(unfinished)} without marking done.`,
    offerCount && `You have not added ${counted(offerCount, "tree")} from another page.`,
  ].filter(Boolean);
  if (!losses.length) return false;
  byId("losses").textContent = losses.join(" ");
  byId("warning").showModal();
  return true;
}
