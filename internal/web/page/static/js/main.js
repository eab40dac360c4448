// Wires the parts of the page together.

import { parametersOfReport, readAddress, remember, rememberQuery, rememberView } from "./address.js";
import { fetchOverview, Refusal } from "./api.js";
import { AskForm } from "./ask.js";
import { Completion } from "./completion.js";
import { Details } from "./details.js";
import { byId } from "./dom.js";
import { offerDownloads, setUpDownloads } from "./downloads.js";
import { Editor } from "./editor.js";
import { showExamples } from "./examples.js";
import { addIcons } from "./icons.js";
import { setUpModes, showMode } from "./modes.js";
import { Notices } from "./notices.js";
import { Partners } from "./partners.js";
import { ReportRun } from "./report.js";
import { offerProperties } from "./report-options.js";
import { Run } from "./run.js";
import { showStatus } from "./status.js";
import { setUpTheme } from "./theme.js";
import { setUpToken } from "./token.js";
import { emptyScene, Views } from "./views.js";
import { abridge, messageOf } from "./words.js";

/** @import { Query, Question } from "./address.js" */
/** @import { Overview } from "./api.js" */
/** @import { Term } from "./terms.js" */
/** @import { Scene } from "./views.js" */

const DEFAULT_TTL = 100;
const HIGHEST_TTL = 65535;

class Page {
  /** @type {Run | ReportRun | undefined} the run on show, which stays until the next one has something to show */ #shown;
  /** @type {Run | ReportRun | undefined} */ #active;
  /** @type {Overview | undefined} */ #overview;
  #overviewRequest = new AbortController();
  #chosen = "";

  #ask = new AskForm((kind, things) => this.#reportOn(kind, things));
  #partners = new Partners((error) => this.#notices.showFailure("The partners cannot be listed", error));
  #editor = new Editor({ run: (query) => this.#submit(query), stop: () => this.#active?.stop() });
  #completion = new Completion(this.#editor, () => ({
    prefixes: this.#overview?.prefixes ?? {},
    node: this.#shown?.result.nodes.keys() ?? [],
    predicate: [...(this.#overview?.predicates ?? []), ...(this.#shown?.result.predicates ?? [])],
  }));
  #views = new Views(
    (term) => this.#choose(term),
    (name) => this.#pickView(name),
    (question) => this.#submitReport(question),
  );
  #details = new Details({
    choose: (term) => this.#choose(term),
    trace: (text) => this.#submit({ ...this.#editor.query, text }),
    report: (kind, thing) => this.#reportOn(kind, [thing]),
    serverPrefixes: () => this.#overview?.prefixes ?? {},
  });
  #notices = new Notices({
    choose: (term) => this.#choose(term),
    raiseTTL: () => this.#raiseTTL(),
    listErrors: () => {
      if (this.#shown instanceof Run) this.#pickView("table");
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
      onGap: () =>
        this.#notices.showFailure(
          "The file is incomplete",
          "A server has failed since this report was made. The file says which.",
        ),
    });
    setUpModes(() => this.#enter());
    window.addEventListener("popstate", () => this.#followAddress());
    this.#enter();
    this.#loadOverview();
  }

  #enter() {
    this.#followAddress();
    if (this.#active || !matchMedia("(pointer: fine)").matches) return;
    (readAddress().mode === "query" ? this.#editor : this.#ask).field.focus();
  }

  /** Another token may see other data, so only the query that is being written stays. */
  #startAfresh() {
    const [draft, typed] = [this.#editor.query, this.#ask.field.value];
    this.#shown = this.#overview = undefined;
    this.#followAddress();
    [this.#editor.query, this.#ask.field.value] = [draft, typed];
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
    this.#ask.offer(this.#overview?.things ?? []);
    offerProperties(this.#overview);
  }

  #followAddress() {
    const { mode, query, question, view } = readAddress();
    if (this.#shown instanceof ReportRun !== (mode === "report")) this.#shown = undefined;
    showMode(mode);
    this.#ask.show(question);
    this.#partners.watch(mode === "partners");
    if (mode === "report") this.#report(question);
    else this.#run(query, view);
  }

  /**
   * Another thing keeps the columns and options of the report before it.
   * @param {Question["kind"]} kind
   * @param {string[]} things
   */
  #reportOn(kind, things) {
    this.#submitReport({ ...readAddress().question, kind, things });
  }

  /** @param {Question} question */
  #submitReport(question) {
    remember(`?${parametersOfReport(question)}`);
    this.#followAddress();
  }

  /** @param {Question} question */
  async #report(question) {
    this.#active?.stop();
    this.#notices.clear();
    document.title = `${abridge(`${question.kind} ${question.things.join(", ")}`, 60)} · PETS`;
    const before = this.#shown;
    const run = new ReportRun(question, () => this.#overview?.prefixes ?? {});
    this.#active = run;
    this.#show(run, "graph");
    try {
      await run.finish();
      if (run === this.#active) this.#draw();
    } catch (error) {
      if (run === this.#active) this.#refuseReport(question, error, before);
    }
  }

  /**
   * @param {Question} question
   * @param {unknown} error
   * @param {Run | ReportRun | undefined} before
   */
  #refuseReport(question, error, before) {
    const refusal = error instanceof Refusal ? error : undefined;
    // A slip in a column's path should not cost the report.
    const kept = refusal?.place && before instanceof ReportRun && !before.result.running ? before : undefined;
    if (kept) history.replaceState(null, "", `?${parametersOfReport(kept.result.question)}`);
    else showMode("ask");
    this.#show(kept, "graph");
    if (!refusal?.thing)
      return this.#notices.showFailure(kept ? "That path cannot be read" : "No report was made", error);
    this.#notices.showUnclear(refusal, (node) =>
      this.#submitReport({
        ...question,
        things: question.things.map((thing) => (thing === refusal.thing ? node : thing)),
      }),
    );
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
   * @param {Run | ReportRun | undefined} run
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
    /** @param {{ttl: string}} asked */
    const raised = ({ ttl }) => String(Math.min(HIGHEST_TTL, Math.max(DEFAULT_TTL, 10 * Number(ttl || DEFAULT_TTL))));
    if (this.#shown instanceof ReportRun) {
      const { question } = this.#shown.result;
      return this.#submitReport({ ...question, ttl: raised(question) });
    }
    const { query } = this.#shown ?? this.#editor;
    this.#submit({ ...query, ttl: raised(query) });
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
