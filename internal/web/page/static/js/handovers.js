// The hand-overs of which a partner has no record. A check asks every partner, so it is made on entering and on demand.

import { fetchCheck } from "./admin-api.js";
import { byId, fill, html } from "./dom.js";
import { listRows } from "./forms.js";
import { folded, remark } from "./parts.js";
import { counted, messageOf, number, sentence } from "./words.js";

/** @import { Check, Unconfirmed } from "./admin-api.js" */

const MOST_LINES = 200;

export class HandOvers {
  #part = byId("handovers", HTMLElement);
  #summary = byId("handovers-summary", HTMLElement);
  #request = new AbortController();
  #checked = "";

  constructor() {
    byId("handovers-check", HTMLElement).addEventListener("click", () => this.#check());
  }

  /** @param {string} state of the partners that have roles, which is empty if there are none */
  follow(state) {
    if (state === this.#checked) return;
    this.#checked = state;
    this.#part.hidden = state === "";
    if (state) this.#check();
    else this.#request.abort();
  }

  async #check() {
    this.#request.abort();
    this.#request = new AbortController();
    const { signal } = this.#request;
    this.#show({ faults: [] });
    fill(this.#summary, "Asking the partners…");
    try {
      const check = await fetchCheck(signal);
      this.#show(check);
      fill(this.#summary, summaryOf(check));
    } catch (error) {
      if (!signal.aborted) fill(this.#summary, `They could not be checked. ${sentence(messageOf(error))}`);
    }
  }

  /** @param {Check} check */
  #show({ unconfirmed = [], faults }) {
    const rows = unconfirmed.slice(0, MOST_LINES).map(cellsOf);
    const lines = (faults ?? []).slice(0, MOST_LINES).map(remark);
    fill(byId("handover-rows", HTMLElement), ...listRows(["Lot", "By your records", "By theirs"], rows));
    fill(byId("handover-faults", HTMLElement), ...(rows.length === 0 ? lines : [folded(...lines)]));
  }
}

/** @param {Check} check */
function summaryOf({ unconfirmed = [], faults }) {
  const count = unconfirmed.length;
  const rest = count > MOST_LINES ? ` These are the first ${number(MOST_LINES)}; pets check lists all.` : "";
  if (count > 0) return `${counted(count, "hand-over")} unconfirmed. A recall stops at each, so mend them now.${rest}`;
  return faults?.length
    ? "None was found unconfirmed, but the check has faults:"
    : "The partners’ records confirm every one.";
}

/** @param {Unconfirmed} handOver */
const cellsOf = ({ partner, code, day, sent, near }) => [
  html("td", {}, html("b", {}, code)),
  html("td", {}, `${sent ? "sent to" : "received from"} ${partner}${day ? ` on ${day}` : ""}`),
  html("td", { class: "caution" }, near?.length ? `no record, but ${near.join(", ")}` : "no record"),
];
