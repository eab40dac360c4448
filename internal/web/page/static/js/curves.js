// The geometry of an edge between two placed nodes.

/** @import { Placed } from "./layout.js" */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {[Point, Point, Point, Point]} Curve a cubic Bézier curve */

const CLEARANCE = 4;
const HEAD = 7;

/**
 * @param {Placed} from
 * @param {Placed} to
 * @param {boolean} downward
 * @param {number} lane moves both ends across, to keep apart two edges between the same nodes
 * @returns {Curve}
 */
export function curveBetween(from, to, downward, lane) {
  /** @type {(point: Point, along: number, across?: number) => Point} */
  const moved = ({ x, y }, along, across = 0) =>
    downward ? { x: x + across, y: y + along } : { x: x + along, y: y + across };
  /** @type {(box: Placed, side: number, across: number) => Point} */
  const port = (box, side, across) => moved(box, side * ((downward ? box.height : box.width) / 2 + CLEARANCE), across);

  if (from.level === to.level) {
    const spread = from === to ? 10 : 0;
    const [start, end] = [port(from, 1, lane - spread), port(to, 1, lane + spread)];
    const bulge = 34 + lane;
    return [start, moved(start, bulge, -spread), moved(end, bulge, spread), end];
  }
  const side = Math.sign(to.level - from.level);
  const [start, end] = [port(from, side, lane), port(to, -side, lane)];
  const pull = (downward ? end.y - start.y : end.x - start.x) * 0.6;
  return [start, moved(start, pull), moved(end, -pull), end];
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
