// The geometry of an edge between two placed nodes.

/** @import { Placed } from "./layout.js" */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {[Point, Point, Point, Point]} Curve a cubic Bézier curve */
/** @typedef {{box: Placed, side: number, shift: number}} Port side is 1 toward deeper levels and -1 away from them */

const CLEARANCE = 4;
const HEAD = 7;
const BETWEEN_PORTS = 14;
const BULGE = 32;

/**
 * Gives each pair of nodes its curve. The ends that meet one side of a node are spread along it, in the order of
 * where they lead, so that they do not cross there.
 * @param {{from: Placed, to: Placed}[]} pairs
 * @param {boolean} downward
 * @returns {Curve[]}
 */
export function curvesOf(pairs, downward) {
  /** @type {Map<string, {port: Port, toward: number}[]>} */
  const sides = new Map();
  /** @type {(box: Placed, other: Placed) => Port} */
  const portOf = (box, other) => {
    const port = { box, side: Math.sign(other.level - box.level) || 1, shift: 0 };
    const key = `${port.side} ${box.item.key}`;
    if (!sides.has(key)) sides.set(key, []);
    sides.get(key)?.push({ port, toward: downward ? other.x : other.y });
    return port;
  };
  const ends = pairs.map(({ from, to }) => [portOf(from, to), portOf(to, from)]);
  for (const side of sides.values()) {
    const { box } = side[0].port;
    const step = Math.min(BETWEEN_PORTS, ((downward ? box.width : box.height) * 0.7) / side.length);
    side.sort((a, b) => a.toward - b.toward);
    for (const [index, { port }] of side.entries()) port.shift = (index - (side.length - 1) / 2) * step;
  }
  return ends.map(([from, to]) => curveBetween(from, to, downward));
}

/**
 * @param {Port} from
 * @param {Port} to
 * @param {boolean} downward
 * @returns {Curve}
 */
function curveBetween(from, to, downward) {
  /** @type {(point: Point, along: number, across?: number) => Point} */
  const moved = ({ x, y }, along, across = 0) =>
    downward ? { x: x + across, y: y + along } : { x: x + along, y: y + across };
  const [start, end] = [from, to].map(({ box, side, shift }) =>
    moved(box, side * ((downward ? box.height : box.width) / 2 + CLEARANCE), shift),
  );
  const flare = from.box === to.box ? 12 : 0;
  const pull = from.side === to.side ? BULGE : Math.abs(downward ? end.y - start.y : end.x - start.x) * 0.5;
  return [start, moved(start, from.side * pull, -flare), moved(end, to.side * pull, flare), end];
}

/**
 * @param {Curve} curve
 * @param {number} t from 0 to 1
 * @returns {Point}
 */
export function pointOn([a, b, c, d], t) {
  const u = 1 - t;
  /** @param {"x" | "y"} axis */
  const at = (axis) => u ** 3 * a[axis] + 3 * u * u * t * b[axis] + 3 * u * t * t * c[axis] + t ** 3 * d[axis];
  return { x: at("x"), y: at("y") };
}

/** @param {Point[]} points */
const coordinates = (...points) => points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");

/** @param {Curve} curve */
export const plainLine = ([a, ...rest]) => `M${coordinates(a)}C${coordinates(...rest)}`;

/**
 * The path data of a line that stops short, and of the arrowhead that finishes it.
 * @param {Curve} curve
 */
export function arrow([a, b, c, tip]) {
  const length = Math.hypot(tip.x - c.x, tip.y - c.y);
  const [dx, dy] = [((tip.x - c.x) / length) * HEAD, ((tip.y - c.y) / length) * HEAD];
  const base = { x: tip.x - dx, y: tip.y - dy };
  const wings = [0.6, -0.6].map((side) => ({ x: base.x + side * dy, y: base.y - side * dx }));
  return { line: plainLine([a, b, { x: c.x - dx, y: c.y - dy }, base]), head: `M${coordinates(tip, ...wings)}Z` };
}
