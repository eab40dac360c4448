// Puts the pinned Mermaid build among the files that the binary embeds. `go generate` runs this.
import { execSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";

const root = new URL("../../../", import.meta.url);
const installed = new URL("node_modules/mermaid/", root);

/** @param {URL} folder */
const manifestOf = (folder) => JSON.parse(readFileSync(new URL("package.json", folder), "utf8"));

if (!existsSync(installed) || manifestOf(installed).version !== manifestOf(root).dependencies.mermaid) {
  execSync("npm ci --ignore-scripts", { cwd: root, stdio: "inherit" });
}
copyFileSync(new URL("dist/mermaid.min.js", installed), new URL("static/mermaid.min.js", import.meta.url));
