// Terms arrive spelt as in N-Triples. This spells them for queries and for people.

/** @typedef {string} Term */

export const HIDDEN_PATH = "<http://example.org/NodeOntology#hiddenPath>";
export const RDF_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

/** What a server also says of its false nodes. */
export const SAID_OF_FALSE_NODES = new Set([
  RDF_TYPE,
  "<http://example.org/NodeOntology#hasID>",
  "<http://example.org/NodeOntology#pointsToServer>",
]);

const LETTER = "A-Za-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u3001-\\uD7FF";
const LOCAL_NAME = new RegExp(`^[${LETTER}\\d_]([${LETTER}\\d_.-]*[${LETTER}\\d_-])?$`);
const NOT_BARE = /^(\d.*|a|true|false|prefix|match|select)$/i;

/** @type {Record<string, string>} */
const ESCAPED = { t: "\t", b: "\b", n: "\n", r: "\r", f: "\f" };

/** @param {Term} term */
export const isIRI = (term) => term.startsWith("<");

/** @param {Term} term */
export const isLiteral = (term) => term.startsWith('"');

/**
 * The IRI, or a literal's text.
 * @param {Term} term
 */
export function plainText(term) {
  const inside = term.slice(1, isIRI(term) ? -1 : term.lastIndexOf('"'));
  return inside.replace(/\\(?:u(\w{4})|(.))/g, (_, code, letter) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPED[letter] ?? letter),
  );
}

/**
 * A typed value stands bare. Text has quotes, and its language if it has one.
 * @param {Term} term
 */
function literalLabel(term) {
  const [text, suffix] = [plainText(term), term.slice(term.lastIndexOf('"') + 1)];
  return suffix.startsWith("^^") ? text || "“”" : `“${text}”${suffix}`;
}

export class Names {
  /** @type {Map<Term, string>} */
  #labels = new Map();
  #ranked;

  /** @param {Record<string, string>} prefixes */
  constructor(prefixes = {}) {
    this.prefixes = prefixes;
    this.#ranked = Object.entries(prefixes).sort(([a, x], [b, y]) => y.length - x.length || a.length - b.length);
  }

  /**
   * The shortest text that a query reads as the term.
   * @param {Term} term
   */
  spell(term) {
    if (!isIRI(term)) return term;
    for (const [prefix, namespace] of this.#ranked) {
      const local = term.slice(1 + namespace.length, -1);
      if (term.startsWith(namespace, 1) && LOCAL_NAME.test(local)) {
        return prefix === "" && !NOT_BARE.test(local) ? local : `${prefix}:${local}`;
      }
    }
    return term;
  }

  /**
   * The term that a query reads a name as, or "" if its prefix is not known.
   * @param {string} name
   */
  resolve(name) {
    if (isIRI(name)) return name;
    if (name === "a") return RDF_TYPE;
    const colon = name.indexOf(":");
    const prefix = name.slice(0, Math.max(0, colon));
    if (!Object.hasOwn(this.prefixes, prefix)) return "";
    return `<${this.prefixes[prefix]}${name.slice(colon + 1).replace(/\\(.)/g, "$1")}>`;
  }

  /**
   * @param {Term} term
   * @param {string} label
   */
  call(term, label) {
    this.#labels.set(term, label);
  }

  /** @param {Term} term */
  label(term) {
    let label = this.#labels.get(term);
    if (label === undefined) {
      label = this.nameOf(term);
      this.#labels.set(term, label);
    }
    return label;
  }

  /**
   * What a term is called if it has no label.
   * @param {Term} term
   */
  nameOf(term) {
    if (term === HIDDEN_PATH) return "hidden path";
    if (term === RDF_TYPE) return "type";
    if (isLiteral(term)) return literalLabel(term);
    const spelling = this.spell(term);
    return isIRI(spelling)
      ? plainText(term).replace(/^https?:\/\/|^urn:pets:(?=trace:)/, "")
      : spelling.replace(/^:/, "");
  }
}
