// Wires the parts of the page together.

import { addressOfReport, PANELS, readAddress, remember, rememberQuery, rememberView, withNodeFor } from "./address.js";
import { fetchOverview, Refusal } from "./api.js";
import { AskForm } from "./ask.js";
import { learnCaller, may, onCaller } from "./caller.js";
import { Cases } from "./cases.js";
import { Completion } from "./completion.js";
import { Data } from "./data.js";
import { Details } from "./details.js";
import { byId } from "./dom.js";
import { offerDownloads, setUpDownloads } from "./downloads.js";
import { Editor } from "./editor.js";
import { showExamples } from "./examples.js";
import { addIcons } from "./icons.js";
import { markPlace, setUpModes, showMode } from "./modes.js";
import { Notices } from "./notices.js";
import { Partners } from "./partners.js";
import { People } from "./people.js";
import { Recent } from "./recent.js";
import { ReportRun } from "./report.js";
import { offerProperties, showOptionsInForce } from "./report-options.js";
import { Run } from "./run.js";
import { shownAs } from "./scanner.js";
import { showSetup } from "./setup.js";
import { showStatus } from "./status.js";
import { setUpTheme } from "./theme.js";
import { setUpToken } from "./token.js";
import { emptyScene, Views } from "./views.js";
import { Waiting } from "./waiting.js";
import { abridge, messageOf } from "./words.js";

/** @import { Query, Question } from "./address.js" */
/** @import { Overview } from "./api.js" */
/** @import { AnyRun } from "./recent.js" */
/** @import { Term } from "./terms.js" */
/** @import { Scene } from "./views.js" */

const DEFAULT_TTL = 100;
const HIGHEST_TTL = 65535;

class Page {
  /** @type {AnyRun | undefined} the run that the address names */ #wanted;
  /** @type {AnyRun | undefined} the run on show, which stays until the wanted one has something to show */ #shown;
  /** @type {AnyRun | undefined} the run begun last, which goes on behind another tab */ #latest;
  /** @type {Overview | undefined} */ #overview;
  #overviewRequest = new AbortController();
  /** The examples are asked for once they are on show. */ #wantsExamples = false;
  #recent = new Recent();

