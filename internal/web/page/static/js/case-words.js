// The parts of a case as people read them.

import { html } from "./dom.js";
import { badge } from "./forms.js";
import { dayOf } from "./times.js";
import { number } from "./words.js";

/** @import { Amount, Delivery, Summary, Tally } from "./case-api.js" */

/** @type {Record<string, [tone: string, text: string]>} the states of cases, and of receivers */
const STATES = {
  open: ["running", "Open"],
  unconfirmed: ["caution", "Unconfirmed"],
  closed: ["over", "Closed"],
  untold: ["", "Not told"],
  doubtful: ["caution", "In doubt"],
  sending: ["running", "Sending"],
  letter: ["caution", "Needs a letter"],
  told: ["over", "Told"],
  acknowledged: ["running", "Checking"],
  affected: ["caution", "Affected"],
  "not-affected": ["complete", "Not affected"],
  done: ["complete", "Done"],
};

/** @param {string} state */
export const stateBadge = (state) => badge(...(STATES[state] ?? ["", state]));

/** @param {Summary} summary */
export const mockBadge = ({ mock }) => mock && badge("mock", "Mock");

/** @param {Amount} amount */
export function amountText({ quantity, unit }) {
  if (quantity === undefined || quantity === null) return "quantity not recorded";
  return `${quantity.toLocaleString("en", { maximumFractionDigits: 9 })} ${unit || (quantity === 1 ? "piece" : "pieces")}`;
}

/** @param {Amount[]} amounts */
export const amountsText = (amounts) => amounts.map(amountText).join(" and ");

/** @param {Delivery} delivery */
export const goodsOf = ({ lot, product }) => (!product || lot.includes(product) ? lot : `${product}, lot ${lot}`);

/** @type {Record<string, string>} */
const DOUBTS = {
  "no-receipt": "no receipt is recorded",
  "other-trip": "its container was most likely on another trip",
};

/**
 * @param {Delivery} delivery
 * @param {string} [remark]
 */
export function deliveryItem(delivery, remark) {
  const { time, document, returned, unit, doubt = "", uncertain } = delivery;
  const facts = [dayOf(time), document, returned && `${amountText({ quantity: returned, unit })} returned`];
  const caution = [remark, DOUBTS[doubt] ?? (uncertain && "it only may hold the goods")].filter(Boolean).join("; ");
  return html(
    "li",
    {},
    html("b", {}, amountText(delivery)),
    ` ${goodsOf(delivery)} `,
    html(
      "small",
      {},
      facts.filter(Boolean).join(" · "),
      caution && html("span", { class: "caution" }, ` · ${caution}`),
    ),
  );
}

/** @param {Tally} tally */
export function tallyText({ told, answered, untold, incomplete, held }) {
  return [
    told > 0 && `${number(answered)} of ${number(told)} answered`,
    untold > 0 && `${number(untold)} yet to tell`,
    held.length > 0 && `${amountsText(held)} held`,
    incomplete > 0 && "there may be more",
  ]
    .filter(Boolean)
    .join(" · ");
}

/** @param {string} time in the reader's zone */
export const when = (time) =>
  html("time", { datetime: time }, new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" }));

/**
 * @param {string} from
 * @param {string} until
 */
export function timeBetween(from, until) {
  const seconds = Math.round((Date.parse(until) - Date.parse(from)) / 1000);
  const [minutes, hours] = [Math.floor(seconds / 60), Math.floor(seconds / 3600)];
  if (seconds < 120) return `${seconds} s`;
  if (hours < 48) return hours < 1 ? `${minutes} min` : `${hours} h ${minutes % 60} min`;
  return `${Math.floor(hours / 24)} days ${hours % 24} h`;
}
