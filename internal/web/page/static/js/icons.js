import { button, svg } from "./dom.js";

/** @type {Record<string, string>} outlines on a 16 by 16 grid */
const OUTLINES = {
  alert: "M8 2 1.5 13.5h13ZM8 6.5v3M8 11.5v.1",
  backward: "M13 8H3m4-4L3 8l4 4",
  check: "m3.5 8.5 3 3 6-7",
  close: "m4 4 8 8m0-8-8 8",
  contrast: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M10 3v10m2-9v8",
  copy: "M6 6h7.5v7.5H6ZM3.5 10h-1V2.5H10v1",
  download: "M8 2v8M5 7l3 3 3-3M2.5 11v2.5h11V11",
  fit: "M2.5 6V2.5H6m4 0h3.5V6m0 4v3.5H10m-4 0H2.5V10",
  fold: "m5 2.5 3 3 3-3m-6 11 3-3 3 3M3 8h10",
  forward: "M3 8h10M9 4l4 4-4 4",
  key: "M5 8a3 3 0 1 0 0 6 3 3 0 0 0 0-6m2.2.8L13.5 2.5M11 5l2 2",
  link: "m6 10 4-4M7 4.5l1.2-1.2a3.2 3.2 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.2 1.2a3.2 3.2 0 0 1-4.5-4.5L4.5 7",
  minus: "M3 8h10",
  person: "M8 2.5a2.7 2.7 0 1 0 0 5.4 2.7 2.7 0 0 0 0-5.4M2.8 14c.3-2.6 2.4-4 5.2-4s4.9 1.4 5.2 4",
  phone: "M3 2.5h2.5l1 3L5 6.8A7 7 0 0 0 9.2 11l1.3-1.5 3 1V13a1 1 0 0 1-1 1C7 13.7 2.3 9 2 3.5a1 1 0 0 1 1-1",
  play: "M4.5 3v10L13 8Z",
  plus: "M3 8h10M8 3v10",
  stop: "M4 4h8v8H4Z",
  turn: "M3.5 3.5h10m-2-2 2 2-2 2M3.5 3.5v10m-2-2 2 2 2-2",
  upload: "M8 10V2M5 5l3-3 3 3M2.5 11v2.5h11V11",
};

/** @param {string} name */
export const icon = (name) =>
  svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": true }, svg("path", { d: OUTLINES[name] }));

/**
 * @param {string} name
 * @param {string} label
 * @param {() => void} action
 */
export const iconButton = (name, label, action) =>
  button({ class: "quiet", "aria-label": label, title: label }, action, icon(name));

/** Gives each element that has a data-icon attribute its icon. */
export function addIcons() {
  for (const element of document.querySelectorAll("[data-icon]")) {
    element.prepend(icon(element.getAttribute("data-icon") ?? ""));
  }
}