  #ask = new AskForm((kind, things) => this.#reportOn(kind, things));
  #waiting = new Waiting(() => this.#wanted?.stop());
  #panelSlot = () => this.#notices.slotFor("panel");
  #panels = {
    partners: new Partners(
      this.#panelSlot,
      () => this.#noteChange(),
      (question) => this.#submitReport(question),
    ),
    data: new Data(this.#panelSlot, () => this.#noteChange()),
    people: new People(this.#panelSlot, () => this.#noteChange()),
    cases: new Cases(this.#panelSlot, () => this.#followAddress()),
  };
  #editor = new Editor({ run: (query) => this.#submit(query), stop: () => this.#wanted?.stop() });
  #completion = new Completion(this.#editor, () => ({
    prefixes: this.#overview?.prefixes ?? {},
    node: this.#shown?.result.nodes.keys() ?? [],
    predicate: [...(this.#overview?.predicates ?? []), ...(this.#shown?.result.predicates ?? [])],
  }));
  /** @type {import("./notices.js").Actions} */
  #actions = {
    choose: (term) => this.#choose(term),
    raiseTTL: () => this.#raiseTTL(),
    askAgain: (question) => this.#submitReport(question),
    mean: (thing, node) => this.#submitReport(withNodeFor(readAddress().question, thing, node)),
    list: (tab, only) => this.#views.report.list(tab, only),
    listErrors: () => {
      this.#pickView("table");
      this.#views.listErrors();
    },
  };
  #views = new Views(this.#actions, (name) => this.#pickView(name));
  #notices = new Notices(this.#actions);
  #details = new Details({
    choose: (term) => this.#choose(term),
    query: (text) => this.#submit({ text, ttl: "", prune: false }),
    report: (kind, thing) => this.#reportOn(kind, [thing]),
    serverPrefixes: () => this.#overview?.prefixes ?? {},
  });

  start() {
    addIcons();
    setUpTheme(() => this.#draw());
    setUpToken(() => this.#startAfresh());
    setUpDownloads({
      scene: () => this.#scene(),
      picture: () => this.#views.picture(this.#scene()),
      slot: () => this.#notices.slotFor("download"),
    });
    setUpModes((resumed) => this.#enter(resumed));
    window.addEventListener("popstate", () => this.#followAddress());
    onCaller(() => this.#showPanel());
    learnCaller();
    this.#enter(false);
    if (!this.#wantsExamples) this.#loadOverview();
  }

  /** @param {boolean} keepsDrafts */
  #enter(keepsDrafts) {
    this.#followAddress({ keepsDrafts });
    if (this.#wanted || !matchMedia("(pointer: fine)").matches) return;
    (readAddress().mode === "query" ? this.#editor : this.#ask).field.focus();
  }

  /** Another token may see other data, so only what is being written stays. */
  #startAfresh() {
    this.#latest?.stop();
    this.#shown = this.#overview = undefined;
    this.#recent = new Recent();
    this.#followAddress({ keepsDrafts: true });
    this.#loadOverview();
    learnCaller();
  }

  /** No report that was made before a change to the server is brought up again. */
  #noteChange() {
    this.#recent = new Recent();
    this.#loadOverview();
    showSetup();
  }

  #showPanel() {
    const { mode } = readAddress();
    for (const [name, panel] of Object.entries(this.#panels)) panel.watch(name === mode);
    this.#offerCase();
    showSetup();
  }

  #offerCase() {
    const report = this.#shown instanceof ReportRun && readAddress().mode === "report" ? this.#shown.result : undefined;
    const isRecall = report?.question.kind === "recall" && !report.question.isShown;
    this.#panels.cases.offerFor(may("cases") && isRecall ? report : undefined);
  }

  async #loadOverview() {
    this.#overviewRequest.abort();
    this.#overviewRequest = new AbortController();
    const { signal } = this.#overviewRequest;
    const slot = this.#notices.slotFor("overview");
    let whyNone = "This server has no data yet, or none that is public.";
    try {
      this.#overview = await fetchOverview(this.#wantsExamples, signal);
      byId("server", HTMLElement).textContent = `server ${this.#overview.server}`;
    } catch (error) {
      if (signal.aborted) return;
      whyNone = `No examples: ${messageOf(error)}`;
      if (!this.#wanted && !PANELS.includes(readAddress().mode)) slot.fail("This server’s data cannot be read", error);
    }
    if (this.#wantsExamples) showExamples(this.#overview?.examples ?? [], (query) => this.#submit(query), whyNone);
    this.#ask.offer(this.#overview?.things ?? []);
    offerProperties(this.#overview);
  }

  /** @param {{anew?: boolean, keepsDrafts?: boolean, view?: string}} how anew, it asks though the answer is at hand */
  #followAddress({ anew = false, keepsDrafts = false, view = readAddress().view } = {}) {
    const { mode, query, question, key } = readAddress();
    const subject = mode === "report" ? shownAs(`${question.kind} ${question.things.join(", ")}`) : query.text;
    document.title = subject ? `${abridge(subject, 60)} · PETS` : "PETS";
    showMode(mode);
    markPlace();
    this.#notices.clear();
    this.#completion.close();
    this.#showPanel();
    showOptionsInForce(question, (changed) => this.#submitReport(changed));
    if (!keepsDrafts && mode === "query") this.#editor.query = query;
    else if (!keepsDrafts && !PANELS.includes(mode))
      this.#ask.show(question.isShown ? { ...question, things: [] } : question);

    this.#wanted = anew ? undefined : this.#recent.find(key);
    if (this.#wanted || !subject) this.#show(this.#wanted, view);
    else if (mode === "report") this.#report(this.#begin(key, new ReportRun(question, () => this.#overview?.prefixes)));
    else this.#run(this.#begin(key, new Run(query)), view);
  }

  /**
   * @template {AnyRun} T
   * @param {string} key
   * @param {T} run
   */
  #begin(key, run) {
    if (this.#latest?.result.running) this.#recent.forget(this.#latest);
    this.#latest?.stop();
    this.#wanted = this.#latest = run;
    this.#recent.keep(key, run);
    return run;
  }

  /**
   * Another thing keeps the columns and options of the report before it, but for those that chose among its versions or lots.
   * @param {Question["kind"]} kind
   * @param {string[]} things
   */
  #reportOn(kind, things) {
    const { question } = readAddress();
    const cleared = String(things) !== String(question.things) && { versions: "", from: "", to: "" };
    this.#submitReport({ ...question, kind, things, isShown: false, ...cleared });
  }

  /** @param {Question} question */
  #submitReport(question) {
    remember(addressOfReport(question));
    this.#followAddress({ anew: true });
  }

  /** @param {ReportRun} run */
  async #report(run) {
    const [before, { question }] = [this.#shown, run.result];
    this.#show(run, "graph");
    try {
      await run.finish(this.#ask.otherReadingOf(question));
      if (run !== this.#wanted) return;
      if (run.result.question === question) this.#draw();
      else this.#settleOn(run);
    } catch (error) {
      this.#recent.forget(run);
      if (run === this.#wanted) this.#refuseReport(run, error, before);
    }
  }

  /** @param {ReportRun} run takes the place of what the address asked for */
  #settleOn(run) {
    history.replaceState(null, "", addressOfReport(run.result.question));
    this.#recent.keep(readAddress().key, run);
    this.#followAddress();
  }

  /**
   * @param {ReportRun} run
   * @param {unknown} error
   * @param {AnyRun | undefined} before
   */
  #refuseReport({ result: { question } }, error, before) {
    const refusal = error instanceof Refusal ? error : undefined;
    // A slip in a column or an option should not cost the report.
    if (refusal?.status === 400 && before instanceof ReportRun && before.answers(question)) {
      this.#settleOn(before);
      return this.#notices.slotFor("request").fail("The report was left as it was", error);
    }
    showMode("ask");
    this.#wanted = undefined;
    this.#show(undefined, "");
    if (!refusal?.thing) return this.#notices.slotFor("request").fail("No report was made", error);
    const { status, thing } = refusal;
    // Where none of several texts is known, an offer may be for any of them, so all stay.
    const isForAny = status === 404 && question.kind === "recall" && String(question.things) !== thing;
    this.#notices.showUnclear(refusal, (node) =>
      this.#submitReport(
        isForAny ? { ...question, things: [...question.things, node] } : withNodeFor(question, thing, node),
      ),
    );
  }

  /** @param {Query} query */
  #submit(query) {
    const kept = this.#views.current === "examples" ? "graph" : this.#views.current;
    rememberQuery(query);
    this.#followAddress({ anew: true, view: /^\s*SELECT\b/m.test(query.text) ? "table" : kept });
  }

  /**
   * @param {Run} run
   * @param {string} view
   */
  async #run(run, view) {
    const show = () => run === this.#wanted && this.#show(run, run === this.#shown ? this.#views.current : view);
    if (!(this.#shown instanceof Run)) this.#show(undefined, "");
    this.#editor.showRunning(true);
    try {
      await run.follow(show);
      show();
      await run.label(show);
    } catch (error) {
      this.#recent.forget(run);
      if (run === this.#wanted) this.#refuse(run.query, error);
    }
  }

  /**
   * @param {Query} query
   * @param {unknown} error
   */
  #refuse(query, error) {
    this.#wanted = undefined;
    this.#show(undefined, "");
    const place = error instanceof Refusal && this.#editor.query.text === query.text ? error.place : undefined;
    if (place) this.#editor.showError(messageOf(error), place);
    else this.#notices.slotFor("request").fail("The query did not run", error);
  }

  /**
   * @param {AnyRun | undefined} run
   * @param {string} view
   */
  #show(run, view) {
    this.#shown = run;
    this.#pickView(view);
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
    if (this.#shown) this.#shown.chosen = term;
    this.#draw();
  }

  /** @param {string} name */
  #pickView(name) {
    this.#views.select(name);
    if (this.#shown && name !== "examples" && this.#views.current !== (readAddress().view || "graph")) {
      rememberView(this.#views.current);
      markPlace();
    }
    this.#draw();
  }

  /** @returns {Scene} */
  #scene() {
    const run = this.#shown;
    return run ? { result: run.result, tree: () => run.tree(), chosen: run.chosen } : emptyScene();
  }

  #draw() {
    const scene = this.#scene();
    const result = this.#shown?.result;
    byId("result", HTMLElement).setAttribute("aria-busy", String(result?.running ?? false));
    this.#editor.showRunning(this.#wanted instanceof Run && this.#wanted.result.running);
    this.#waiting.show(result);
    offerDownloads(result);
    this.#offerCase();
    showStatus(result);
    this.#notices.show(scene.result);
    this.#details.show(scene);
    this.#views.show(result && scene);
    const showsExamples =
      readAddress().mode === "query" && this.#views.current === "examples" && this.#wanted === this.#shown;
    if (showsExamples && !this.#wantsExamples) {
      this.#wantsExamples = true;
      this.#loadOverview();
    }
  }
}

new Page().start();
