// Which parts of the page are on show: each says in data-modes when it is.

import { remember } from "./address.js";
import { byId, setAttributes } from "./dom.js";

/** @param {import("./address.js").Mode} mode */
export function showMode(mode) {
  document.body.dataset.mode = mode;
  for (const part of document.querySelectorAll("[data-modes]")) {
    part.toggleAttribute("hidden", !part.getAttribute("data-modes")?.split(" ").includes(mode));
  }
  for (const link of byId("modes", HTMLElement).children) {
    setAttributes(link, { "aria-current": link.id === `to-${mode === "report" ? "ask" : mode}` ? "page" : undefined });
  }
}

/** @param {() => void} onMove is called once the address has changed */
export function setUpModes(onMove) {
  for (const link of byId("modes", HTMLElement).querySelectorAll("a")) {
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      remember(link.href);
      onMove();
    });
  }
}
