// Light or dark: the system's choice, until the user picks the other one.

import { byId } from "./dom.js";
import { Setting } from "./storage.js";

const chosen = new Setting("localStorage", "pets-theme");
const system = matchMedia("(prefers-color-scheme: dark)");

export const isDark = () => (chosen.get() ? chosen.get() === "dark" : system.matches);

/** @param {() => void} onChange */
export function setUpTheme(onChange) {
  const toggle = byId("theme", HTMLElement);
  const apply = () => {
    document.documentElement.dataset.theme = chosen.get();
    toggle.setAttribute("aria-pressed", String(isDark()));
  };
  const change = () => {
    apply();
    onChange();
  };
  toggle.addEventListener("click", () => {
    const wanted = isDark() ? "light" : "dark";
    chosen.set((wanted === "dark") === system.matches ? "" : wanted);
    change();
  });
  system.addEventListener("change", change);
  apply();
}
