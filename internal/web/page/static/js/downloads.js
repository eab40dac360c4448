// The download menu.

import { convert } from "./api.js";
import { byId, html } from "./dom.js";

/** @import { Result } from "./result.js" */

const menu = byId("downloads", HTMLElement);
const opener = byId("download", HTMLButtonElement);

/** @param {Result | undefined} result */
export function offerDownloads(result) {
  opener.disabled = !result || result.running;
  if (opener.disabled) menu.togglePopover(false);
  // CSV has rows only for edges and paths, so the values of a SELECT would give an empty file.
  byId("download-csv", HTMLButtonElement).disabled = !result?.edges.length && !result?.paths.length;
}

/**
 * @param {{result: () => Result, picture: () => Blob, onError: (error: unknown) => void}} source
 */
export function setUpDownloads({ result, picture, onError }) {
  menu.addEventListener("beforetoggle", () => {
    const { bottom, right } = opener.getBoundingClientRect();
    menu.style.top = `${bottom + 4}px`;
    menu.style.right = `${document.documentElement.clientWidth - right}px`;
  });
  for (const choice of menu.querySelectorAll("button")) {
    choice.addEventListener("click", async () => {
      menu.hidePopover();
      const name = fileName(result(), choice.value);
      try {
        save(name, choice.value === "svg" ? picture() : await convert(result(), choice.value));
      } catch (error) {
        onError(error);
      }
    });
  }
}

/**
 * A CSV file has no place to say that it is incomplete but its name.
 * @param {Result} result
 * @param {string} format
 */
function fileName({ names, start, problems }, format) {
  const stem =
    names
      .label(start)
      .replace(/[^\p{L}\p{N}_-]+/gu, "-")
      .slice(-60) || "result";
  return `pets-${stem}${problems.length > 0 ? "-incomplete" : ""}.${format === "mermaid" ? "mmd" : format}`;
}

/**
 * @param {string} name
 * @param {Blob} content
 */
function save(name, content) {
  // Without a byte-order mark, Excel misreads UTF-8.
  const url = URL.createObjectURL(
    name.endsWith(".csv") ? new Blob(["\uFEFF", content], { type: content.type }) : content,
  );
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
