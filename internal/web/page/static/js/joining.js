// The dialogs that invite a firm, take a code, and change a partner's terms.

import { changePartner, fetchPartyNames, invite, join } from "./admin-api.js";
import { Refusal } from "./api.js";
import { button, fill, html } from "./dom.js";
import { choice, copyable, field, textInput } from "./forms.js";
import { icon } from "./icons.js";
import { remark } from "./parts.js";
import { dayOf } from "./times.js";
import { sentence } from "./words.js";

/** @import { Joined, Terms } from "./admin-api.js" */
/** @import { Step } from "./forms.js" */
/** @typedef {() => Promise<void>} Refresh */

/** @type {Record<string, string>} */
const SIGHTS = {
  "customer own": "its deliveries, and of what lies behind them only that there is more",
  "customer chain": "its deliveries, what they were made of, and what suppliers show of that",
  "supplier own": "that its lots arrived, and of what lies beyond only how many lots and deliveries",
  "supplier chain": "what its lots went into, who received that, and what customers show of that",
};

/** @type {(role: string, shows: string) => string} */
const sightOf = (role, shows) =>
  role === "both" ? `${sightOf("customer", shows)}; and ${sightOf("supplier", shows)}` : SIGHTS[`${role} ${shows}`];

export const roleInWords = (role = "") => role.replace("both", "supplier and customer");

/** @param {string[]} given */
function partyFields(given) {
  const known = html("datalist", { id: "party-names" });
  const hint = html("small", { "aria-live": "polite" });
  /** @type {string[]} */ let names = [];
  /** @type {(value: string, at: number) => HTMLInputElement} */
  const input = (value, at) =>
    textInput({
      name: "party",
      value,
      list: known.id,
      required: at ? undefined : "",
      "aria-label": `Name ${at + 1} in your records`,
    });
  const inputs = html("div", {}, ...(given.length > 0 ? given : [""]).map(input));
  const check = () => {
    const typed = [...inputs.querySelectorAll("input")].map(({ value }) => value.trim()).filter(Boolean);
    const isKnown = (/** @type {string} */ word) => names.some((name) => name.toLowerCase() === word.toLowerCase());
    const isAmiss = names.length > 0 && typed.length > 0 && !typed.some(isKnown);
    hint.className = isAmiss ? "caution" : "";
    fill(
      hint,
      isAmiss
        ? "Your logs have no party spelt so. Is it one of those that are offered?"
        : "A name, a vendor number or a GLN. It is shown what you traded with that party.",
    );
  };
  const add = () => inputs.appendChild(input("", inputs.children.length)).focus();
  inputs.addEventListener("change", check);
  check();
  fetchPartyNames().then(
    (found) => {
      names = found;
      fill(known, ...names.map((value) => html("option", { value })));
      check();
    },
    () => {}, // they are only suggestions
  );
  const another = button(
    { class: "quiet", "aria-label": "Add another name", title: "Add another name" },
    add,
    icon("plus"),
  );
  return html(
    "fieldset",
    { class: "parties" },
    html("legend", {}, "Your records call it"),
    inputs,
    another,
    hint,
    known,
  );
}

/** @param {Partial<Terms>} terms */
function termFields({ role = "supplier", party = [], shows = "own" }) {
  const [own, chain] = [html("span"), html("span")];
  /** @param {string} chosen */
  const explain = (chosen) => {
    fill(own, sentence(`It sees ${sightOf(chosen, "own")}`));
    fill(chain, sentence(`It sees ${sightOf(chosen, "chain")}`));
  };
  const roles = choice("It is your", { type: "radio", name: "role", chosen: [role] }, [
    ["supplier", "Supplier"],
    ["customer", "Customer"],
    ["both", "Both"],
  ]);
  roles.addEventListener("change", ({ target }) => target instanceof HTMLInputElement && explain(target.value));
  explain(role);
  return [
    roles,
    partyFields(party),
    choice("Show it", { type: "radio", name: "shows", chosen: [shows] }, [
      ["own", "Only its own trade", own],
      ["chain", "The whole chain", chain],
    ]),
  ];
}

