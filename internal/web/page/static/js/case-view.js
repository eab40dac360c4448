// One case: how far it has got, its notices and replies, and its report.

import { askForLetter, askForReply, hasNews } from "./case-dialogs.js";
import { amountsText, amountText, deliveryItem, stateBadge, tallyText, timeBetween, when } from "./case-words.js";
import { html } from "./dom.js";
import { actionCell, listRows } from "./forms.js";
import { notice, remark } from "./parts.js";
import { dayOf } from "./times.js";
import { counted, number, sentence } from "./words.js";

/** @import { Change, Detail, Item, Line, Received, Saved } from "./case-api.js" */
/** @import { Refresh } from "./case-dialogs.js" */
/** @import { Child } from "./dom.js" */

/** The workbook has all. */
const MOST_LINES = 100;
const MOST_DELIVERIES = 6;

/**
 * @param {string} title
 * @param {Child[]} content
 */
const part = (title, ...content) => html("section", { "aria-label": title }, html("h3", {}, title), ...content);

/**
 * @param {string[]} headings
 * @param {HTMLTableCellElement[][]} rows
 */
const list = (headings, rows) => rows.length > 0 && html("table", { class: "listing" }, ...listRows(headings, rows));

/** @param {unknown[]} all */
const rest = ({ length }) => length > MOST_LINES && remark(`And ${number(length - MOST_LINES)} more, in the workbook.`);

/**
 * @param {Detail} detail
 * @param {Saved} saved
 * @param {Refresh} refresh
 * @returns {Record<string, Child[]>} by the part of the page that shows it
 */
export const partsOfCase = (detail, saved, refresh) => ({
  progress: [figures(detail), times(detail), ...cautions(detail, saved)],
  received: detail.received.map((one) => receivedPart(detail, one, refresh)),
  receivers: [receiversPart(detail, refresh)],
  saved: [reportPart(detail, saved), saved.changes.length > 0 && changesPart(saved.changes)],
});

/** @param {Detail} detail */
function figures({ direct, total, accounted, notices }) {
  /** @type {(title: string, figure: string, detail: string) => HTMLElement} */
  const figure = (title, figure, detail) =>
    html("div", {}, html("dt", {}, title), html("dd", {}, html("b", {}, figure), html("small", {}, detail)));
  const least = Math.min(...accounted.map(({ percent }) => percent));
  const shares = accounted.map(
    ({ unit, accounted, delivered }) => `${number(accounted)} of ${amountText({ quantity: delivered, unit })}`,
  );
  if (direct.unmeasured > 0) shares.push(`${number(direct.unmeasured)} with no quantity`);
  const toTell = total.untold > 0 ? `${number(total.untold)} yet to tell` : "firms, at all tiers";
  return (
    notices.length > 0 &&
    html(
      "dl",
      { class: "figures" },
      figure("Told", number(total.told), total.incomplete > 0 ? `${toTell}; there may be more` : toTell),
      figure("Answered", number(total.answered), `${number(total.told - total.answered)} to hear from`),
      figure("Still held", amountsText(total.held) || "–", "by their replies"),
      figure(
        "Accounted for",
        accounted.length > 0 ? `${least}%` : "–",
        shares.length > 0 ? `of your deliveries: ${shares.join("; ")}` : "",
      ),
    )
  );
}

/** @param {Detail} detail */
function times({ times: { opened, told, all_told, first_reply, last_reply, closed } }) {
  const later = Object.entries({
    "First told": told,
    "All told": all_told,
    "First reply": first_reply,
    "Last reply": last_reply,
    Closed: closed,
  });
  return html(
    "ul",
    { class: "times", "aria-label": "Times" },
    html("li", {}, "Opened ", html("b", {}, when(opened))),
    ...later.map(
      ([title, time]) =>
        time && html("li", { title: time }, `${title} after `, html("b", {}, timeBetween(opened, time))),
    ),
  );
}

/**
 * @param {Detail} detail
 * @param {Saved} saved
 */
function cautions({ cautions }, { gaps }) {
  /** @type {(kind: string, title: string, texts: string[]) => Child} */
  const box = (kind, title, texts) =>
    texts.length > 0 && notice(kind, html("h2", {}, title), ...texts.map((text) => html("p", {}, text)));
  const isChosen = gaps.every(({ code }) => code === "withheld");
  const texts = gaps.map(({ text }) => text).filter((text) => !cautions.includes(text));
  return [
    box("", "There may be more receivers", cautions),
    box(
      isChosen ? "warning" : "",
      isChosen ? "The report ends where others keep their records" : "The report is incomplete",
      texts,
    ),
  ];
}

/** @param {HTMLElement[]} items */
const deliveries = (items) =>
  html(
    "ul",
    { class: "deliveries" },
    ...items.slice(0, MOST_DELIVERIES),
    items.length > MOST_DELIVERIES &&
      html(
        "li",
        {},
        html(
          "details",
          {},
          html("summary", {}, `${number(items.length - MOST_DELIVERIES)} more`),
          html("ul", {}, ...items.slice(MOST_DELIVERIES)),
        ),
      ),
  );

/**
 * @param {Detail} detail
 * @param {Received} received
 * @param {Refresh} refresh
 */
