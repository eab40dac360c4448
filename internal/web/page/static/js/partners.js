// The Partners view: the state of each link and, for an administrator, the terms and the invitations.

import { readAddress } from "./address.js";
import { fetchSetup, remove } from "./admin-api.js";
import { fetchPartners } from "./api.js";
import { may } from "./caller.js";
import { byId, html } from "./dom.js";
import { actionCell, badge, confirmEnd, converse, listRows } from "./forms.js";
import { HandOvers } from "./handovers.js";
import { changing, inviting, joining, roleInWords } from "./joining.js";
import { dayOf } from "./times.js";
import { redraw, Watch } from "./watch.js";
import { ago, counted, number, sentence } from "./words.js";

/** @import { Invitation, Setup, Terms } from "./admin-api.js" */
/** @import { Partner } from "./api.js" */

/** @type {Record<string, {tone: string, meaning: string}>} */
const STATES = {
  linked: { tone: "complete", meaning: "" },
  "one-sided": { tone: "caution", meaning: "It does not list this server." },
  older: { tone: "caution", meaning: "It runs an older version, and is asked as a plain peer." },
  down: { tone: "", meaning: "It does not answer." },
  refused: { tone: "", meaning: "It does not accept this server’s token." },
};

export class Partners {
  #watch;
  #refresh;
  #showAs;
  #handOvers = new HandOvers();

  /**
   * @param {() => import("./notices.js").Slot} slot
   * @param {() => void} onChange
   * @param {(question: import("./address.js").Question) => void} report
   */
  constructor(slot, onChange, report) {
    /** @type {(name: string, kind: "trace" | "recall") => () => void} */
    this.#showAs = (name, kind) => () => report({ ...readAddress().question, kind, things: [name], isShown: true });
    this.#refresh = () => this.#watch.refresh().then(onChange);
    this.#watch = new Watch({
      fetch: (signal) => Promise.all([fetchPartners(signal), may("admin") ? fetchSetup(signal) : undefined]),
      show: (state) => this.#show(state?.[0], state?.[1]),
      slot,
      failure: "The partners cannot be listed",
    });
    byId("partner-invite", HTMLElement).addEventListener("click", () => converse(inviting(this.#refresh)));
    byId("partner-join", HTMLElement).addEventListener("click", () => converse(joining(this.#refresh)));
  }

  /** @param {boolean} shown */
  watch(shown) {
    this.#watch.follow(shown);
  }

  /**
   * @param {Partner[] | undefined} partners
   * @param {Setup | undefined} setup
   */
  #show(partners, setup) {
    const invitations = setup?.invitations ?? [];
    byId("partner-actions", HTMLElement).hidden = !setup?.may_change;
    byId("partners-empty", HTMLElement).hidden = !setup?.may_change || partners?.length !== 0 || invitations.length > 0;
    byId("invitations", HTMLElement).hidden = invitations.length === 0;
    const withRoles = (setup?.partners ?? []).filter(({ role }) => role);
    const states = withRoles.map((terms) =>
      JSON.stringify([terms, partners?.find(({ name }) => name === terms.name)?.state]),
    );
    this.#handOvers.follow(states.join());
    redraw(byId("partners-summary", HTMLElement), partners && summaryOf(partners, setup));
    const headings = ["Partner", "State", "Shared names", "Last heard", ...(setup ? [""] : [])];
    redraw(
      byId("partner-rows", HTMLElement),
      ...listRows(
        headings,
        (partners ?? []).map((partner) => this.#cells(partner, setup)),
      ),
    );
    redraw(
      byId("invitation-rows", HTMLElement),
      ...listRows(
        ["Firm", "State", ""],
        invitations.map((one) => this.#invitationCells(one)),
      ),
    );
  }

  /**
   * @param {Partner} partner
   * @param {Setup | undefined} setup
   */
  #cells({ name, state, shared, heard, note }, setup) {
    const { tone = "", meaning = "" } = STATES[state] ?? {};
    const terms = setup?.partners.find((listed) => listed.name === name);
    const role = terms?.role;
    const mayChange = setup?.may_change && terms;
    const cells = [
      nameCell(terms ?? { name }),
      html(
        "td",
        { class: "wide" },
        badge(tone, state),
        (note || meaning) && html("small", {}, note ? sentence(note) : meaning),
      ),
      html("td", { class: "figure" }, number(shared ?? 0)),
      html("td", { class: "figure" }, heard ? ago(heard) : "never"),
    ];
    if (!setup) return cells;
    const actions = actionCell(
      name,
      (role === "customer" || role === "both") && [
        role === "both" ? "Shown as customer" : "Shown",
        this.#showAs(name, "trace"),
      ],
      (role === "supplier" || role === "both") && [
        role === "both" ? "As supplier" : "Shown",
        this.#showAs(name, "recall"),
      ],
      mayChange && ["Change", () => converse(changing(terms, this.#refresh))],
      mayChange && ["End", () => this.#end(name)],
    );
    return [...cells, actions];
  }

  /** @param {Invitation} invitation */
  #invitationCells(invitation) {
    const { name, expires } = invitation;
    const hasExpired = Date.parse(expires) <= Date.now();
    return [
      nameCell(invitation),
      html(
        "td",
        { class: "wide" },
        hasExpired ? badge("caution", "expired") : badge("running", "invited"),
        html("small", {}, `Its code ${hasExpired ? "worked" : "works"} until ${dayOf(expires)}.`),
      ),
      actionCell(
        name,
        ["New code", () => converse(inviting(this.#refresh, invitation))],
        ["Withdraw", () => this.#withdraw(name)],
      ),
    ];
  }

  /** @param {string} name */
  #end(name) {
    confirmEnd({
      title: `End the link with ${name}?`,
      text: "It is shown nothing more, and your traces and recalls no longer go on there. To link again takes a new invitation.",
      verb: "End it",
      work: () => remove("partners", name).then(this.#refresh),
    });
  }

  /** @param {string} name */
  #withdraw(name) {
    confirmEnd({
      title: `Withdraw the invitation for ${name}?`,
      text: "Its code stops working at once.",
      verb: "Withdraw",
      work: () => remove("partners", name).then(this.#refresh),
    });
  }
}

/**
 * @param {Partner[]} partners
 * @param {Setup | undefined} setup
 */
function summaryOf(partners, setup) {
  const linked = partners.filter(({ state }) => state === "linked").length;
  if (partners.length > 0)
    return `${number(linked)} of ${counted(partners.length, "partner")} linked. A trace goes on at the partners that name the same things.`;
  return setup?.may_change
    ? "This server has no partners yet."
    : "This server has no partners. Its administrator invites them.";
}

/** @param {Terms} terms */
function nameCell({ name, role, party = [], shows }) {
  const shown = shows === "chain" ? "sees the chain" : "sees its own trade";
  return html(
    "td",
    {},
    html("b", {}, name),
    role && html("small", {}, `${roleInWords(role)}, ${shown}`),
    role && html("small", {}, `in your records: ${party.join("; ")}`),
  );
}
