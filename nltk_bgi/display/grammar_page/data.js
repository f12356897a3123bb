// What the page's Python wrote for it: `concordance.py` and `frame.py` describe the fields.

let parsed;

/** Read on first use, since a large corpus's takes a moment. */
export function data() {
  parsed ??= JSON.parse(document.getElementById("lexicon").textContent);
  return parsed;
}

/** Strings among the children become text, and never markup. */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== undefined && child !== null));
  return made;
}

/** A bracket or a quote has no direction of its own, and is mirrored by the corpus's. */
export function isolated(word) {
  return element("bdi", /[\p{L}\p{N}]/u.test(word) ? {} : { className: "sign" }, word);
}
