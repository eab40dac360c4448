// Leads an administrator through a new server: its data, a partner, its people.

import { fetchFeeds, fetchSetup } from "./admin-api.js";
import { may } from "./caller.js";
import { byId, html } from "./dom.js";
import { icon, iconButton } from "./icons.js";
import { Setting } from "./storage.js";
import { redraw } from "./watch.js";

const MODES = ["ask", "data", "partners", "people"];

const dismissed = new Setting("localStorage", `pets-set-up ${new URL(".", location.href).pathname}`);

let latest = 0;

export async function showSetup() {
  const part = byId("setup", HTMLElement);
  const mode = document.body.dataset.mode ?? "";
  const turn = ++latest;
  if (!may("admin") || !MODES.includes(mode) || dismissed.get()) return part.toggleAttribute("hidden", true);
  const [setup, feeds] = await Promise.all([fetchSetup(), fetchFeeds()]).catch(() => []); // the view says why
  if (turn !== latest) return;
  const steps = [
    {
      to: "data",
      title: "Load your records",
      text: "Receiving, production and shipping logs",
      isDone: feeds?.some(({ triples }) => triples > 0),
    },
    {
      to: "partners",
      title: "Link a partner",
      text: "Invite a supplier or a customer",
      isDone: setup?.partners.length,
    },
    {
      to: "people",
      title: "Add your colleagues",
      text: "Each gets a link of their own",
      isDone: setup && setup.people.length > 1,
    },
  ];
  const next = steps.find(({ isDone }) => !isDone);
  part.hidden = !setup?.takes_files || !next;
  const items = steps.map((step, at) => {
    const link = html(
      "a",
      { href: `?${step.to}`, "data-key": `step ${step.to}`, "aria-current": step === next ? "step" : undefined },
      html(
        "span",
        { class: step.isDone ? "mark done" : "mark" },
        ...(step.isDone ? [icon("check"), html("span", { class: "unseen" }, "Done:")] : [String(at + 1)]),
      ),
      html("span", {}, html("b", {}, step.title), html("small", {}, step.text)),
    );
    link.addEventListener("click", (event) => {
      event.preventDefault();
      byId(`to-${step.to}`, HTMLElement).click();
    });
    return html("li", {}, link);
  });
  const dismiss = () => {
    dismissed.set("yes");
    showSetup();
  };
  redraw(part, html("ol", {}, ...items), iconButton("close", "Hide these steps", dismiss));
}
