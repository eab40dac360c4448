// The Graph view: folds, lays out and draws a result, and lets the user move about in it.

import { Arranger } from "./arrange.js";
import { byId, setAttributes } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Folding } from "./fold.js";
import { iconButton } from "./icons.js";
import { boundsOf, layOut } from "./layout.js";
import { showLegend } from "./legend.js";
import { routeLinks } from "./links.js";
import { Result } from "./result.js";
import { routeTo, treeOf } from "./tree.js";
import { DIRECTIONS, Viewport } from "./viewport.js";
import { counted, number } from "./words.js";

/** @import { Point } from "./curves.js" */
/** @import { Layout, Placed } from "./layout.js" */
/** @import { Choose } from "./parts.js" */

const READABLE_SCALE = 0.62;

export class GraphView {
  #element = byId("graph-svg", SVGSVGElement);
  #folding = new Folding();
  /** @type {WeakMap<Result, Folding>} */ #foldings = new WeakMap();
  #result = new Result();
  #tree = treeOf(this.#result);
  #layout = layOut([], () => 0, { downward: true, gap: 0 });
  #chosen = "";
  /** @type {string[]} */ #remarks = [];
  /** the node that Tab reaches */ #focused = "";
  /** @type {boolean | undefined} set once the user has turned the graph */ #downward;
  #refold = iconButton("fold", "Fold again", () => this.#rearrange(() => this.#folding.reset()));
  #viewport;
  #drawing;
  #choose;

  /** @param {Choose} choose is given "" to choose nothing */
  constructor(choose) {
    const controls = byId("graph-controls", HTMLElement);
    const turn = () => {
      this.#downward = !this.#layout.downward;
    };
    controls.append(
      this.#refold,
      iconButton("turn", "Lay out across or down", () => this.#rearrange(turn)),
    );
    this.#choose = choose;
    this.#viewport = new Viewport(this.#element, controls, () => this.#draw());
    this.#drawing = new Drawing(this.#viewport.content);
    this.#element.addEventListener("keydown", (event) => this.#onKey(event));
    this.#element.addEventListener("click", (event) => {
      const box = this.#boxAt(event);
      if (box) this.#activate(box);
    });
  }

  /** The drawing, its extent, its key of colours and what it leaves out, for a download. */
  get picture() {
    const servers = [...byId("legend", HTMLElement).querySelectorAll(".server")];
    return { content: this.#viewport.content, bounds: this.#layout.bounds, servers, remarks: this.#remarks };
  }

  /** @param {import("./views.js").Scene} scene */
  show({ result, tree, chosen }) {
    if (result !== this.#result) {
      this.#folding = this.#foldings.get(result) ?? new Folding();
      this.#foldings.set(result, this.#folding);
      this.#chosen = "";
      this.#viewport.moved = false;
      this.#downward = undefined;
    }
    const newlyChosen = chosen !== this.#chosen && chosen !== "";
    [this.#result, this.#tree, this.#chosen] = [result, tree(), chosen];
    if (newlyChosen) this.#folding.reveal(chosen);
    this.#draw();
    if (newlyChosen) this.#bringIntoView(chosen);
  }

  /** @param {() => void} change */
  #rearrange(change) {
    change();
    this.#viewport.moved = false;
    this.#draw();
  }

  #draw() {
    const result = this.#result;
    const labelled = !result.edgeRemark;
    const arranger = new Arranger(result, this.#folding.arrange(this.#tree), labelled);
    this.#layout = this.#viewport.moved ? arranger.layOut(this.#layout) : arranger.fill(this.#viewport, this.#downward);
    const { boxes, bounds } = this.#layout;
    const { links, leftOut } = routeLinks(result, this.#layout, labelled);
    this.#drawing.update(result, this.#layout, links, routeTo(this.#tree, this.#chosen));
    const [first] = boxes.keys();
    this.#setTabStop(boxes.has(this.#focused) ? this.#focused : first);
    this.#viewport.bounds = bounds;
    if (!this.#viewport.moved) this.#viewport.fit(READABLE_SCALE, boxes.get(this.#chosen) ?? boxes.get(first));
    this.#refold.hidden = !this.#folding.opened;
    byId("graph-empty", HTMLElement).textContent = boxes.size > 0 || result.running ? "" : "Nothing was found.";
    this.#remarks = this.#omissions(leftOut);
    showLegend(result, [...this.#folding.shown], this.#remarks);
  }

  /** @param {number} leftOut */
  #omissions(leftOut) {
    const { nodes, edgeRemark } = this.#result;
    const { size } = this.#folding.shown;
    return [
      edgeRemark,
      size < nodes.size && `${number(size)} of ${number(nodes.size)} nodes drawn`,
      leftOut > 0 && `${counted(leftOut, "cross link")} not drawn`,
    ].filter((remark) => remark !== false);
  }

  /** @param {Event} event */
  #boxAt({ target }) {
    const key = target instanceof Element && target.closest(".node")?.getAttribute("data-key");
    return key ? this.#layout.boxes.get(key) : undefined;
  }

  /** @param {Placed} box */
  #activate(box) {
    const { key, branch, fold } = box.item;
    if (!fold) {
      this.#setTabStop(key);
      this.#choose(key === this.#chosen ? "" : key);
      return;
    }
    this.#viewport.moved = true;
    const part = this.#folding.open(branch);
    this.#draw();
    // What unfolds appears where the fold was, and the view then pans no more than it must.
    const opened = part.flatMap((term) => this.#layout.boxes.get(term) ?? []);
    const { x, y } = opened[0] ?? box;
    this.#viewport.shift(x - box.x, y - box.y);
    this.#viewport.bringIntoView(boundsOf(opened));
    this.#focus(part[0]);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const box = this.#boxAt(event);
    const direction = DIRECTIONS[event.key];
    if (!box || event.ctrlKey || event.metaKey || event.altKey || event.shiftKey) return;
    if (direction) this.#focus(nearest(this.#layout, box, direction).item.key);
    else if (event.key === "Enter" || event.key === " ") this.#activate(box);
    else return;
    event.preventDefault();
  }

  /** @param {string} key */
  #focus(key) {
    this.#setTabStop(key);
    this.#drawing.elementOf(key)?.focus({ preventScroll: true });
    this.#bringIntoView(key);
  }

  /** @param {string} key */
  #bringIntoView(key) {
    const box = this.#layout.boxes.get(key);
    if (box) this.#viewport.bringIntoView(boundsOf([box]));
    this.#drawing.elementOf(key)?.scrollIntoView({ block: "nearest" }); // on a phone the page scrolls too
  }

  /** @param {string} key */
  #setTabStop(key) {
    for (const [which, tabindex] of Object.entries({ [this.#focused]: -1, [key]: 0 })) {
      const element = this.#drawing.elementOf(which);
      if (element) setAttributes(element, { tabindex });
    }
    this.#focused = key;
  }
}

/**
 * The next node in a direction: on the next level along the graph, or on the same level across it.
 * @param {Layout} layout
 * @param {Placed} from
 * @param {Point} direction
 */
function nearest({ boxes, downward }, from, { x, y }) {
  const levels = downward ? y : x;
  /** @param {Placed} box */
  const away = (box) => Math.abs(downward ? box.x - from.x : box.y - from.y);
  const ahead = [...boxes.values()].filter(
    (box) => box.level === from.level + levels && (box.x - from.x) * x + (box.y - from.y) * y > 0,
  );
  return ahead.sort((a, b) => away(a) - away(b))[0] ?? from;
}
