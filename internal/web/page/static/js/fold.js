// Chooses which nodes of a large result to draw. The rest stay in folds, which open a part at a time.

import { routeTo } from "./tree.js";

/** @import { Term } from "./terms.js" */
/** @import { Branch, Tree } from "./tree.js" */
/**
 * @typedef {object} Item a node or a fold that is drawn
 * @property {string} key
 * @property {Branch} branch the node, or for a fold the node whose children it holds
 * @property {{size: number, cut: boolean}} [fold]
 * @property {Item[]} children
 */

const DRAWN_WHOLE = 60;
const FIRST_PART = 16;
const NEXT_PART = 15;
const BRANCHES_AT_FIRST = 5;
const GRANDCHILDREN = 2;
/** Layout recurses, so a very long route is drawn only this far. */
const DEEPEST = 1000;

export class Folding {
  /** @type {Map<Term, number>} what the user has asked to see, and how early */ #revealed = new Map();
  /** @type {Set<Term>} */ shown = new Set();

  get opened() {
    return this.#revealed.size > 0;
  }

  reset() {
    this.#revealed.clear();
  }

  /** @param {Term} term */
  reveal(term) {
    if (!this.shown.has(term)) this.#revealed.set(term, this.#revealed.size + 1);
  }

  /**
   * Opens the next part of a node's fold, and returns its nodes.
   * @param {Branch} branch
   */
  open(branch) {
    const part = this.#partBelow(branch, NEXT_PART, NEXT_PART);
    const turn = this.#revealed.size + 1;
    for (const term of part) this.#revealed.set(term, turn);
    return part;
  }

  /**
   * @param {Tree} tree
   * @returns {Item[]} the roots
   */
  arrange(tree) {
    this.shown = new Set();
    const whole = tree.branches.size <= DRAWN_WHOLE;
    const flat = [...tree.branches.values()].every(({ depth }) => depth <= 1);
    this.shown = new Set(
      whole ? tree.branches.keys() : this.#partBelow(tree.top, FIRST_PART, flat ? FIRST_PART : BRANCHES_AT_FIRST),
    );
    for (const term of this.#revealed.keys()) {
      for (const branch of routeTo(tree, term).slice(0, DEEPEST)) this.shown.add(branch.term);
    }
    return this.#itemsBelow(tree.top);
  }

  /**
   * Goes breadth first, favouring the branches that lead to errors, and then the largest.
   * @param {Branch} from
   * @param {number} most nodes in all
   * @param {number} mostChildren for the first node that has several
   */
  #partBelow(from, most, mostChildren) {
    const queue = [from];
    let breadth = mostChildren;
    for (const branch of queue) {
      const folded = branch.children.filter(({ term }) => !this.shown.has(term));
      folded.sort((a, b) => Number(b.cut) - Number(a.cut) || b.size - a.size || byTerm(a, b));
      queue.push(...folded.slice(0, Math.min(breadth, most + 1 - queue.length)));
      if (folded.length > 1) breadth = GRANDCHILDREN;
    }
    return queue.slice(1).map(({ term }) => term);
  }

  /**
   * @param {Branch} parent
   * @returns {Item[]}
   */
  #itemsBelow(parent) {
    /** @type {Item[]} */
    const items = parent.children
      .filter(({ term }) => this.shown.has(term))
      .sort((a, b) => (this.#revealed.get(a.term) ?? 0) - (this.#revealed.get(b.term) ?? 0) || byTerm(a, b))
      .map((branch) => ({ key: branch.term, branch, children: this.#itemsBelow(branch) }));
    const folded = parent.children.filter(({ term }) => !this.shown.has(term));
    if (folded.length > 0) {
      const fold = { size: folded.reduce((sum, { size }) => sum + size, 0), cut: folded.some(({ cut }) => cut) };
      items.push({ key: `fold ${parent.term}`, branch: parent, fold, children: [] });
    }
    return items;
  }
}

/**
 * @param {Branch} a
 * @param {Branch} b
 */
const byTerm = (a, b) => (a.term < b.term ? -1 : 1);