/**
 * @param {FormData} form
 * @returns {Terms}
 */
const termsIn = (form) => ({
  name: String(form.get("name") ?? "").trim(),
  role: String(form.get("role")),
  party: form.getAll("party").flatMap((party) => String(party).trim() || []),
  shows: String(form.get("shows")),
});

const nameField = (value = "") =>
  field("A short name for it", textInput({ name: "name", value, required: "", maxlength: 64 }));

/** @type {(refresh: Refresh, terms?: Partial<Terms>) => Step} */
export const inviting = (refresh, terms = {}) => ({
  title: "Invite a firm",
  content: [nameField(terms.name), ...termFields(terms)],
  verb: "Make a code",
  work: async (form) => {
    const { name, code = "", expires, by_hand } = await invite(termsIn(form));
    await refresh();
    return {
      title: `The code for ${name}`,
      content: [
        remark(
          `Send it by any means. They paste it under Partners, Enter a code. It works once, until ${dayOf(expires)}, and is shown only now.`,
        ),
        copyable("Code", code),
        by_hand &&
          remark("Other machines cannot dial this server, so a firm elsewhere will send you an answer to enter here."),
      ],
    };
  },
});

/** @type {(refresh: Refresh) => Step} */
export const joining = (refresh) => ({
  title: "Enter a code",
  content: [
    field(
      "Another firm’s invitation, or its answer to yours",
      html("textarea", { name: "code", rows: 5, required: "", spellcheck: false, placeholder: "pets-invite-…" }),
    ),
  ],
  verb: "Read it",
  work: async (form) => {
    const code = String(form.get("code"));
    const offer = await join({ code, dry_run: true });
    return offer.is_answer ? accepting(code, offer, refresh) : answering(code, offer, refresh);
  },
});

/** @param {Joined} offer */
const offerText = ({ url, their_role, they_show }) =>
  html(
    "div",
    { class: "offer" },
    html(
      "p",
      {},
      `As its ${roleInWords(their_role)}, you will see ${sightOf(their_role, they_show).replace(/\bits\b/g, "your")}.`,
    ),
    html("small", {}, url ? `Its server is at ${url}` : "Its server takes no connections."),
  );

/** @type {(code: string, offer: Joined, refresh: Refresh) => Step} */
const accepting = (code, offer, refresh) => ({
  title: `${offer.name} accepts your invitation`,
  content: [
    offerText(offer),
    remark(`As your ${roleInWords(offer.role)}, it will see ${sightOf(offer.role ?? "", offer.shows ?? "")}.`),
  ],
  verb: "Join",
  work: async () => void (await join({ code }).then(refresh)),
});

/** @type {(code: string, offer: Joined, refresh: Refresh) => Step} */
function answering(code, offer, refresh) {
  const byHand = choice("If its server takes no connections", { type: "checkbox", name: "by-hand", chosen: [] }, [
    ["yes", "Give me an answer to send back"],
  ]);
  byHand.hidden = true;
  return {
    title: `${offer.name} invites you as its ${roleInWords(offer.their_role)}`,
    content: [offerText(offer), nameField(offer.name), ...termFields({ role: offer.role }), byHand],
    verb: "Join",
    work: async (form) => {
      const { name, answer } = await join({ code, ...termsIn(form), by_hand: form.has("by-hand") }).catch((error) => {
        if (error instanceof Refusal && error.code === "unreachable") byHand.hidden = false;
        throw error;
      });
      await refresh();
      if (!answer) return undefined;
      return {
        title: `One step is left, for ${name}`,
        content: [
          remark("Send this answer back. They paste it under Partners, Enter a code."),
          copyable("Answer", answer),
        ],
      };
    },
  };
}

/** @type {(terms: Terms, refresh: Refresh) => Step} */
export const changing = (terms, refresh) => ({
  title: `Change ${terms.name}`,
  content: termFields(terms),
  verb: "Save",
  work: async (form) => void (await changePartner({ ...termsIn(form), name: terms.name }).then(refresh)),
});
