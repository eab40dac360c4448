// Places a tree in levels, downward or to the right, with each parent centred on its children.

/** @import { Item } from "./fold.js" */
/** @typedef {{x: number, y: number, width: number, height: number}} Box x and y are its centre */
/** @typedef {Box & {item: Item, level: number}} Placed */
/** @typedef {{downward: boolean, gap: number}} Style gap is between levels */
/** @typedef {Style & {boxes: Map<string, Placed>, bounds: Box}} Layout */
/** @typedef {{low: number, high: number}[]} Outline how far a subtree reaches across, at each of its levels */

export const NODE_HEIGHT = 32;
const BETWEEN_NODES = { downward: 26, rightward: 12 };
const MARGIN = 24;

/**
 * @param {Item[]} roots
 * @param {(item: Item) => number} widthOf
 * @param {Style} style
 * @returns {Layout}
 */
export function layOut(roots, widthOf, { downward, gap }) {
  /** @type {Map<Item, number>} */
  const offsets = new Map();
  pack(
    roots,
    (item) => (downward ? widthOf(item) + BETWEEN_NODES.downward : NODE_HEIGHT + BETWEEN_NODES.rightward),
    offsets,
  );

  /** @type {Map<string, Placed>} */
  const boxes = new Map();
  let along = 0;
  let row = roots.map((item) => ({ item, across: offsets.get(item) ?? 0 }));
  for (let level = 0; row.length > 0; level++) {
    for (const { item, across } of row) {
      const width = widthOf(item);
      const centre = downward ? { x: across, y: along } : { x: along + width / 2, y: across };
      boxes.set(item.key, { ...centre, width, height: NODE_HEIGHT, item, level });
    }
    along += gap + (downward ? NODE_HEIGHT : Math.max(...row.map(({ item }) => widthOf(item))));
    row = row.flatMap(({ item, across }) =>
      item.children.map((child) => ({ item: child, across: across + (offsets.get(child) ?? 0) })),
    );
  }
  return { boxes, bounds: boundsOf([...boxes.values()]), downward, gap };
}

/**
 * Pushes sibling subtrees as close as their outlines allow, and notes each one's offset from their middle.
 * @param {Item[]} siblings
 * @param {(item: Item) => number} breadthOf
 * @param {Map<Item, number>} offsets
 * @returns {Outline}
 */
function pack(siblings, breadthOf, offsets) {
  /** @type {Outline} */
  const outline = [];
  const places = siblings.map((item) => {
    const half = breadthOf(item) / 2;
    const own = [{ low: -half, high: half }, ...pack(item.children, breadthOf, offsets)];
    const place = Math.max(0, ...own.slice(0, outline.length).map(({ low }, level) => outline[level].high - low));
    own.forEach(({ low, high }, level) => {
      outline[level] = { low: outline[level]?.low ?? low + place, high: high + place };
    });
    return place;
  });
  const middle = (places.at(-1) ?? 0) / 2;
  for (const [index, item] of siblings.entries()) offsets.set(item, places[index] - middle);
  return outline.map(({ low, high }) => ({ low: low - middle, high: high - middle }));
}

/**
 * @param {Box[]} boxes
 * @returns {Box}
 */
export function boundsOf(boxes) {
  if (boxes.length === 0) return { x: 0, y: 0, width: 1, height: 1 };
  const left = Math.min(...boxes.map(({ x, width }) => x - width / 2)) - MARGIN;
  const right = Math.max(...boxes.map(({ x, width }) => x + width / 2)) + MARGIN;
  const top = Math.min(...boxes.map(({ y, height }) => y - height / 2)) - MARGIN;
  const bottom = Math.max(...boxes.map(({ y, height }) => y + height / 2)) + MARGIN;
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

/**
 * @param {Box} a
 * @param {Box} b
 */
export const overlap = (a, b) =>
  Math.abs(a.x - b.x) * 2 < a.width + b.width && Math.abs(a.y - b.y) * 2 < a.height + b.height;
