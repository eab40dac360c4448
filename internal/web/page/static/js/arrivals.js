// How the walk came to each node. Edges are sent in their stored direction, so the query's steps have to tell.

import { tokenize } from "./highlight.js";
import { HIDDEN_PATH } from "./terms.js";

/** @import { Edge, Result } from "./result.js" */
/** @import { Names, Term } from "./terms.js" */
/** @typedef {{term: Term, from: Term, via: Edge | undefined, distance: number}} Arrival */
/** @typedef {{backward: boolean, takes: (predicate: Term) => boolean, next: Set<Step>}} Step */
/** @typedef {{first: Step[], last: Step[], mayBeEmpty: boolean}} Stretch some of a path */

/**
 * The ways to the nodes of a result, the shortest first. A node may have several.
 * @param {Result} result
 * @returns {Iterable<Arrival>}
 */
export const arrivalsOf = (result) =>
  result.listsPaths ? alongPaths(result) : alongSteps(result, new PathReader(result.queryText, result.names));

/** @param {Result} result */
function* alongPaths(result) {
  const reached = new Set();
  for (let distance = 1, { paths } = result; paths.length > 0; distance++) {
    paths = paths.filter(({ edges }) => edges.length >= distance);
    for (const { nodes, edges } of paths) {
      if (reached.has(nodes[distance])) continue;
      reached.add(nodes[distance]);
      const { s, p, o } = edges[distance - 1];
      const via = result.node(o).in.find((edge) => edge.s === s && edge.p === p);
      yield { term: nodes[distance], from: nodes[distance - 1], via, distance };
    }
  }
}

/**
 * @param {Result} result
 * @param {PathReader} path
 */
function* alongSteps(result, { first, steps }) {
  const taken = new Map(steps.map((step) => [step, new Set()]));
  /** @type {{term: Term, distance: number, next: Iterable<Step>}[]} */
  const queue = [...result.sources].map((term) => ({ term, distance: 0, next: first }));
  for (const { term: from, distance, next } of queue) {
    const node = result.node(from);
    for (const step of next) {
      if (taken.get(step)?.has(from)) continue;
      taken.get(step)?.add(from);
      for (const via of step.backward ? node.in : node.out) {
        const isHidden = via.p === HIDDEN_PATH; // it may stand for any number of steps
        if (!isHidden && !step.takes(via.p)) continue;
        const arrival = { term: step.backward ? via.s : via.o, from, via, distance: distance + 1 };
        queue.push({ term: arrival.term, distance: arrival.distance, next: isHidden ? steps : step.next });
        yield arrival;
      }
    }
  }
}

/** Reads a path that the server has accepted. Filters are passed over, since a result has only edges that passed. */
class PathReader {
  /** @type {Step[]} */ steps = [];
  /** @type {string[]} those still to read, the next one last */ #tokens = [];
  #names;

  /**
   * @param {string} query
   * @param {Names} names
   */
  constructor(query, names) {
    let inFilter = false;
    for (const { kind, text } of tokenize(query)) {
      if (text === "[" || text === "]") inFilter = text === "[";
      else if (!inFilter && kind !== "space" && (text === "/" || this.#tokens.length > 0)) this.#tokens.push(text);
    }
    this.#tokens.reverse().pop();
    this.#names = names;
    this.first = this.#tokens.length > 0 ? this.#branches(false).first : [];
  }

  /** @param {RegExp} pattern */
  #accept(pattern) {
    return pattern.test(this.#tokens.at(-1) ?? "") ? this.#tokens.pop() : undefined;
  }

  /**
   * @param {boolean} backward
   * @returns {Stretch}
   */
  #branches(backward) {
    const branches = [this.#sequence(backward)];
    while (this.#accept(/^[|&^]$/)) branches.push(this.#sequence(backward));
    return either(branches);
  }

  /** @param {boolean} backward */
  #sequence(backward) {
    const parts = [];
    do {
      let part = this.#operand(backward);
      for (let mark = this.#accept(/^[*+?]$/); mark; mark = this.#accept(/^[*+?]$/)) {
        if (mark !== "?") join(part, part);
        part = { ...part, mayBeEmpty: part.mayBeEmpty || mark !== "+" };
      }
      parts.push(part);
    } while ((this.#accept(/^\/$/) || !/^[|&^})]$/.test(this.#tokens.at(-1) ?? "")) && this.#tokens.length > 0);
    return (backward ? parts.reverse() : parts).reduce((a, b) => join(a, b));
  }

  /**
   * @param {boolean} backward
   * @returns {Stretch}
   */
  #operand(backward) {
    if (this.#accept(/^\^$/)) return this.#operand(!backward);
    if (this.#accept(/^\.$/)) return this.#step(backward, () => true);
    if (this.#accept(/^!$/)) return this.#allBut(backward);
    if (this.#accept(/^[{(]$/)) {
      const group = this.#branches(backward);
      this.#tokens.pop();
      return group;
    }
    const predicate = this.#names.resolve(this.#tokens.pop() ?? "");
    return this.#step(backward, (p) => p === predicate);
  }

  /**
   * It goes in each direction that it names a predicate for.
   * @param {boolean} backward
   */
  #allBut(backward) {
    const isGroup = this.#accept(/^[{(]$/);
    /** @type {Map<boolean, Term[]>} */
    const left = new Map();
    while (isGroup ? this.#tokens.length > 0 && !this.#accept(/^[})]$/) : left.size === 0) {
      if (isGroup) this.#accept(/^\|$/);
      const direction = this.#accept(/^\^$/) ? !backward : backward;
      left.set(direction, [...(left.get(direction) ?? []), this.#names.resolve(this.#tokens.pop() ?? "")]);
    }
    if (left.size === 0) left.set(backward, []);
    return either([...left].map(([direction, terms]) => this.#step(direction, (p) => !terms.includes(p))));
  }

  /**
   * @param {boolean} backward
   * @param {Step["takes"]} takes
   */
  #step(backward, takes) {
    const step = { backward, takes, next: new Set() };
    this.steps.push(step);
    return { first: [step], last: [step], mayBeEmpty: false };
  }
}

/** @param {Stretch[]} branches */
const either = (branches) => ({
  first: branches.flatMap(({ first }) => first),
  last: branches.flatMap(({ last }) => last),
  mayBeEmpty: branches.some(({ mayBeEmpty }) => mayBeEmpty),
});

/**
 * Lets one stretch follow another, and returns the two as one.
 * @param {Stretch} a
 * @param {Stretch} b
 */
function join(a, b) {
  for (const step of a.last) for (const next of b.first) step.next.add(next);
  return {
    first: a.mayBeEmpty ? [...a.first, ...b.first] : a.first,
    last: b.mayBeEmpty ? [...a.last, ...b.last] : b.last,
    mayBeEmpty: a.mayBeEmpty && b.mayBeEmpty,
  };
}
