// One table of a file that is being read: its kind, the roles of its columns, and its first rows in words.

import { html } from "./dom.js";
import { field, listRows, select, textInput } from "./forms.js";
import { notice } from "./parts.js";
import { abridge } from "./words.js";

/** @import { Reading, ReadTable, Table } from "./admin-api.js" */
/** @typedef {(change: (table: Table) => Partial<Table>) => void} Mend */

const UNSETTLED = "?";

/** @type {[string, string][]} */
const KINDS = [
  ["receipts", "A receiving log"],
  ["production", "A production log"],
  ["shipments", "A shipping log"],
  ["transfers", "Transfers between places"],
  ["movements", "Stock movements of several types"],
  ["parties", "A list of suppliers or customers"],
  ["products", "A list of products"],
  ["links", "A bill of materials, by parent and child"],
  ["indented", "A bill of materials, by level"],
  ["", "No log: as its headings tell"],
  ["ignore", "Not to be read"],
];

/** @type {Record<string, Record<string, string>>} */
const ROLE_WORDS = {
  receipts: {
    party: "supplier",
    "party-name": "supplier’s name",
    "party-lot": "supplier’s lot",
    "party-product": "supplier’s product",
    "party-place": "supplier’s place",
  },
  shipments: {
    party: "customer",
    "party-name": "customer’s name",
    "party-product": "customer’s product",
    "party-place": "customer’s place",
  },
};

/** @type {(kind: string, role: string) => string} */
const roleWords = (kind, role) =>
  ROLE_WORDS[kind]?.[role] ?? role.replaceAll("-", " ").replace(/gtin|gln/, (code) => code.toUpperCase());

/**
 * @param {ReadTable} table
 * @param {Reading} reading
 * @param {Mend} mend
 */
export function tablePart(table, { roles, meanings }, mend) {
  const { sheet, kind, files, cells, rows, questions, types = [] } = table;
  const own = roles[kind] ?? [];
  /** @param {string} name */
  const keyed = (name) => ({ "data-key": `${sheet} ${name}` });
  const kinds = KINDS.filter(([value]) => value || !files);
  if (kind === UNSETTLED) kinds.unshift([UNSETTLED, "Choose…"]);
  /** @param {string} chosen */
  const setKind = (chosen) =>
    mend(({ columns, constants = {} }) => {
      /** @param {[string, unknown]} pair */
      const stays = ([role]) => roles[chosen]?.includes(role);
      return {
        kind: chosen,
        guess: true,
        types: [],
        columns: Object.fromEntries(Object.entries(columns).filter(stays)),
        constants: Object.fromEntries(Object.entries(constants).filter(stays)),
      };
    });
  const unit = textInput({ ...keyed("unit"), value: table.constants?.unit, placeholder: "such as kg" });
  unit.addEventListener("change", () =>
    mend(({ constants }) => ({ constants: { ...constants, unit: unit.value.trim() } })),
  );

  /** @param {ReadTable["cells"][number]} column */
  const columnCells = ({ heading, samples }) => {
    const role = own.find((one) => table.columns[one]?.includes(heading)) ?? "";
    /** @type {[string, string][]} */
    const options = [
      ["", "kept as text"],
      ...own.map((one) => /** @type {[string, string]} */ ([one, roleWords(kind, one)])),
    ];
    const attributes = {
      ...keyed(`column ${heading}`),
      "aria-label": `Role of ${heading}`,
      class: role ? "has-role" : undefined,
    };
    return [
      html("td", {}, html("b", {}, heading)),
      html("td", { class: "wide muted samples" }, samples.map((cell) => abridge(cell, 28)).join(" · ")),
      ...(own.length > 0
        ? [
            html(
              "td",
              { class: "row-actions" },
              select(attributes, options, role, (chosen) =>
                mend(({ columns }) => ({ columns: withRole(columns, heading, role, chosen) })),
              ),
            ),
          ]
        : []),
    ];
  };
  /** @param {{word: string, meaning: string}} type */
  const typeField = ({ word, meaning }) =>
    field(
      `“${word}” means`,
      select(
        keyed(`type ${word}`),
        [
          [UNSETTLED, "Choose…"],
          ...meanings.map((one) => /** @type {[string, string]} */ ([one, one.replaceAll("-", " ")])),
        ],
        meaning,
        (chosen) =>
          mend(({ types: old = [] }) => ({
            types: old.map((rule) => (rule.word === word ? { word, meaning: chosen } : rule)),
          })),
      ),
    );

  return html(
    "div",
    { class: "table-part" },
    sheet && html("h4", {}, `Sheet ${sheet}`),
    html(
      "div",
      { class: "fields" },
      field(
        "This table is",
        select(keyed("kind"), kinds, kind, setKind),
        files && `A change holds for ${files.join(", ")}.`,
      ),
      own.includes("date") &&
        field(
          "Its dates",
          select(
            keyed("dates"),
            [
              ["", "as its cells tell"],
              ["mdy", "month first"],
              ["dmy", "day first"],
            ],
            table.dates ?? "",
            (dates) => mend(() => ({ dates })),
          ),
        ),
      own.includes("date") &&
        field(
          "Its decimal mark",
          select(
            keyed("decimal"),
            [
              ["", "as its cells tell"],
              [".", "a point: 1.5"],
              [",", "a comma: 1,5"],
            ],
            table.decimal ?? "",
            (decimal) => mend(() => ({ decimal })),
          ),
        ),
      own.includes("unit") && !table.columns.unit && field("The unit of every row", unit),
    ),
    rows &&
      html(
        "ul",
        { class: "in-words", "aria-label": "Its first rows, as they are read" },
        ...rows.map((row) => html("li", {}, row)),
      ),
    questions && notice("warning", ...questions.map((question) => html("p", {}, question))),
    html(
      "table",
      { class: "listing columns" },
      ...listRows(["Column", "First cells", ...(own.length > 0 ? ["Read as"] : [])], cells.map(columnCells)),
    ),
    types.length > 0 && html("div", { class: "fields" }, ...types.map(typeField)),
  );
}

/**
 * A role moves to its new column, but for a date, which may be a day and its time.
 * @param {Table["columns"]} columns
 * @param {string} heading
 * @param {string} old
 * @param {string} role
 */
function withRole(columns, heading, old, role) {
  const others = (columns[role] ?? []).filter((other) => other !== heading);
  return {
    ...columns,
    ...(old && { [old]: (columns[old] ?? []).filter((other) => other !== heading) }),
    ...(role && { [role]: role === "date" && others.length === 1 ? [...others, heading] : [heading] }),
  };
}