function receivedPart(
  detail,
  { from, reason, contact, time, closed, deliveries: told, replies, sending, refusal },
  refresh,
) {
  const last = replies.at(-1);
  const reply = () => askForReply(detail, { title: `Reply to ${from}`, side: "to", firm: from, last }, refresh);
  return part(
    `Notice from ${from}`,
    html(
      "p",
      { class: "muted" },
      when(time),
      `. Call ${contact}.`,
      closed && " It has closed its case.",
      reason !== detail.reason && ` ${sentence(reason)}`,
    ),
    list(
      ["Delivered to you", "Your reply", ""],
      [
        [
          html(
            "td",
            { class: "goods" },
            told.length > 0 ? deliveries(told.map((one) => deliveryItem(one))) : "It has taken the notice back.",
          ),
          html(
            "td",
            {},
            last ? stateBadge(last.status) : html("span", { class: "caution" }, "No reply yet"),
            last &&
              html(
                "small",
                {},
                [last.held && `${amountText(last.held)} held`, last.note, sending && (refusal ?? "on its way")]
                  .filter(Boolean)
                  .join(" · "),
              ),
          ),
          actionCell(from, detail.state !== "closed" && ["Reply", reply]),
        ],
      ],
    ),
  );
}

/**
 * @param {Detail} detail
 * @param {Refresh} refresh
 */
function receiversPart(detail, refresh) {
  const rows = detail.notices.map((line) => cellsOf(detail, line, refresh));
  return part(
    "Your receivers",
    list(["Firm", "Deliveries", "State", ""], rows) ||
      remark("No delivery from this firm is recorded, so there is no one to tell."),
  );
}

/**
 * @param {Detail} detail
 * @param {Line} line
 * @param {Refresh} refresh
 */
function cellsOf(detail, line, refresh) {
  const {
    to,
    party,
    phone,
    email,
    state,
    by,
    refusal,
    held,
    note,
    onward,
    untold,
    withdrawn,
    doubtful,
    pending,
    told,
    replies,
  } = line;
  const isNews = new Set([...untold, ...withdrawn].map(({ id }) => id));
  const isOpen = detail.state !== "closed";
  const items = [
    ...untold.map((one) => deliveryItem(one, state === "untold" ? "" : "not told yet")),
    ...withdrawn.map((one) => deliveryItem(one, "to be taken back")),
    ...line.deliveries.filter(({ id }) => !isNews.has(id)).map((one) => deliveryItem(one)),
    ...doubtful.map((one) => deliveryItem(one, "not told")),
  ];
  const beyond = line.counted_elsewhere ? "counted under another notice" : tallyText(onward);
  const isOutdated = pending && told && !hasNews(line);
  const enter = () =>
    askForReply(detail, { title: `The reply of ${party}`, side: "for", firm: to, last: replies.at(-1) }, refresh);
  const mayWrite = to !== "" && (by === "letter" || pending) && (isOpen ? state !== "doubtful" : Boolean(told));
  return [
    html(
      "td",
      {},
      html("b", {}, party || "Not recorded"),
      html("small", {}, [by === "link" ? "partner" : "by letter", phone, email, refusal].filter(Boolean).join(" · ")),
    ),
    html("td", { class: "wide" }, deliveries(items)),
    html(
      "td",
      { class: "wide reply" },
      stateBadge(state),
      held !== null && html("b", {}, ` ${amountText(held)} held`),
      note && html("small", {}, `“${note}”`),
      beyond && html("small", {}, `Beyond it: ${beyond}`),
      isOutdated &&
        html("small", { class: "caution" }, by === "link" ? "An update is on its way" : "It needs a new letter"),
    ),
    actionCell(
      party,
      mayWrite && ["Letter", () => askForLetter(detail, line, refresh)],
      isOpen && to !== "" && ["Enter reply", enter],
    ),
  ];
}

/**
 * @param {Detail} detail
 * @param {Saved} saved
 */
function reportPart({ extent, complete }, { rows, shipments, version }) {
  /** @param {Item} item */
  const unheard = (item) => item.unheard && html("small", { class: "caution" }, "from an earlier version");
  /** @param {Item} item */
  const cells = (item) => [
    html("td", {}, item.label, unheard(item)),
    html("td", { class: "wide" }, `${item.from || item.server} → ${item.to || "not recorded"}`),
    html("td", { class: "figure" }, amountText(item)),
    html("td", { class: "figure" }, dayOf(item.time)),
    html("td", {}, item.document),
  ];
  const size = extent || counted(rows.length, "thing");
  return part(
    "Where it went",
    remark(`${sentence(complete ? size : `${size}, as far as is known`)} Version ${version}.`),
    html(
      "ul",
      { class: "chips", "aria-label": "Things" },
      ...rows.slice(0, MOST_LINES).map((row) => html("li", {}, row.label)),
    ),
    rest(rows),
    list(["Lot", "Delivery", "Quantity", "Date", "Document"], shipments.slice(0, MOST_LINES).map(cells)),
    rest(shipments),
  );
}

/** @param {Change[]} changes */
function changesPart(changes) {
  /** @param {Change} one */
  const cells = (one) => [
    html("td", {}, when(one.time)),
    html("td", { class: "figure" }, sentence(one.change).slice(0, -1)),
    html(
      "td",
      { class: "wide" },
      one.kind === "lot"
        ? one.label
        : `${amountText(one)} of ${one.label} to ${one.to || "a receiver that is not recorded"}`,
      one.was && html("small", {}, `was ${amountText(one.was)}`),
    ),
  ];
  return part(
    "Changes",
    list(["When", "Change", "What"], changes.slice(-MOST_LINES).reverse().map(cells)),
    rest(changes),
  );
}
