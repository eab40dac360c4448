// The Cases view: the inbox, or the case that the address names.

import { remember } from "./address.js";
import { fetchCases, fetchDetail, fetchSaved, saveWorkbook } from "./case-api.js";
import { askToClose, askToNotify, askToOpen, hasNews } from "./case-dialogs.js";
import { partsOfCase } from "./case-view.js";
import { mockBadge, stateBadge, tallyText, when } from "./case-words.js";
import { byId, html } from "./dom.js";
import { listRows } from "./forms.js";
import { redraw, Watch } from "./watch.js";
import { abridge, counted, number } from "./words.js";

/** @import { Detail, Saved, Summary } from "./case-api.js" */
/** @typedef {{list?: Summary[], detail?: Detail}} State */

const PARTS = ["progress", "received", "receivers", "saved"];

const idInAddress = () => new URLSearchParams(location.search).get("cases") ?? "";

export class Cases {
  /** @type {Detail | undefined} */ #detail;
  /** @type {Saved | undefined} the report, which is fetched once for each version */ #saved;
  /** @type {import("./address.js").Question | undefined} */ #question;
  #wantsFocus = false;
  #watch;
  #onMove;
  #refresh = () => this.#watch.refresh();

  /**
   * @param {() => import("./notices.js").Slot} slot
   * @param {() => void} onMove is called once the address has changed
   */
  constructor(slot, onMove) {
    this.#onMove = onMove;
    this.#watch = new Watch({
      fetch: (signal) => this.#fetch(signal),
      show: (state) => this.#show(state ?? {}),
      slot,
      failure: "The cases cannot be read",
    });
    /** @type {(id: string, action: (detail: Detail) => unknown) => void} */
    const onPress = (id, action) =>
      byId(id, HTMLElement).addEventListener("click", () => this.#detail && action(this.#detail));
    onPress("case-notify", (detail) => askToNotify(detail, this.#refresh));
    onPress("case-close", (detail) => askToClose(detail, this.#refresh));
    onPress("case-workbook", ({ id }) => saveWorkbook(id).catch((error) => slot().fail("The download failed", error)));
    byId("case-open", HTMLElement).addEventListener(
      "click",
      () => this.#question && askToOpen(this.#question, (id) => this.#go(`./?cases=${id}`)),
    );
    byId("cases", HTMLElement).addEventListener("click", (event) => {
      const link = event.target instanceof Element && event.target.closest("a");
      if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      this.#go(link.href);
    });
  }

  /** @param {boolean} shown */
  watch(shown) {
    this.#saved = undefined; // another token may see other cases
    this.#watch.follow(shown);
  }

  /** @param {import("./report.js").Report | undefined} recall the one on show, if it may become a case */
  offerFor(recall) {
    const opener = byId("case-open", HTMLButtonElement);
    [opener.hidden, opener.disabled, this.#question] = [!recall, recall?.running ?? false, recall?.question];
  }

  /** @param {string} address */
  #go(address) {
    this.#wantsFocus = true;
    remember(address);
    this.#onMove();
  }

  /**
   * @param {AbortSignal} signal
   * @returns {Promise<State>}
   */
  async #fetch(signal) {
    const id = idInAddress();
    if (!id) return { list: await fetchCases(signal) };
    const detail = await fetchDetail(id, signal);
    if (this.#saved?.id !== detail.id || this.#saved.version < detail.versions)
      this.#saved = await fetchSaved(id, signal);
    return { detail };
  }

  /** @param {State} state */
  #show({ list, detail }) {
    this.#detail = detail;
    byId("cases-back", HTMLElement).hidden = !idInAddress();
    byId("cases-empty", HTMLElement).hidden = list?.length !== 0;
    byId("case-actions", HTMLElement).hidden = !detail;
    redraw(
      byId("case-rows", HTMLElement),
      ...listRows(["Case", "State", "Opened", "Progress"], (list ?? []).map(cellsOf)),
    );
    const title = byId("cases-title", HTMLElement);
    redraw(title, detail ? detail.reason : idInAddress() ? `Case ${idInAddress()}` : "Cases");
    redraw(byId("cases-summary", HTMLElement), ...(detail ? aboutCase(detail) : [list && aboutList(list)]));
    const parts = detail && this.#saved && partsOfCase(detail, this.#saved, this.#refresh);
    for (const name of PARTS) redraw(byId(`case-${name}`, HTMLElement), ...(parts?.[name] ?? []));
    if (detail) this.#offer(detail);
    if (this.#wantsFocus && (list || detail)) {
      this.#wantsFocus = false;
      title.focus();
    }
  }

  /** @param {Detail} detail */
  #offer({ state, notices }) {
    const [notify, close] = [byId("case-notify", HTMLElement), byId("case-close", HTMLElement)];
    const [focused, news] = [document.activeElement, notices.filter(hasNews).length];
    close.hidden = state === "closed";
    notify.hidden = close.hidden || (news === 0 && !notices.some(({ to, doubtful }) => to && doubtful.length > 0));
    notify.classList.toggle("primary", news > 0);
    notify.textContent = news > 0 ? `Tell ${counted(news, "receiver")}…` : "Tell those in doubt…";
    if (focused instanceof HTMLElement && focused.hidden) byId("cases-title", HTMLElement).focus();
  }
}

/** @param {Summary} summary what it waits for this firm to do */
const tasksOf = ({ state, direct, unanswered }) =>
  state === "closed"
    ? []
    : [unanswered > 0 && "Reply", direct.untold > 0 && `Tell ${number(direct.untold)}`].filter(Boolean);

/** @param {Summary[]} list */
function aboutList(list) {
  const open = list.filter(({ state }) => state !== "closed").length;
  const waiting = list.filter((one) => tasksOf(one).length > 0).length;
  if (list.length === 0) return "Recalls that you run, and those that your suppliers tell you of.";
  return `${number(open)} open, and ${waiting > 0 ? number(waiting) : "none"} waiting for you.`;
}

/** @param {Detail} detail */
function aboutCase(detail) {
  const { id, from, first, severity, state, things } = detail;
  const facts = [
    `Case ${id}`,
    from && `from ${from}`,
    first && `began at ${first}`,
    severity && `severity ${severity}`,
    abridge(things.join("; "), 120),
  ];
  return [mockBadge(detail), stateBadge(state), html("span", {}, facts.filter(Boolean).join(" · "))];
}

/** @param {Summary} summary */
function cellsOf(summary) {
  const { id, reason, things, from, state, times, total } = summary;
  const tasks = tasksOf(summary);
  return [
    html(
      "td",
      { class: "wide" },
      html("a", { href: `./?cases=${id}`, "data-key": `case ${id}` }, abridge(reason, 140)),
      html("small", {}, `Case ${id} · ${abridge(things.join("; "), 80)}`),
    ),
    html("td", { class: "badges" }, mockBadge(summary), stateBadge(state)),
    html("td", {}, when(times.opened), html("small", {}, from ? `from ${from}` : "began here")),
    html(
      "td",
      { class: "wide" },
      tasks.length > 0 && html("b", { class: "caution" }, `To do: ${tasks.join(", ").toLowerCase()}`),
      html("small", {}, tallyText({ ...total, untold: 0 })),
    ),
  ];
}
