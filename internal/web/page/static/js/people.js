// The People view: who may sign in, and with what rights.

import { addPerson, fetchSetup, remove } from "./admin-api.js";
import { byId, html } from "./dom.js";
import { actionCell, choice, confirmEnd, converse, copyable, field, listRows, textInput } from "./forms.js";
import { remark } from "./parts.js";
import { signInLink } from "./token.js";
import { redraw, Watch } from "./watch.js";

/** @import { Person, Setup } from "./admin-api.js" */

/** @type {[right: string, label: string, meaning: string][]} */
const RIGHTS = [
  ["read", "Trace and recall", "Ask about all that is not marked private."],
  ["private", "See what is private", "Such as a recipe."],
  ["cases", "Run recalls as cases", "Send notices, and answer those of partners."],
  ["write", "Change the data", "Add and remove any of it."],
  ["capture", "Send events", "For a scanner or a program, to a feed of its own."],
  ["admin", "Run this server", "Data, partners and people. They can give themselves any right."],
];

/** The name of whoever has the server's folder. */
const OWNER = "admin";

export class People {
  #watch;
  #refresh;

  /**
   * @param {() => import("./notices.js").Slot} slot
   * @param {() => void} onChange
   */
  constructor(slot, onChange) {
    this.#refresh = () => this.#watch.refresh().then(onChange);
    this.#watch = new Watch({
      fetch: fetchSetup,
      show: (setup) => this.#show(setup),
      slot,
      failure: "The people cannot be listed",
    });
    byId("person-add", HTMLElement).addEventListener("click", () => this.#add());
  }

  /** @param {boolean} shown */
  watch(shown) {
    this.#watch.follow(shown);
  }

  /** @param {Setup | undefined} setup */
  #show(setup) {
    const { people = [], may_change: mayChange = false } = setup ?? {};
    byId("person-add", HTMLElement).hidden = !mayChange;
    byId("people-empty", HTMLElement).hidden = !mayChange || people.some(({ name }) => name !== OWNER);
    const summary = mayChange
      ? "Each has a link of their own, and what they do is recorded under their name."
      : "This server has no access file, so no one can be added here.";
    redraw(byId("people-summary", HTMLElement), setup && summary);
    redraw(
      byId("people-rows", HTMLElement),
      ...listRows(
        ["Name", "May", ""],
        people.map((person) => this.#cells(person, mayChange)),
      ),
    );
  }

  /**
   * @param {Person} person
   * @param {boolean} mayChange
   */
  #cells({ name, rights, grant }, mayChange) {
    const labels = RIGHTS.filter(([right]) => rights.includes(right)).map(([, label]) => label);
    if (grant) labels.push("See what a grant gives");
    return [
      html("td", {}, html("b", {}, name), name === OWNER && html("small", {}, "has the server’s folder")),
      html("td", { class: "wide" }, html("ul", { class: "chips" }, ...labels.map((label) => html("li", {}, label)))),
      actionCell(name, mayChange && name !== OWNER && ["Revoke", () => this.#revoke(name)]),
    ];
  }

  #add() {
    converse({
      title: "Add a person",
      content: [
        field("Name", textInput({ name: "name", required: "", maxlength: 64 })),
        choice("May", { type: "checkbox", name: "rights", chosen: ["read"] }, RIGHTS),
      ],
      verb: "Make a link",
      work: async (form) => {
        const name = String(form.get("name")).trim();
        const { token } = await addPerson({ name, rights: form.getAll("rights").map(String) });
        await this.#refresh();
        return {
          title: `The link for ${name}`,
          content: [
            remark("Whoever has it is signed in with these rights, until you revoke it. It is shown only now."),
            copyable("Sign-in link", signInLink(token)),
          ],
        };
      },
    });
  }

  /** @param {string} name */
  #revoke(name) {
    confirmEnd({
      title: `Revoke ${name}?`,
      text: "Their link stops working at once. You can make a new one.",
      verb: "Revoke",
      work: () => remove("people", name).then(this.#refresh),
    });
  }
}
