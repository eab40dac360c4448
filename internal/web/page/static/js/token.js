// The bearer token, kept for this tab only.

import { byId } from "./dom.js";
import { Setting } from "./storage.js";

const token = new Setting("sessionStorage", "pets-token");

export const currentToken = () => token.get();

export function askForToken() {
  byId("token", HTMLInputElement).value = token.get();
  byId("token-dialog", HTMLDialogElement).showModal();
}

/** @param {() => void} onChange */
export function setUpToken(onChange) {
  const dialog = byId("token-dialog", HTMLDialogElement);
  const showState = () => {
    byId("token-state", HTMLElement).textContent = token.get() ? "Token in use" : "Token";
  };
  /** @param {string} value */
  const use = (value) => {
    token.set(value);
    dialog.close();
    showState();
    onChange();
  };
  byId("token-open", HTMLElement).addEventListener("click", askForToken);
  byId("token-cancel", HTMLElement).addEventListener("click", () => dialog.close());
  byId("token-forget", HTMLElement).addEventListener("click", () => use(""));
  byId("token-form", HTMLElement).addEventListener("submit", (event) => {
    event.preventDefault();
    use(byId("token", HTMLInputElement).value.trim());
  });
  showState();
}
