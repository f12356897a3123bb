// Keeping the reader's place over a reload. The browser's own way fails, since sections that are
// out of sight have no height yet, and open lists are made by the script.

import { fillIfOpen } from "./examples.js";
import { box, found, markSought, search } from "./search.js";

const STORAGE_KEY = `nltk_bgi place ${location.pathname}`;
const folds = [...document.querySelectorAll("details")];

function currentPlace() {
  const sections = [...document.querySelectorAll("article")];
  const top = sections.find((section) => section.getBoundingClientRect().bottom > 0);
  return {
    section: top?.id,
    offset: top ? top.getBoundingClientRect().top : -scrollY,
    open: folds.flatMap((fold, number) => (fold.open ? [number] : [])),
    typed: box.value,
    isListHidden: found.hidden,
    sought: document.querySelector(".sought")?.dataset.sought,
  };
}

function returnTo(place) {
  for (const fold of place.open.map((number) => folds[number]).filter(Boolean)) {
    fold.open = true;
    fillIfOpen(fold);
  }
  box.value = place.typed;
  search();
  found.hidden = place.isListHidden;
  if (place.sought) markSought(...JSON.parse(place.sought));
  const anchor = document.getElementById(place.section) ?? document.documentElement;
  const scroll = () => scrollBy(0, anchor.getBoundingClientRect().top - place.offset);
  scroll();
  // The sections that have come into sight get their heights in the next frames.
  requestAnimationFrame(() => {
    scroll();
    requestAnimationFrame(scroll);
  });
}

export function keepPlace() {
  try {
    const saved = sessionStorage.getItem(STORAGE_KEY);
    history.scrollRestoration = "manual";
    addEventListener("pagehide", () => {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify(currentPlace()));
      history.scrollRestoration = "manual";
    });
    addEventListener("pageshow", () => {
      const isReturn = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
      if (saved && isReturn) returnTo(JSON.parse(saved));
      history.scrollRestoration = "auto"; // For Back, among the page's own links.
    });
  } catch {
    // Storage is switched off, and the browser does what it can.
  }
}
