// The status line.

import { byId, fill, html } from "./dom.js";
import { areWithheld } from "./result.js";
import { counted, duration, number, plural } from "./words.js";

/** @import { Result } from "./result.js" */

const FRESH_MS = 60_000;

/** @param {Result} result */
function stateOf({ running, complete }) {
  if (running) return "Running";
  return complete ? "Complete" : "Incomplete";
}

/** @param {Result} result */
const countsOf = (result) => Object.entries(result.counts);

/** @param {Result} result */
export const summaryOf = (result) =>
  `${stateOf(result)}: ${countsOf(result)
    .map(([noun, count]) => counted(count, noun))
    .join(", ")}`;

/**
 * A result that Back or a tab brings up again says when it was made.
 * @param {Result} result
 */
function ageOf({ askedAt, running }) {
  if (running || Date.now() - askedAt.getTime() < FRESH_MS) return undefined;
  return `as of ${askedAt.toLocaleString("en-GB", { weekday: "short", hour: "2-digit", minute: "2-digit" })}`;
}

/** @param {Result | undefined} result */
export function showStatus(result) {
  const line = byId("status", HTMLElement);
  // A screen reader hears the start and the outcome, and not each count on the way.
  const spoken = result?.running ? "Running" : result ? summaryOf(result) : "";
  const announcer = byId("announcer", HTMLElement);
  if (announcer.textContent !== spoken) announcer.textContent = spoken;
  if (!result) return fill(line);

  const {
    peer_requests: peers,
    store_requests: stores = 0,
    elapsed_ms = performance.now() - result.began,
  } = result.stats ?? {};
  const cost =
    peers === undefined ? undefined : `${counted(peers, "peer request")}, ${counted(stores, "store request")}`;
  const reached = `The server asked, and those that gave edges or ends: ${result.servers.join(", ")}`;
  fill(
    line,
    html(
      "span",
      { class: `state ${stateOf(result).toLowerCase()}${areWithheld(result.problems) ? " caution" : ""}` },
      stateOf(result),
    ),
    ...countsOf(result).map(([noun, count]) =>
      html(
        "span",
        { title: noun === "server" ? reached : undefined },
        html("b", {}, number(count)),
        ` ${plural(count, noun)}`,
      ),
    ),
    ageOf(result) ?? html("span", { class: "duration", title: cost }, duration(elapsed_ms)),
  );
}
