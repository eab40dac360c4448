// Numbers and problems as people read them.

/** @import { Problem } from "./result.js" */

/** @param {number} value */
export const number = (value) => value.toLocaleString("en");

/**
 * @param {number} count
 * @param {string} noun
 */
export const plural = (count, noun) => (count === 1 ? noun : `${noun}${noun.endsWith("ch") ? "es" : "s"}`);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${number(count)} ${plural(count, noun)}`;

/** @param {number} ms */
export const duration = (ms) => (ms < 1000 ? `${ms.toFixed(ms < 9.95 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`);

/**
 * Takes out the middle of a long text, since names tend to differ at their ends. A lot number stays whole if it fits.
 * @param {string} text
 * @param {number} most
 */
export function abridge(text, most) {
  if (text.length <= most) return text;
  const letters = [...text];
  const lot = /(\blot |\(10\)|\/10\/).*/.exec(text)?.[0].length ?? 0;
  const tail = Math.max(Math.floor(most / 3), Math.min(lot, most - 8));
  return letters.length <= most
    ? text
    : `${letters.slice(0, most - tail - 1).join("")}…${letters.slice(-tail).join("")}`;
}

/** @param {Problem} problem */
export function headline({ kind, server, text }) {
  if (text) return text;
  const who = server ? `server ${server}` : "a server";
  switch (kind) {
    case "ttl":
      return "Cut by the TTL";
    case "peer":
      return `No whole answer from ${who}`;
    case "store":
      return `The data of ${who} could not be read`;
    case "limit":
      return server ? `A limit of ${who} was reached` : "Cut short";
    case "denied":
      return `Access was denied by ${who}`;
    case "unsupported":
      return `Not supported by ${who}`;
    default:
      return `An error (${kind}) at ${who}`;
  }
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * A server's message, as a sentence of the page.
 * @param {string} message
 */
export const sentence = (message) => message.replace(/^./, (letter) => letter.toUpperCase()).replace(/[^.?]$/, "$&.");

/** @param {string} time */
export function ago(time) {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 120) return `${counted(minutes, "minute")} ago`;
  return minutes < 2880 ? `${Math.floor(minutes / 60)} hours ago` : `${Math.floor(minutes / 1440)} days ago`;
}
