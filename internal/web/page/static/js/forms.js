// Dialogs, and the fields and lists of the views that change a server.

import { button, fill, html } from "./dom.js";
import { icon } from "./icons.js";
import { focusOn } from "./watch.js";
import { messageOf, sentence } from "./words.js";

/** @import { Attributes, Child } from "./dom.js" */
/**
 * One step of a dialog. Its work may return the next.
 * @typedef {object} Step
 * @property {string} title
 * @property {Child[]} content
 * @property {string} [verb] of its main button; without one it can only be closed
 * @property {boolean} [isGrave]
 * @property {(form: FormData) => Promise<Step | undefined>} [work]
 */

/**
 * Resolves when the dialog has closed.
 * @param {Step} first
 * @returns {Promise<void>}
 */
export function converse(first) {
  const dialog = html("dialog", { class: "floating steps", "aria-labelledby": "step-title" });
  const opener = document.activeElement?.getAttribute("data-key");
  let isBusy = false;

  /** @param {Step} step */
  const show = ({ title, content, verb, isGrave, work }) => {
    const fault = html("p", { class: "fault", role: "alert" });
    const cancel = button(
      { class: verb ? undefined : "primary" },
      () => isBusy || dialog.close(),
      verb ? "Cancel" : "Done",
    );
    const submit = verb && html("button", { class: isGrave ? "primary grave" : "primary" }, verb);
    const form = html(
      "form",
      {},
      html("h2", { id: "step-title" }, title),
      ...content,
      fault,
      html("div", { class: "bar" }, cancel, submit),
    );
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (isBusy) return;
      fill(fault);
      isBusy = true;
      form.setAttribute("aria-busy", "true");
      try {
        const next = await work?.(new FormData(form));
        if (next) show(next);
        else dialog.close();
      } catch (error) {
        fill(fault, sentence(messageOf(error)));
      }
      isBusy = false;
      form.removeAttribute("aria-busy");
    });
    fill(dialog, form);
    if (!dialog.open) dialog.showModal();
    const start = form.querySelector("[autofocus]") ?? form.querySelector("input, textarea, button");
    if (start instanceof HTMLElement) start.focus();
  };

  document.body.append(dialog);
  dialog.addEventListener("cancel", (event) => isBusy && event.preventDefault()); // a code that is on its way is told only once
  show(first);
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      if (opener) focusOn(opener);
      resolve();
    }),
  );
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} [hint]
 */
export const field = (label, control, hint) =>
  html("label", { class: "field" }, html("span", {}, label), control, hint && html("small", {}, hint));

/** @param {Attributes} attributes */
export const textInput = (attributes) =>
  html("input", { autocomplete: "off", autocapitalize: "off", spellcheck: false, ...attributes });

/**
 * @param {Attributes} attributes
 * @param {[value: string, label: string][]} options
 * @param {string} chosen
 * @param {(value: string) => void} onChange
 */
export function select(attributes, options, chosen, onChange) {
  const option = (/** @type {string[]} */ [value, label]) =>
    html("option", { value, selected: value === chosen ? "" : undefined }, label);
  const element = html("select", attributes, ...options.map(option));
  element.addEventListener("change", () => onChange(element.value));
  return element;
}

/**
 * A group of radio buttons or check boxes, each with a line that says what it means.
 * @param {string} legend
 * @param {{type: "radio" | "checkbox", name: string, chosen: string[]}} group
 * @param {[value: string, label: string, meaning?: Child][]} options
 */
export const choice = (legend, { type, name, chosen }, options) =>
  html(
    "fieldset",
    { class: `choice ${name}` },
    html("legend", {}, legend),
    ...options.map(([value, label, meaning]) =>
      html(
        "label",
        {},
        html("input", {
          type,
          name,
          value,
          checked: chosen.includes(value) ? "" : undefined,
          required: type === "radio" ? "" : undefined,
        }),
        html("span", {}, label, meaning && html("small", {}, meaning)),
      ),
    ),
  );

/**
 * A secret that is shown once.
 * @param {string} label
 * @param {string} text
 */
export function copyable(label, text) {
  const box = html("textarea", { readonly: "", rows: text.length > 150 ? 5 : 2, "aria-label": label }, text);
  const said = html("span", { "aria-live": "polite" }, "Copy");
  const copy = async () => {
    box.select();
    const isCopied = await navigator.clipboard?.writeText(text).then(
      () => true,
      () => false,
    );
    fill(said, isCopied ? "Copied" : "Selected: copy it now");
  };
  box.addEventListener("focus", () => box.select());
  return html("div", { class: "copyable" }, box, button({ autofocus: "" }, copy, icon("copy"), said));
}

/**
 * The head and the body of a table, whose rows fold on a phone. A cell there takes its heading along.
 * @param {string[]} headings
 * @param {HTMLTableCellElement[][]} rows
 */
export function listRows(headings, rows) {
  if (rows.length === 0) return [];
  for (const cells of rows) for (const [at, cell] of cells.entries()) cell.dataset.heading = headings[at];
  /** @param {string} text */
  const heading = (text) => html("th", { scope: "col" }, text || html("span", { class: "unseen" }, "Actions"));
  return [
    html("thead", {}, html("tr", {}, ...headings.map(heading))),
    html("tbody", {}, ...rows.map((cells) => html("tr", {}, ...cells))),
  ];
}

/**
 * @param {string} name of the row
 * @param {([verb: string, action: () => void] | false | undefined)[]} actions
 */
export const actionCell = (name, ...actions) =>
  html(
    "td",
    { class: "row-actions" },
    ...actions.map(
      (one) =>
        one &&
        button({ class: "quiet", "aria-label": `${one[0]}: ${name}`, "data-key": `${one[0]} ${name}` }, one[1], one[0]),
    ),
  );

/**
 * @param {string} tone
 * @param {string} text
 */
export const badge = (tone, text) => html("span", { class: `state ${tone}` }, text);

/**
 * Asks before something is ended. The row that had the focus is then gone, so that goes to its view's heading.
 * @param {{title: string, text: string, verb: string, work: () => Promise<unknown>}} question
 */
export async function confirmEnd({ title, text, verb, work }) {
  await converse({ title, content: [html("p", {}, text)], verb, isGrave: true, work: async () => void (await work()) });
  const heading = document.querySelector(".panel:not([hidden]) h2");
  if (document.activeElement === document.body && heading instanceof HTMLElement) heading.focus();
}
