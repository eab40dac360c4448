// The Data view: the server's feeds, and the way in for a file.

import { fetchFeeds, fetchSetup, remove } from "./admin-api.js";
import { byId, html } from "./dom.js";
import { actionCell, badge, confirmEnd, listRows } from "./forms.js";
import { Reader } from "./reader.js";
import { redraw, Watch } from "./watch.js";
import { ago, counted, number, sentence } from "./words.js";

/** @import { Feed, Setup } from "./admin-api.js" */

const TABLE_NAME = /\.(csv|tsv|tab|xlsx|xlsm)(\.gz)?$/i;

export class Data {
  #watch;
  #refresh;
  #reader;
  #takesFiles = false;

  /**
   * @param {() => import("./notices.js").Slot} slot
   * @param {() => void} onChange
   */
  constructor(slot, onChange) {
    this.#watch = new Watch({
      fetch: (signal) => Promise.all([fetchSetup(signal), fetchFeeds(signal)]),
      show: (state) => this.#show(state?.[0], state?.[1] ?? []),
      slot,
      failure: "The feeds cannot be listed",
    });
    this.#refresh = () => this.#watch.refresh().then(onChange);
    this.#reader = new Reader(this.#refresh);
    byId("file-choose", HTMLElement).addEventListener("click", () => this.#choose());
    this.#takeDrops();
  }

  /** @param {boolean} shown */
  watch(shown) {
    this.#watch.follow(shown);
  }

  /** A file that misses the card would else take the place of the page. */
  #takeDrops() {
    const zone = byId("drop", HTMLElement);
    document.addEventListener("dragover", (event) => {
      if (!this.#takesFiles || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.add("over");
    });
    document.addEventListener("dragleave", () => zone.classList.remove("over"));
    document.addEventListener("drop", (event) => {
      zone.classList.remove("over");
      if (!this.#takesFiles || !event.dataTransfer?.files.length) return;
      event.preventDefault();
      this.#reader.take([...event.dataTransfer.files].map((file) => ({ name: file.name, file })));
    });
  }

  /** @param {string} [name] of the feed that the file replaces */
  #choose(name) {
    const input = byId("file-input", HTMLInputElement);
    input.multiple = !name;
    input.value = "";
    input.onchange = () =>
      this.#reader.take([...(input.files ?? [])].map((file) => ({ name: name ?? file.name, file })));
    input.click();
  }

  /**
   * @param {Setup | undefined} setup
   * @param {Feed[]} feeds
   */
  #show(setup, feeds) {
    this.#takesFiles = setup?.takes_files ?? false;
    byId("drop", HTMLElement).hidden = !this.#takesFiles;
    byId("data", HTMLElement).classList.toggle("empty", feeds.length === 0);
    redraw(byId("data-summary", HTMLElement), setup && summaryOf(setup, feeds));
    redraw(
      byId("feed-rows", HTMLElement),
      ...listRows(
        ["Feed", "State", "Facts", "As of", ""],
        feeds.map((feed) => this.#cells(feed)),
      ),
    );
  }

  /** @param {Feed} feed */
  #cells(feed) {
    const { name, triples, loaded, watched, missing, error } = feed;
    const [tone, state, cause] = stateOf(feed);
    return [
      html("td", {}, html("b", {}, name)),
      html("td", { class: "wide" }, badge(tone, state), cause && html("small", {}, cause)),
      html("td", { class: "figure" }, number(triples)),
      html("td", { class: "figure", title: loaded ?? undefined }, loaded ? ago(loaded) : "never"),
      actionCell(
        name,
        watched &&
          !missing &&
          TABLE_NAME.test(name) && [error ? "Mend" : "Columns", () => this.#reader.take([{ name }])],
        watched && ["Replace", () => this.#choose(name)],
        ["Remove", () => this.#remove(feed)],
      ),
    ];
  }

  /** @param {Feed} feed */
  #remove({ name, triples, watched }) {
    confirmEnd({
      title: `Remove ${name}?`,
      text: `Its ${counted(triples, "fact")} leave every trace and recall, unless another feed has them too.${watched ? " Its file is deleted from the server." : ""}`,
      verb: "Remove",
      work: () => remove("files", name).then(this.#refresh),
    });
  }
}

/**
 * @param {Feed} feed
 * @returns {[tone: string, state: string, cause?: string]}
 */
function stateOf({ error, stale, missing, every }) {
  if (error) return stale ? ["", "failed", error] : ["caution", "left out", error];
  if (stale) return ["", "late", `It is due every ${every}.`];
  if (missing) return ["caution", "file missing", "What it held stays until you remove it."];
  return ["complete", "loaded"];
}

/**
 * @param {Setup} setup
 * @param {Feed[]} feeds
 */
function summaryOf({ takes_files }, feeds) {
  const stale = feeds.filter((feed) => feed.stale).length;
  if (stale > 0)
    return sentence(
      `${number(stale)} of ${counted(feeds.length, "feed")} failed or late. Until that is mended, every answer says that it is incomplete`,
    );
  if (!takes_files) return "This server watches no folder, so files cannot be added here.";
  if (feeds.length === 0) return "This server has no data yet.";
  return `${counted(feeds.length, "feed")}. A file of the same name replaces the last one.`;
}
