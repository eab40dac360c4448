// The bearer token, kept for this tab and this server only.

import { byId } from "./dom.js";
import { Setting } from "./storage.js";

// A proxy may serve several servers below one origin, and they then share its storage.
const token = new Setting("sessionStorage", `pets-token ${new URL(".", location.href).pathname}`);

export const currentToken = () => token.get();

/** @param {string} value */
export const signInLink = (value) => `${new URL(".", location.href)}#${new URLSearchParams({ token: value })}`;

/** Takes a token out of the address, so that it is in no bookmark or copied link, and reports whether there was one. */
function takeFromLink() {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given === null) return false;
  history.replaceState(null, "", location.pathname + location.search);
  if (/^[!-~]+$/.test(given)) token.set(given);
  return true;
}

/** @param {string} state */
function showState(state) {
  byId("token-state", HTMLElement).textContent = `Token ${state}`.trim();
  byId("token-open", HTMLElement).dataset.state = state;
}

/**
 * Only the server can say whether a token is good.
 * @param {string} sent
 * @param {Response} response
 */
export function noteAnswerTo(sent, { ok, status }) {
  if (!sent || sent !== token.get()) return;
  if (ok) showState("in use");
  else if (status === 401 || status === 403) showState("refused");
}

export function askForToken() {
  byId("token", HTMLInputElement).value = token.get();
  byId("token-dialog", HTMLDialogElement).showModal();
}

/** @param {() => void} onChange */
export function setUpToken(onChange) {
  const dialog = byId("token-dialog", HTMLDialogElement);
  const field = byId("token", HTMLInputElement);
  /** @param {string} value */
  const use = (value) => {
    token.set(value);
    field.value = "";
    dialog.close();
    showState("");
    onChange();
  };
  takeFromLink();
  window.addEventListener("hashchange", () => takeFromLink() && use(token.get()));
  byId("token-open", HTMLElement).addEventListener("click", askForToken);
  byId("token-cancel", HTMLElement).addEventListener("click", () => dialog.close());
  byId("token-forget", HTMLElement).addEventListener("click", () => use(""));
  byId("token-form", HTMLElement).addEventListener("submit", (event) => {
    event.preventDefault();
    use(field.value.trim());
  });
}
