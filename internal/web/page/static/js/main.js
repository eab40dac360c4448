// Wires the parts of the page together.

import { readAddress, rememberQuery, rememberView } from "./address.js";
import { fetchOverview, Refusal } from "./api.js";
import { Completion } from "./completion.js";
import { Details } from "./details.js";
import { byId } from "./dom.js";
import { offerDownloads, setUpDownloads } from "./downloads.js";
import { Editor } from "./editor.js";
import { showExamples } from "./examples.js";
import { addIcons } from "./icons.js";
import { Notices } from "./notices.js";
import { Run } from "./run.js";
import { showStatus } from "./status.js";
import { setUpTheme } from "./theme.js";
import { setUpToken } from "./token.js";
import { emptyScene, Views } from "./views.js";
import { abridge, messageOf } from "./words.js";

/** @import { Query } from "./address.js" */
/** @import { Overview } from "./api.js" */
/** @import { Term } from "./terms.js" */
/** @import { Scene } from "./views.js" */

const DEFAULT_TTL = 100;
const HIGHEST_TTL = 65535;

class Page {
  /** @type {Run | undefined} the run on show, which stays until the next one has something to show */ #shown;
  /** @type {Run | undefined} */ #active;
  /** @type {Overview | undefined} */ #overview;
  #overviewRequest = new AbortController();
  #chosen = "";

  #editor = new Editor({ run: (query) => this.#submit(query), stop: () => this.#active?.stop() });
  #completion = new Completion(this.#editor, () => ({
    prefixes: this.#overview?.prefixes ?? {},
    node: this.#shown?.result.nodes.keys() ?? [],
    predicate: [...(this.#overview?.predicates ?? []), ...(this.#shown?.result.predicates ?? [])],
  }));
  #views = new Views(
    (term) => this.#choose(term),
    (name) => this.#pickView(name),
  );
  #details = new Details({
    choose: (term) => this.#choose(term),
    trace: (text) => this.#submit({ ...this.#editor.query, text }),
    serverPrefixes: () => this.#overview?.prefixes ?? {},
  });
  #notices = new Notices({
    choose: (term) => this.#choose(term),
    raiseTTL: () => this.#raiseTTL(),
    listErrors: () => {
      this.#pickView("table");
      this.#views.listErrors();
    },
  });

  start() {
    addIcons();
    setUpTheme(() => this.#draw());
    setUpToken(() => this.#startAfresh());
    setUpDownloads({
      result: () => this.#scene().result,
      picture: () => this.#views.picture(this.#scene()),
      onError: (error) => this.#notices.showFailure("The download failed", error),
    });
    window.addEventListener("popstate", () => this.#followAddress());
    this.#followAddress();
    this.#loadOverview();
    if (!this.#active && matchMedia("(pointer: fine)").matches) this.#editor.field.focus();
  }

  /** Another token may see other data, so only the query that is being written stays. */
  #startAfresh() {
    const draft = this.#editor.query;
    this.#shown = this.#overview = undefined;
    this.#followAddress();
    this.#editor.query = draft;
    this.#loadOverview();
  }

  async #loadOverview() {
    this.#overviewRequest.abort();
    this.#overviewRequest = new AbortController();
    const { signal } = this.#overviewRequest;
    let whyNone = "This server has no data yet, or none that is public.";
    try {
      this.#overview = await fetchOverview(signal);
      byId("server", HTMLElement).textContent = `server ${this.#overview.server}`;
    } catch (error) {
      if (signal.aborted) return;
      whyNone = `No examples: ${messageOf(error)}`;
      if (!this.#active) this.#notices.showFailure("This server’s data cannot be read", error);
    }
    showExamples(this.#overview?.examples ?? [], (query) => this.#submit(query), whyNone);
  }

  #followAddress() {
    const { query, view } = readAddress();
    this.#run(query, view);
  }

  /** @param {Query} query */
  #submit(query) {
    const kept = this.#views.current === "examples" ? "graph" : this.#views.current;
    rememberQuery(query);
    this.#run(query, /^\s*SELECT\b/m.test(query.text) ? "table" : kept);
  }

  /**
   * @param {Query} query
   * @param {string} view
   */
  async #run(query, view) {
    this.#active?.stop();
    this.#editor.query = query;
    this.#completion.close();
    this.#notices.clear();
    document.title = query.text ? `${abridge(query.text, 60)} · PETS` : "PETS";
    const run = query.text ? new Run(query) : undefined;
    this.#active = run;
    this.#editor.showRunning(run !== undefined);
    if (!run) return this.#show(undefined, view);
    try {
      await run.follow(() => run === this.#active && this.#show(run, view));
      if (run === this.#active) this.#show(run, view);
    } catch (error) {
      if (run === this.#active) this.#refuse(query, error);
    }
    if (run === this.#active) this.#editor.showRunning(false);
  }

  /**
   * @param {Query} query
   * @param {unknown} error
   */
  #refuse(query, error) {
    this.#show(undefined, "");
    const place = error instanceof Refusal && this.#editor.query.text === query.text ? error.place : undefined;
    if (place) this.#editor.showError(messageOf(error), place);
    else this.#notices.showFailure("The query did not run", error);
  }

  /**
   * @param {Run | undefined} run
   * @param {string} view
   */
  #show(run, view) {
    if (run !== this.#shown || !run) {
      [this.#shown, this.#chosen] = [run, ""];
      this.#views.select(view);
      if (run) rememberView(this.#views.current);
    }
    this.#draw();
  }

  #raiseTTL() {
    const { query } = this.#shown ?? this.#editor;
    const ttl = Math.max(DEFAULT_TTL, 10 * Number(query.ttl || DEFAULT_TTL));
    this.#submit({ ...query, ttl: String(Math.min(HIGHEST_TTL, ttl)) });
  }

  /** @param {Term} term */
  #choose(term) {
    this.#chosen = term;
    this.#draw();
  }

  /** @param {string} name */
  #pickView(name) {
    this.#views.select(name);
    if (name !== "examples") rememberView(name);
    this.#draw();
  }

  /** @returns {Scene} */
  #scene() {
    const run = this.#shown;
    return run ? { result: run.result, tree: () => run.tree(), chosen: this.#chosen } : emptyScene();
  }

  #draw() {
    const scene = this.#scene();
    const result = this.#shown?.result;
    byId("result", HTMLElement).setAttribute("aria-busy", String(result?.running ?? false));
    offerDownloads(result);
    showStatus(result);
    this.#notices.show(scene.result);
    this.#details.show(scene);
    this.#views.show(result && scene);
  }
}

new Page().start();
