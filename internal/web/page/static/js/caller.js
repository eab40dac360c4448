// What the token in use may do. A part of the page names in data-needs the right that it is for.

import { fetchCaller } from "./api.js";
import { currentToken } from "./token.js";

/** @type {string[]} */ let rights = [];
/** @type {(() => void)[]} */ const listeners = [];

/** @param {string} right */
export const may = (right) => rights.includes(right);

/** @param {() => void} listener is called whenever the rights change */
export const onCaller = (listener) => listeners.push(listener);

export async function learnCaller() {
  const token = currentToken();
  const caller = await fetchCaller().catch(() => undefined); // each view says why it fails
  const now = caller?.rights ?? [];
  if (token !== currentToken() || String(now) === String(rights)) return;
  rights = now;
  for (const part of document.querySelectorAll("[data-needs]")) {
    part.toggleAttribute("hidden", !may(part.getAttribute("data-needs") ?? ""));
  }
  for (const listener of listeners) listener();
}
