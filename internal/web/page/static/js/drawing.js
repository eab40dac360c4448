// Keeps the SVG elements of a graph in step with its layout. An element lasts as long as its node or edge is
// drawn, so the focus stays where it is while a result grows.

import { classes, fill, setAttributes, svg } from "./dom.js";
import { areWithheld } from "./result.js";
import { edgeParts, labelParts, nodeClass, nodeParts } from "./shapes.js";
import { HIDDEN_PATH, isLiteral } from "./terms.js";
import { abridge, counted, headline, number } from "./words.js";

/** @import { Attributes, Child } from "./dom.js" */
/** @import { Item } from "./fold.js" */
/** @import { Layout, Placed } from "./layout.js" */
/** @import { RoutedLink } from "./links.js" */
/** @import { Result } from "./result.js" */
/** @import { Traits } from "./shapes.js" */
/** @import { Branch } from "./tree.js" */

/**
 * @param {Result} result
 * @param {Item} item
 * @returns {{text: string, traits: Traits}}
 */
export function lookOf(result, { branch: { term }, fold }) {
  if (fold) return { text: `+ ${number(fold.size)} more`, traits: { fold: true, cut: fold.cut } };
  const { match, end, event, uncertain, problems } = result.node(term);
  return {
    text: abridge(result.names.label(term), 36),
    traits: {
      start: result.isStart(term),
      match,
      end,
      event,
      uncertain,
      cut: problems.length > 0,
      withheld: areWithheld(problems),
      literal: isLiteral(term),
    },
  };
}

class Layer {
  element = svg("g");
  /** @type {Map<string, {group: SVGGElement, look: string}>} */ members = new Map();

  /** @param {Set<string> | Map<string, unknown>} keys */
  keepOnly(keys) {
    for (const [key, { group }] of this.members) {
      if (keys.has(key)) continue;
      group.remove();
      this.members.delete(key);
    }
  }

  /**
   * @param {string} key
   * @param {Attributes} attributes
   * @param {unknown[]} inputs the parts are made again only if these change: a click is lost if its target goes
   * @param {() => Child[]} parts
   */
  put(key, attributes, inputs, parts) {
    const group = this.members.get(key)?.group ?? this.element.appendChild(svg("g"));
    const look = JSON.stringify(inputs);
    setAttributes(group, attributes);
    if (look !== this.members.get(key)?.look) fill(group, ...parts());
    this.members.set(key, { group, look });
  }
}

export class Drawing {
  #edges = new Layer();
  #labels = new Layer();
  #nodes = new Layer();

  /** @param {SVGGElement} parent */
  constructor(parent) {
    // The table and a node's details tell a screen reader of edges.
    for (const { element } of [this.#edges, this.#labels]) element.setAttribute("aria-hidden", "true");
    parent.append(this.#edges.element, this.#labels.element, this.#nodes.element);
  }

  /** @param {string} key */
  elementOf(key) {
    return this.#nodes.members.get(key)?.group;
  }

  /**
   * @param {Result} result
   * @param {Layout} layout
   * @param {RoutedLink[]} links
   * @param {Branch[]} route to the chosen node, if there is one
   */
  update(result, { boxes }, links, route) {
    const chosen = route.at(-1)?.term;
    const steps = new Set(route.map(({ via }) => via));
    const near = new Set(route.map(({ term }) => term));
    this.#edges.keepOnly(new Set(links.map(({ key }) => key)));
    this.#labels.keepOnly(new Set(links.filter(({ label }) => label).map(({ key }) => key)));
    for (const link of links) {
      const onRoute = link.edges.some((edge) => steps.has(edge));
      const touches = link.from.item.key === chosen || link.to.item.key === chosen;
      if (touches) near.add(link.from.item.key).add(link.to.item.key);
      const aside = chosen !== undefined && !onRoute && !touches;
      this.#putLink(result, link, { "on-route": onRoute, aside, faint: link.faint && !touches });
    }
    this.#nodes.keepOnly(boxes);
    for (const [key, box] of boxes) {
      this.#putNode(result, box, { chosen: key === chosen, aside: chosen !== undefined && !near.has(key) });
    }
  }

  /**
   * @param {Result} result
   * @param {RoutedLink} link
   * @param {Record<string, boolean>} state
   */
  #putLink(result, { key, edges, curve, label }, state) {
    const [first] = edges;
    const hidden = edges.some(({ p }) => p === HIDDEN_PATH);
    const kind = { edge: true, handover: first?.handover, "hidden-path": hidden, "to-fold": !first };
    const tip = edges.map(({ p, server }) => `${result.names.label(p)}, on server ${server}`).join("\n");
    const attributes = { class: classes({ ...kind, ...state }), "data-hue": result.hueOf(first?.server) };
    this.#edges.put(key, attributes, [curve, tip], () => [
      svg("title", {}, tip),
      ...edgeParts(curve, first !== undefined),
    ]);
    if (label) this.#labels.put(key, { class: classes({ label: true, ...state }) }, [label], () => labelParts(label));
  }

  /**
   * @param {Result} result
   * @param {Placed} box
   * @param {{chosen: boolean, aside: boolean}} state
   */
  #putNode(result, { item, x, y, width }, state) {
    const { text, traits } = lookOf(result, item);
    const home = item.fold ? undefined : result.homeOf(item.key);
    const description = describe(result, item, home);
    const attributes = {
      class: `${nodeClass(traits)} ${classes(state)}`,
      transform: `translate(${x} ${y})`,
      role: "button",
      tabindex: this.elementOf(item.key)?.getAttribute("tabindex") ?? -1,
      "data-key": item.key,
      "data-hue": result.hueOf(home),
    };
    this.#nodes.put(item.key, attributes, [text, traits, width, description], () => [
      svg("title", {}, description),
      ...nodeParts(text, traits, width),
    ]);
  }
}

/**
 * A node's tooltip, which is also its name for a screen reader.
 * @param {Result} result
 * @param {Item} item
 * @param {string | undefined} home
 */
function describe(result, { branch: { term, distance }, fold }, home) {
  if (fold) return `Unfold: ${counted(fold.size, "more node")}${fold.cut ? ", with errors" : ""}`;
  const facts = [distance !== undefined && `depth ${distance}`, home && `server ${home}`, ...result.rolesOf(term)];
  return [result.names.label(term), facts.filter(Boolean).join(", "), ...result.node(term).problems.map(headline)].join(
    "\n",
  );
}
