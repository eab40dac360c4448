// Reads a JSON list of texts, and prints the tokens that VS Code's engine finds in each, with their innermost scopes.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const extension = new URL("vscode/", import.meta.url);
const { scopeName, path } = JSON.parse(readFileSync(new URL("package.json", extension), "utf8")).contributes
  .grammars[0];

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(readFileSync(new URL(path, extension), "utf8"), path),
}).loadGrammar(scopeName);

/** @param {string} text */
function tokenize(text) {
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    if (!grammar) throw new Error(`the grammar is not that of ${scopeName}`);
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((token) => ({ text: line.slice(token.startIndex, token.endIndex), scope: token.scopes.at(-1) }));
  });
}

console.log(JSON.stringify(JSON.parse(readFileSync(0, "utf8")).map(tokenize)));
