// The bearer token, kept for this tab and this server only.

import { byId } from "./dom.js";
import { Setting } from "./storage.js";

// A proxy may serve several servers below one origin, and they then share its storage.
const token = new Setting("sessionStorage", `pets-token ${new URL(".", location.href).pathname}`);

export const currentToken = () => token.get();

export function askForToken() {
  byId("token", HTMLInputElement).value = token.get();
  byId("token-dialog", HTMLDialogElement).showModal();
}

/** @param {() => void} onChange */
export function setUpToken(onChange) {
  const dialog = byId("token-dialog", HTMLDialogElement);
  const field = byId("token", HTMLInputElement);
  const showState = () => {
    byId("token-state", HTMLElement).textContent = token.get() ? "Token in use" : "Token";
  };
  /** @param {string} value */
  const use = (value) => {
    token.set(value);
    field.value = "";
    dialog.close();
    showState();
    onChange();
  };
  byId("token-open", HTMLElement).addEventListener("click", askForToken);
  byId("token-cancel", HTMLElement).addEventListener("click", () => dialog.close());
  byId("token-forget", HTMLElement).addEventListener("click", () => use(""));
  byId("token-form", HTMLElement).addEventListener("submit", (event) => {
    event.preventDefault();
    use(field.value.trim());
  });
  showState();
}
