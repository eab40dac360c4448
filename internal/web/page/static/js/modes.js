// Which parts of the page are on show: each says in data-modes when it is.

import { remember } from "./address.js";
import { byId, setAttributes } from "./dom.js";

/** @type {Map<Element, string>} the address at which each tab was left */
const leftAt = new Map();

/** @param {import("./address.js").Mode} mode */
export function showMode(mode) {
  document.body.dataset.mode = mode;
  for (const part of document.querySelectorAll("[data-modes]")) {
    part.toggleAttribute("hidden", !part.getAttribute("data-modes")?.split(" ").includes(mode));
  }
  for (const link of byId("modes", HTMLElement).children) {
    const isCurrent = link.id === `to-${mode === "report" ? "ask" : mode}`;
    setAttributes(link, { "aria-current": isCurrent ? "page" : undefined });
  }
  // A report's notices are part of it, so that a low window can have them beside the rows.
  const notices = byId("notices", HTMLElement);
  const next = byId(mode === "report" ? "report" : "partners", HTMLElement);
  if (notices.nextElementSibling !== next) next.before(notices);
}

/** Notes the address, for the tab on show to come back to. */
export function markPlace() {
  const tab = byId("modes", HTMLElement).querySelector("[aria-current]");
  if (tab) leftAt.set(tab, location.href);
}

/**
 * Another tab opens as it was left, and the tab on show begins afresh.
 * @param {(resumed: boolean) => void} onMove is called once the address has changed
 */
export function setUpModes(onMove) {
  for (const link of byId("modes", HTMLElement).querySelectorAll("a")) {
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      const place = link.hasAttribute("aria-current") ? undefined : leftAt.get(link);
      remember(place ?? link.href);
      onMove(place !== undefined);
    });
  }
}
