// Pans and zooms the content of an SVG element by mouse, touch and keyboard.

import { svg } from "./dom.js";
import { iconButton } from "./icons.js";

/** @import { Point } from "./curves.js" */
/** @import { Box } from "./layout.js" */

const SMALLEST = 0.02;
const LARGEST = 4;
const LARGEST_FIT = 1.15;
const STEP = 1.3;
const DRAG_THRESHOLD = 4;

export class Viewport {
  content = svg("g");
  /** @type {Box} */ bounds = { x: 0, y: 0, width: 1, height: 1 };
  /** Whether the user has taken over. Until then the view follows the content. */
  moved = false;
  /** @type {Point} the point of the content that is in the middle */ #centre = { x: 0, y: 0 };
  #scale = 1;
  /** @type {Map<number, Point>} */ #pointers = new Map();
  #element;

  /**
   * @param {SVGSVGElement} element
   * @param {HTMLElement} controls
   * @param {() => void} onResize
   */
  constructor(element, controls, onResize) {
    this.#element = element;
    element.append(this.content);
    controls.append(
      iconButton("minus", "Zoom out", () => this.#zoom(1 / STEP)),
      iconButton("plus", "Zoom in", () => this.#zoom(STEP)),
      iconButton("fit", "Fit", () => this.#fitByHand()),
    );
    element.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    element.addEventListener("pointerdown", (event) => {
      if (event.button === 0) this.#pointers.set(event.pointerId, pointOf(event));
    });
    element.addEventListener("pointermove", (event) => this.#onDrag(event));
    window.addEventListener("pointerup", (event) => this.#pointers.delete(event.pointerId));
    window.addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    element.parentElement?.addEventListener("keydown", (event) => this.#onKey(event));
    new ResizeObserver(() => {
      if (this.size.width === 0) return;
      this.#apply();
      onResize();
    }).observe(element);
  }

  get size() {
    return this.#element.getBoundingClientRect();
  }

  /** @param {Box} bounds */
  scaleToFit({ width, height }) {
    return Math.max(SMALLEST, Math.min(LARGEST_FIT, this.size.width / width, this.size.height / height));
  }

  /**
   * Shows everything, or if that would be smaller than some scale, the part around an anchor.
   * @param {number} [leastScale]
   * @param {Point} [anchor]
   */
  fit(leastScale = 0, anchor = this.bounds) {
    const { x, y, width, height } = this.bounds;
    this.#scale = Math.max(leastScale, this.scaleToFit(this.bounds));
    this.#centre = {
      x: clamp(anchor.x, x, (width - this.size.width / this.#scale) / 2),
      y: clamp(anchor.y, y, (height - this.size.height / this.#scale) / 2),
    };
    this.#apply();
  }

  /**
   * Pans no more than it takes to show a box.
   * @param {Box} box
   */
  bringIntoView({ x, y, width, height }) {
    this.#centre = {
      x: clamp(this.#centre.x, x, (this.size.width / this.#scale - width) / 2),
      y: clamp(this.#centre.y, y, (this.size.height / this.#scale - height) / 2),
    };
    this.#apply();
  }

  /**
   * Moves the view over the content, in the content's units.
   * @param {number} dx
   * @param {number} dy
   */
  shift(dx, dy) {
    this.#centre = { x: this.#centre.x + dx, y: this.#centre.y + dy };
    this.moved = true;
    this.#apply();
  }

  #fitByHand() {
    this.moved = true;
    this.fit();
  }

  /**
   * @param {number} factor
   * @param {Point} [fixed] the point of the window that stays where it is
   */
  #zoom(factor, fixed) {
    const { left, top, width, height } = this.size;
    const before = this.#scale;
    this.#scale = Math.max(SMALLEST, Math.min(LARGEST, before * factor));
    const change = 1 / before - 1 / this.#scale;
    const offset = fixed ? { x: fixed.x - left - width / 2, y: fixed.y - top - height / 2 } : { x: 0, y: 0 };
    this.shift(offset.x * change, offset.y * change);
  }

  #apply() {
    const x = this.size.width / 2 - this.#centre.x * this.#scale;
    const y = this.size.height / 2 - this.#centre.y * this.#scale;
    this.content.setAttribute("transform", `translate(${x} ${y}) scale(${this.#scale})`);
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad arrives as small steps with Ctrl held.
    this.#zoom(Math.exp(-clamp(pixels * (event.ctrlKey ? 5 : 1), 0, 150) / 500), pointOf(event));
  }

  /** @param {PointerEvent} event */
  #onDrag(event) {
    const [from, to] = [this.#pointers.get(event.pointerId), pointOf(event)];
    if (!from) return;
    // Capturing takes the click from a node, so a press that hardly moves is left alone.
    if (!this.#element.hasPointerCapture(event.pointerId) && distance(from, to) < DRAG_THRESHOLD) return;
    this.#element.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, to);
    const other = [...this.#pointers.values()].find((point) => point !== to);
    if (other) this.#zoom(distance(other, to) / Math.max(1, distance(other, from)), other);
    else this.shift((from.x - to.x) / this.#scale, (from.y - to.y) / this.#scale);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    const direction = DIRECTIONS[event.key];
    if (direction) this.shift((direction.x * 80) / this.#scale, (direction.y * 80) / this.#scale);
    else if (event.key === "+" || event.key === "=") this.#zoom(STEP);
    else if (event.key === "-") this.#zoom(1 / STEP);
    else if (event.key === "0") this.#fitByHand();
    else return;
    event.preventDefault();
  }
}

/** @type {Record<string, Point | undefined>} */
export const DIRECTIONS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** @param {MouseEvent} event */
const pointOf = (event) => ({ x: event.clientX, y: event.clientY });

/** @type {(a: Point, b: Point) => number} */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @type {(value: number, middle: number, reach: number) => number} */
const clamp = (value, middle, reach) =>
  reach > 0 ? Math.max(middle - reach, Math.min(middle + reach, value)) : middle;
