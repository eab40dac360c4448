// Chooses among layouts: the direction and spacing that suit the window, and an order with few crossings.

import { lookOf } from "./drawing.js";
import { layOut } from "./layout.js";
import { linkText } from "./links.js";
import { labelWidth, nodeWidth } from "./shapes.js";

/** @import { Item } from "./fold.js" */
/** @import { Layout, Style } from "./layout.js" */
/** @import { Result } from "./result.js" */
/** @import { Viewport } from "./viewport.js" */

const GAP = { downward: 54, rightward: 64 };
/** How much a gap between levels may grow to use spare room. */
const MOST_STRETCH = { downward: 60, rightward: 130 };
/** How much larger the graph must draw before it runs to the right by itself. */
const WORTH_TURNING = 1.2;
const MOST_UNTANGLED = { nodes: 80, edges: 400 };
const UNTANGLING_PASSES = 4;

/** @type {(items: Item[]) => Item[]} */
const flatten = (items) => items.flatMap((item) => [item, ...flatten(item.children)]);

export class Arranger {
  #roots;
  /** @type {Item[]} */ #items;
  #widths;
  #labelRoom;

  /**
   * @param {Result} result
   * @param {Item[]} roots their order may be changed
   * @param {boolean} labelled
   */
  constructor(result, roots, labelled) {
    this.#roots = roots;
    this.#items = flatten(roots);
    this.#widths = new Map(this.#items.map((item) => [item, nodeWidth(lookOf(result, item))]));
    const vias = labelled ? this.#items.flatMap(({ branch }) => branch.via ?? []) : [];
    this.#labelRoom = Math.max(0, ...[...new Set(vias.map((via) => linkText(result, [via])))].map(labelWidth));
    const small = this.#items.length <= MOST_UNTANGLED.nodes && result.edges.length <= MOST_UNTANGLED.edges;
    if (small && !this.#items.some(({ fold }) => fold)) this.#untangle(result.edges);
  }

  /** @param {Style} style */
  layOut(style) {
    return layOut(this.#roots, (item) => this.#widths.get(item) ?? 0, style);
  }

  /**
   * @param {Viewport} viewport
   * @param {boolean | undefined} downward the user's choice, if any
   * @returns {Layout}
   */
  fill(viewport, downward) {
    const down = this.layOut({ downward: true, gap: GAP.downward });
    const right = this.layOut({ downward: false, gap: GAP.rightward + this.#labelRoom });
    const turning = viewport.scaleToFit(right.bounds) > WORTH_TURNING * viewport.scaleToFit(down.bounds);
    const tight = (downward ?? !turning) ? down : right;
    const extent = tight.downward ? "height" : "width";
    const most = tight.downward ? MOST_STRETCH.downward : MOST_STRETCH.rightward;
    const spare = 0.92 * (viewport.size[extent] / viewport.scaleToFit(tight.bounds)) - tight.bounds[extent];
    const gaps = Math.max(1, ...[...tight.boxes.values()].map(({ level }) => level));
    return this.layOut({ downward: tight.downward, gap: tight.gap + Math.max(0, Math.min(most, spare / gaps)) });
  }

  /**
   * Swaps neighbouring siblings for as long as that shortens the edges, which also makes them cross less.
   * @param {Result["edges"]} edges
   */
  #untangle(edges) {
    if (edges.length <= this.#items.length - this.#roots.length) return; // a tree has no crossings

    const length = () => {
      const { boxes } = this.layOut({ downward: true, gap: 0 });
      return edges.reduce((sum, { s, o }) => sum + Math.abs((boxes.get(s)?.x ?? 0) - (boxes.get(o)?.x ?? 0)), 0);
    };

    let best = length();
    for (let pass = 0; pass < UNTANGLING_PASSES; pass++) {
      for (const siblings of [this.#roots, ...this.#items.map(({ children }) => children)]) {
        for (let at = 1; at < siblings.length; at++) {
          const swap = () => siblings.splice(at - 1, 2, siblings[at], siblings[at - 1]);
          swap();
          const tried = length();
          if (tried < best) best = tried;
          else swap();
        }
      }
    }
  }
}
