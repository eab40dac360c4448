// The Partners view: the state of each link, kept fresh while it is on show.

import { fetchPartners, Refusal } from "./api.js";
import { byId, fill, html } from "./dom.js";
import { counted, number, sentence } from "./words.js";

/** @import { Partner } from "./api.js" */

const REFRESH_MS = 3000;
const PATIENCE_MS = 10_000;

/** @type {Record<string, {tone: string, meaning: string}>} */
const STATES = {
  linked: { tone: "complete", meaning: "" },
  "one-sided": { tone: "caution", meaning: "It does not list this server." },
  older: { tone: "caution", meaning: "It runs an older version, and is asked as a plain peer." },
  down: { tone: "", meaning: "It does not answer." },
  refused: { tone: "", meaning: "It does not accept this server’s token." },
};

export class Partners {
  #table = byId("partner-rows", HTMLTableElement);
  #summary = byId("partners-summary", HTMLElement);
  #request = new AbortController();
  #slot;

  /** @param {() => import("./notices.js").Slot} slot */
  constructor(slot) {
    this.#slot = slot;
  }

  /** @param {boolean} shown */
  async watch(shown) {
    this.#request.abort();
    this.#request = new AbortController();
    const { signal } = this.#request;
    this.#blank();
    while (shown && !signal.aborted) {
      const notice = this.#slot();
      try {
        this.#show(await fetchPartners(AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)])));
        notice.clear();
      } catch (error) {
        if (signal.aborted) return;
        this.#blank();
        notice.fail("The partners cannot be listed", error);
        if (error instanceof Refusal && error.needsToken) return; // only another token can help
        this.#summary.textContent = "Trying again…";
      }
      await new Promise((wake) => setTimeout(wake, REFRESH_MS));
    }
  }

  #blank() {
    fill(this.#table);
    fill(this.#summary);
  }

  /** @param {Partner[]} partners */
  #show(partners) {
    const linked = partners.filter(({ state }) => state === "linked").length;
    const summary =
      partners.length > 0
        ? `${number(linked)} of ${counted(partners.length, "partner")} linked. A trace goes on at the partners that name the same things.`
        : "This server has no partners. Its operator lists them with --partner NAME=URL.";
    if (this.#summary.textContent !== summary) this.#summary.textContent = summary;
    if (partners.length === 0) return fill(this.#table);
    const headings = ["Partner", "State", "Shared names", "Last heard", "Note"];
    fill(
      this.#table,
      html("thead", {}, html("tr", {}, ...headings.map((heading) => html("th", { scope: "col" }, heading)))),
      html("tbody", {}, ...partners.map(line)),
    );
  }
}

/** @param {Partner} partner */
function line({ name, state, shared, heard, note }) {
  const { tone = "", meaning = "" } = STATES[state] ?? {};
  return html(
    "tr",
    {},
    html("td", {}, html("b", {}, name)),
    html("td", {}, html("span", { class: `state ${tone}` }, state)),
    html("td", {}, number(shared ?? 0)),
    html("td", { title: heard }, heard ? ago(Date.parse(heard)) : "never"),
    html("td", { class: "muted" }, note ? sentence(note) : meaning),
  );
}

/** @param {number} ms */
function ago(ms) {
  const minutes = Math.floor((Date.now() - ms) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 120) return `${counted(minutes, "minute")} ago`;
  return minutes < 2880 ? `${Math.floor(minutes / 60)} hours ago` : `${Math.floor(minutes / 1440)} days ago`;
}
