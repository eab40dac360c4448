// What every row of tabs does.

import { setAttributes } from "./dom.js";

/**
 * @param {Element} tab
 * @param {boolean} selected
 */
export const markTab = (tab, selected) =>
  setAttributes(tab, { "aria-selected": selected, tabindex: selected ? 0 : -1 });

/** @param {HTMLElement} list */
export function moveByArrows(list) {
  list.addEventListener("keydown", (event) => {
    const tabs = [...list.querySelectorAll("button")];
    const at = tabs.findIndex((tab) => tab.getAttribute("aria-selected") === "true");
    const index = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
    const tab = index === undefined || event.altKey ? undefined : tabs.at(index);
    tab?.click();
    tab?.focus();
  });
}
