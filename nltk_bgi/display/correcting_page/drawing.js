// The tree as SVG: words on one line, their tags on the next, and each phrase over its children.
// Under the words are their morphemes and glosses, if they have any.

import { byId, classes, placed, svg } from "./elements.js";
import { glossNodes } from "./interlinear.js";
import { isDoubted, lacksName } from "./labels.js";
import { contains, crosses, isWord, nodesOf, samePlace } from "./tree.js";

const FONTS = {
  word: "19px Georgia, serif",
  morphemes: "italic 15px Georgia, serif",
  gloss: "15px system-ui, sans-serif",
  grammatical: "17px system-ui, sans-serif", // Larger, or its small capitals are hard to read.
  label: "600 14px system-ui, sans-serif",
};
// Lengths are in pixels, at a scale of 1.
const MARGIN = 22; // Around the tree: room for half a label's box, or half a handle.
const GAP = 12; // Between two words: room for a handle.
const BOX = { height: 22, padding: 5, least: 24, gap: 4, radius: 5 }; // A label, large enough to click.
const ROW = { least: 31, most: 58, word: 36 }; // Under the least, no branch shows between two boxes.
const WORD = { height: 30, stem: 10 }; // A line of the words' font, and the stroke down from its tag.
const INTERLINEAR_LINE = 20; // The height of a line of morphemes or of glosses.
const HANDLE = { height: 36, width: 5 }; // Taller than a word, so that it stands out of the band.
const SCALE = { least: 0.8, most: 1.15 }; // Smaller is hard to read, so a larger tree scrolls.
const ROUNDING = 2; // Browsers round sizes, and a pixel too many would bring a scroll bar.
const CONTEXT = 1 / 6; // The share of the stage kept beside the selection, to show its neighbours.
const ruler = document.createElement("canvas").getContext("2d");

