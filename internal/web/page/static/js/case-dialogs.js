// What a person can do with a case, each in a dialog.

import { act, openCase, writeLetter } from "./case-api.js";
import { deliveryItem } from "./case-words.js";
import { html } from "./dom.js";
import { saveAs } from "./downloads.js";
import { choice, converse, copyable, field, textInput } from "./forms.js";
import { remark } from "./parts.js";
import { counted } from "./words.js";

/** @import { Answer, Detail, Line } from "./case-api.js" */
/** @typedef {() => Promise<unknown>} Refresh */

/**
 * @param {string} name
 * @param {import("./dom.js").Attributes} attributes
 */
const prose = (name, text = "", attributes = {}) =>
  html("textarea", { name, class: "prose", rows: 2, maxlength: 2000, ...attributes }, text);

/** @param {Detail} detail */
const mockRemark = ({ mock }) =>
  mock && html("p", { class: "offer" }, "This is a mock recall, and every notice says so.");

/**
 * @param {import("./address.js").Question} question
 * @param {(id: string) => void} onOpen
 */
export const askToOpen = (question, onOpen) =>
  converse({
    title: "Open a case",
    content: [
      remark("A case keeps this recall current. No one is told until you say so."),
      field("Reason", prose("reason", "", { required: "" }), "Every tier reads this, so name no firm in it."),
      field("Severity", textInput({ name: "severity", maxlength: 300, placeholder: "such as high, or class I" })),
      field("Whom to call", textInput({ name: "contact", maxlength: 300 }), "Only your own receivers see this."),
      html(
        "div",
        { class: "choice" },
        check("mock", "This is a mock recall", "An exercise. It says so everywhere."),
        check("named", "Name this firm to every tier", "Else each learns only of its own supplier."),
      ),
    ],
    verb: "Open the case",
    work: async (form) => void onOpen((await openCase(question, form)).id),
  });

/**
 * @param {string} name
 * @param {string} label
 * @param {string} meaning
 */
const check = (name, label, meaning) =>
  html(
    "label",
    {},
    html("input", { type: "checkbox", name, value: "true" }),
    html("span", {}, label, html("small", {}, meaning)),
  );

/** @param {Line} line */
export const hasNews = ({ to, untold, withdrawn }) => to !== "" && untold.length + withdrawn.length > 0;

/**
 * Shows who will be told what, before anyone is.
 * @param {Detail} detail
 * @param {Refresh} refresh
 */
export function askToNotify(detail, refresh) {
  const lines = detail.notices.filter((line) => hasNews(line) || (line.to && line.doubtful.length > 0));
  /** @param {Line} line */
  const preview = ({ to, party, by, untold, withdrawn, doubtful }) =>
    html(
      "li",
      {},
      html("input", { type: "hidden", name: "to", value: to }),
      html("h3", {}, party, " ", html("small", {}, by === "link" ? "at its server" : "by a letter, which you send")),
      html(
        "ul",
        { class: "deliveries" },
        ...untold.map((one) => deliveryItem(one)),
        ...withdrawn.map((one) => deliveryItem(one, "taken back")),
        ...doubtful.map((one) => deliveryItem(one, "only on request")),
      ),
    );
  converse({
    title: "Who will be told what",
    content: [
      mockRemark(detail),
      html(
        "ul",
        { class: "preview", tabindex: 0, "aria-label": "Receivers and their deliveries" },
        ...lines.map(preview),
      ),
      lines.some(({ doubtful }) => doubtful.length > 0) &&
        html("div", { class: "choice" }, check("doubtful", "Tell of those in doubt too", "No unpacking is recorded.")),
      field("Reason", prose("reason", detail.wording, { required: "" })),
      field("Whom to call", textInput({ name: "contact", maxlength: 300, value: detail.contact })),
      remark("Each gets only its own deliveries, and learns of no other customer."),
    ],
    verb: "Send the notices",
    work: async (form) => {
      // A reason that is left as it is goes on following the supplier's.
      if (form.get("reason") === detail.wording) form.delete("reason");
      await act(detail.id, "notify", form).then(refresh);
      return undefined;
    },
  });
}

/** @type {[value: string, label: string][]} */
const STATUSES = [
  ["acknowledged", "Read, and checking"],
  ["affected", "Affected: some is held, or was passed on"],
  ["not-affected", "Not affected"],
  ["done", "Done: all of it is dealt with"],
];

/**
 * @param {Detail} detail
 * @param {{title: string, side: "to" | "for", firm: string, last?: Answer}} whose
 * @param {Refresh} refresh
 */
export function askForReply(detail, { title, side, firm, last }, refresh) {
  const held = last?.held ? `${last.held.quantity} ${last.held.unit}`.trim() : "";
  converse({
    title,
    content: [
      html("input", { type: "hidden", name: side, value: firm }),
      choice("Status", { type: "radio", name: "status", chosen: last ? [last.status] : [] }, STATUSES),
      field("Still held", textInput({ name: "held", value: held, maxlength: 40, placeholder: "such as 120 cs" })),
      field("Note", prose("note", last?.note)),
    ],
    verb: side === "to" ? "Send the reply" : "Enter the reply",
    work: async (form) => void (await act(detail.id, "reply", form).then(refresh)),
  });
}

/**
 * @param {Detail} detail
 * @param {Line} line
 * @param {Refresh} refresh
 */
export const askForLetter = (detail, { to, party, email }, refresh) =>
  converse({
    title: `A letter to ${party}`,
    content: [
      html("p", {}, `You get a file that your mail program opens, ready to send${email ? ` to ${email}` : ""}.`),
      remark(`${party} then counts as told.`),
    ],
    verb: "Write the letter",
    work: async () => {
      const letter = await writeLetter(detail.id, to);
      if (!letter) throw new Error("there is nothing to tell it");
      saveAs(letter.file, new Blob([letter.eml], { type: "message/rfc822" }));
      await refresh();
      if (!letter.link) return undefined;
      return {
        title: `The link for ${party}`,
        content: [
          remark(
            "It is in the letter, and works in a text message too. It shows this notice alone, and takes the reply.",
          ),
          copyable("Reply link", letter.link),
        ],
      };
    },
  });

/**
 * @param {Detail} detail
 * @param {Refresh} refresh
 */
export function askToClose({ id, direct, total }, refresh) {
  const open = [
    direct.untold > 0 && `${counted(direct.untold, "receiver")} not told of everything`,
    total.told > total.answered && `${counted(total.told - total.answered, "firm")} with no reply`,
  ].filter(Boolean);
  converse({
    title: `Close case ${id}?`,
    content: [
      open.length > 0 && html("p", { class: "caution" }, `That leaves ${open.join(", and ")}.`),
      html("p", {}, "Partners that were told hear of it, and the letters’ links stop working. The record stays."),
    ],
    verb: "Close the case",
    isGrave: true,
    work: async (form) => void (await act(id, "close", form).then(refresh)),
  });
}
