import { fillIfOpen } from "./examples.js";
import { keepPlace } from "./place.js";
import { box, found, search } from "./search.js";

box.addEventListener("input", search);
box.addEventListener("focus", () => {
  found.hidden = false;
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") found.hidden = true;
});
// A toggle does not bubble, so it is caught on its way down.
document.addEventListener("toggle", (event) => fillIfOpen(event.target), true);
keepPlace();
