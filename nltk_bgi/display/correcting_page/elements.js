// Small helpers for the document. The user's text only ever enters it as text nodes.

export const byId = (id) => document.getElementById(id);
export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
export const openDialog = () => document.querySelector("dialog[open]");

/** "tree 1", or "trees 1, 2, and 5", from their indices. */
export function listOfTrees(indices) {
  const numbers = new Intl.ListFormat("en").format(indices.map((index) => String(index + 1)));
  return `${indices.length === 1 ? "tree" : "trees"} ${numbers}`;
}

/** The names whose values are true, for a class attribute. */
export function classes(flags) {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export function html(name, attributes, ...children) {
  return filled(document.createElement(name), attributes, children);
}

export function svg(name, attributes, ...children) {
  return filled(document.createElementNS(byId("tree").namespaceURI, name), attributes, children);
}

/** Attributes by which the pointer finds an element's place in the tree. */
export const placed = ({ start, end, phrase }) => ({
  "data-place": JSON.stringify({ start, end, phrase }),
});