function widthOf(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

const within = ({ least, most }, value) => Math.max(least, Math.min(most, value));
const boxWidth = (label) => Math.max(BOX.least, widthOf(label, FONTS.label) + 2 * BOX.padding);

/** A canvas sets only small letters as small capitals. */
function glossWidth(gloss) {
  const widths = gloss.map(([text, isGrammatical]) =>
    isGrammatical
      ? widthOf(text.toLowerCase(), `small-caps ${FONTS.grammatical}`)
      : widthOf(text, FONTS.gloss),
  );
  return widths.reduce((sum, width) => sum + width, 0);
}

/** For each word, the width of the widest of its lines, and the gap. */
function wordColumns(tree, { morphemes, glosses }) {
  return tree.words.map((word, at) => {
    const morphemesWidth = widthOf(morphemes[at] ?? "", FONTS.morphemes);
    return Math.max(widthOf(word, FONTS.word), morphemesWidth, glossWidth(glosses[at] ?? [])) + GAP;
  });
}

/**
 * Give each node an x and a y. `edges` has the x of each gap between words, and `underhang` is the
 * height of the lines under the words.
 */
function laidOut(tree, interlinear, room, showsWhole) {
  const nodes = nodesOf(tree);
  const columns = wordColumns(tree, interlinear);
  for (const { label, start, end } of nodes.filter((node) => node.label)) {
    for (const at of [start, end - 1])
      columns[at] = Math.max(columns[at], boxWidth(label) + BOX.gap);
  }
  const offsets = [MARGIN];
  for (const column of columns) offsets.push(offsets.at(-1) + column);
  const width = offsets.at(-1) + MARGIN;
  const edges = tree.direction === "rtl" ? offsets.map((x) => width - x) : offsets;
  const levels = Math.max(...nodes.map((node) => node.depth));
  const lines = [interlinear.morphemes, interlinear.glosses].filter((line) => line.length);
  const underhang = lines.length * INTERLINEAR_LINE;
  const fixedHeight = 2 * MARGIN + (tree.tags ? ROW.word : 0) + underhang;
  const fitting = Math.min(room.width / width, room.height / (fixedHeight + levels * ROW.least));
  const scale = showsWhole ? Math.min(SCALE.most, fitting) : within(SCALE, fitting);
  const row = within(ROW, (room.height / scale - fixedHeight) / levels);
  for (const node of nodes) {
    const { start, end, children } = node;
    const ends = children.length ? [children[0].x, children.at(-1).x] : [edges[start], edges[end]];
    node.x = (ends[0] + ends[1]) / 2;
    node.y = Math.min(MARGIN + row * levels, ...children.map((child) => child.y - row));
  }
  const height = fixedHeight + row * levels;
  return { nodes, edges, width, height, scale, underhang, baseline: height - MARGIN - underhang };
}

/** It slants until it has cleared the siblings in its way, and then falls straight. */
function branch(node, edges, isLit) {
  const [{ parent, x, y }, half] = [node, BOX.height / 2];
  const [left, right] = [Math.min(x, parent.x), Math.max(x, parent.x)];
  const isInWay = ({ start, end }) =>
    Math.min(edges[start], edges[end]) < right && left < Math.max(edges[start], edges[end]);
  const bend = Math.min(y, ...parent.children.filter(isInWay).map((sibling) => sibling.y));
  const d = `M${parent.x} ${parent.y + half} L${x} ${bend - half} V${y - half}`;
  return svg("path", { d, class: classes({ branch: true, lit: isLit }) });
}

function written(text, x, y, font) {
  return svg("text", { x, y, style: `font: ${font}` }, text);
}

function labelBox(tree, node, selection) {
  const [width, { height }] = [boxWidth(node.label), BOX];
  const flags = {
    node: true,
    tag: node.phrase === null,
    unnamed: lacksName(tree, node),
    doubted: isDoubted(tree, node),
    crossed: crosses(node, selection),
    selected: samePlace(node, selection),
  };
  return svg(
    "g",
    { class: classes(flags), ...placed(node) },
    svg("rect", { x: node.x - width / 2, y: node.y - height / 2, width, height, rx: BOX.radius }),
    written(node.label, node.x, node.y, FONTS.label),
  );
}

function underWords({ edges, baseline, underhang }, { start, end }) {
  const [x, width] = [Math.min(edges[start], edges[end]), Math.abs(edges[end] - edges[start])];
  const height = WORD.height + underhang;
  return { x, width, y: baseline - WORD.height / 2, height, rx: BOX.radius };
}

/** A word's morphemes, and its gloss under them. */
function linesUnder({ start, x }, { morphemes, glosses }, { baseline }) {
  const style = `font: ${FONTS.grammatical}; font-variant-caps: all-small-caps`;
  const smallCapitals = (text) => svg("tspan", { class: "grammatical", style }, text);
  const lines = [
    morphemes.length && ["morphemes", [morphemes[start]]],
    glosses.length && ["gloss", glossNodes(glosses[start], smallCapitals)],
  ];
  return lines.filter(Boolean).map(([name, content], index) => {
    const y = baseline + (index + 1) * INTERLINEAR_LINE;
    return svg("text", { class: name, x, y, style: `font: ${FONTS[name]}` }, ...content);
  });
}

function wordBox(tree, interlinear, node, layout) {
  const { x, y } = node;
  return svg(
    "g",
    { class: "word", direction: tree.direction, ...placed(node) },
    tree.tags
      ? svg("path", { class: "branch", d: `M${x} ${y + BOX.height / 2} v${WORD.stem}` })
      : "",
    svg("rect", underWords(layout, node)),
    written(tree.words[node.start], x, layout.baseline, FONTS.word),
    ...linesUnder(node, interlinear, layout),
  );
}

function handle({ edges, baseline, underhang }, span, edge) {
  const bar = (width) => ({
    x: edges[span[edge]] - width / 2,
    y: baseline - HANDLE.height / 2,
    width,
    height: HANDLE.height + underhang,
  });
  return svg(
    "g",
    { class: "handle", "data-edge": edge },
    svg("title", {}, "Drag to move this edge"),
    svg("rect", bar(GAP)),
    svg("rect", { ...bar(HANDLE.width), rx: HANDLE.width / 2 }),
  );
}

/** The tags, the words, and the selection's band and handles. */
function foot(tree, interlinear, layout, selection, band) {
  const words = layout.nodes.filter(isWord);
  const top = words[0].y - BOX.height / 2;
  return svg(
    "g",
    { id: "foot" },
    svg("rect", { id: "backing", y: top, width: layout.width, height: layout.height - top + 1 }),
    svg("rect", { id: "band", ...underWords(layout, band) }),
    ...words.map((node) => wordBox(tree, interlinear, node, layout)),
    ...(tree.tags ? words : []).map((node) => labelBox(tree, node, selection)),
    ...(selection.phrase ? ["start", "end"] : []).map((edge) => handle(layout, band, edge)),
  );
}

/** `band` is the span to shade: the selection's, unless one of its edges is being dragged. */
export function drawTree(tree, interlinear, selection, band, showsWhole) {
  const stage = byId("stage");
  const room = { width: stage.clientWidth - ROUNDING, height: stage.clientHeight - ROUNDING };
  const layout = laidOut(tree, interlinear, room, showsWhole);
  const { nodes, edges, width, height, scale } = layout;
  const isLit = ({ parent }) =>
    !isWord(selection) && contains(selection, parent) && parent.phrase >= (selection.phrase ?? 0);
  const picture = byId("tree");
  picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
  picture.setAttribute("width", width * scale);
  picture.setAttribute("height", height * scale);
  picture.replaceChildren(
    ...nodes.filter((node) => node.parent).map((node) => branch(node, edges, isLit(node))),
    ...nodes.filter((node) => !isWord(node)).map((node) => labelBox(tree, node, selection)),
    foot(tree, interlinear, layout, selection, band),
  );
  keepWordsInView();
}

/** However a tall tree is scrolled, its foot stays at the bottom of the stage. */
export function keepWordsInView() {
  const { scrollHeight, scrollTop, clientHeight } = byId("stage");
  const hidden = (scrollHeight - scrollTop - clientHeight) / byId("tree").getScreenCTM().d;
  byId("foot").classList.toggle("raised", hidden > ROUNDING);
  byId("foot").setAttribute("transform", `translate(0 ${-hidden})`);
}

const wordBoxes = () => [...byId("tree").querySelectorAll(".word rect")];

/** The gap between words that is nearest to a point of the window. */
export function gapNear(tree, x) {
  const middles = wordBoxes()
    .map((box) => box.getBoundingClientRect())
    .map(({ left, right }) => (left + right) / 2);
  return middles.filter((middle) => (tree.direction === "rtl" ? middle > x : middle < x)).length;
}

/** Scroll the tree, and only the tree, to the selection: its words, and above all its label. */
export function reveal(selection) {
  const [stage, words] = [byId("stage"), wordBoxes()];
  const label = selection.focus ? words[selection.focus.start] : stage.querySelector(".selected");
  const view = stage.getBoundingClientRect();
  for (const element of [words[selection.end - 1], words[selection.start], label].filter(Boolean)) {
    const [{ left, right }, margin] = [element.getBoundingClientRect(), view.width * CONTEXT];
    const tooFarLeft = Math.min(0, left - view.left - margin);
    stage.scrollBy(tooFarLeft || Math.max(0, right - view.right + margin), 0);
  }
  stage.scrollTop = stage.scrollHeight;
  if (selection.phrase !== null && !selection.focus) {
    stage.scrollBy(0, Math.min(0, label.getBoundingClientRect().top - view.top - MARGIN));
  }
  keepWordsInView();
}
