// Runs in the sandboxed frame: takes Mermaid source from the page, and answers with SVG text.

/** @typedef {{source: string, dark: boolean, maxEdges: number, maxTextSize: number}} Order */
/** @typedef {{svg: string, width: number, height: number} | {error: string}} Answer */
/** @typedef {{initialize(settings: object): void, render(id: string, source: string): Promise<{svg: string}>}} Mermaid */

/** @type {Mermaid | undefined} */
const mermaid = Reflect.get(globalThis, "mermaid");

/**
 * @param {Order} order
 * @returns {Promise<Answer>}
 */
async function draw({ source, dark, maxEdges, maxTextSize }) {
  if (!mermaid) {
    return { error: "Mermaid.js is not built into this server, and could not be loaded from the CDN." };
  }
  mermaid.initialize({
    startOnLoad: false,
    securityLevel: "strict",
    theme: dark ? "dark" : "default",
    flowchart: { useMaxWidth: false, rankSpacing: 30, wrappingWidth: 320 },
    maxEdges,
    maxTextSize,
  });
  const { svg } = await mermaid.render("diagram", source);
  // Mermaid writes HTML, and an image has to be XML.
  const [element] = new DOMParser().parseFromString(svg, "text/html").getElementsByTagName("svg");
  const { width, height } = element.viewBox.baseVal;
  return { svg: new XMLSerializer().serializeToString(element), width, height };
}

addEventListener("message", async ({ data, source, ports: [port] }) => {
  if (source !== parent) return;
  port.postMessage(await draw(data).catch((error) => ({ error: `Mermaid could not draw this: ${error.message}` })));
});
