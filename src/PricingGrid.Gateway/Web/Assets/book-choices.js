import { Refusal } from "./api.js";
import { find, make, part, terms } from "./dom.js";

const choices = () => find("#book-choices", HTMLDetailsElement);

/** @param {string} name */
const typed = (name) => /** @type {HTMLInputElement} */ (part(`#book-${name}`)).value.trim();

/** @param {string} name */
const lines = (name) =>
  typed(name)
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line);

/**
 * The lines of a box, each written as a=b. A field's name has no equals sign, but a heading or a value may.
 * @param {"map" | "set"} name
 */
function pairs(name) {
  /** @type {Map<string, string>} */
  const found = new Map();
  for (const line of lines(name)) {
    const sign = name === "map" ? line.lastIndexOf("=") : line.indexOf("=");
    const key = line.slice(0, sign).trim();
    if (sign <= 0) throw new Refusal(`"${line}" must be written as ${name === "map" ? "heading=field" : "field=value"}.`);
    if (found.has(key)) throw new Refusal(`"${key}" is given twice.`);
    found.set(key, line.slice(sign + 1).trim());
  }
  return Object.fromEntries(found);
}

/** The choices serve both views that take a book. @param {string} view */
export function placeChoices(view) {
  part(view === "value" ? "#census-upload" : "#book-upload").after(choices());
  part("#book-again").hidden = view === "value";
}

/** What the user has said about how to read the book, as an upload's `select`. */
export const bookChoices = () => ({
  map: pairs("map"),
  set: pairs("set"),
  ignore: lines("ignore"),
  sheet: typed("sheet"),
  dateOrder: typed("date-order"),
  decimalMark: typed("decimal-mark"),
});

/**
 * Opens the choices if they would settle a refusal, which then names them as their labels do.
 * @param {unknown} failure
 * @returns {never}
 */
export function offerChoices(failure) {
  if (!(failure instanceof Refusal)) throw failure;
  const violations = failure.violations.map(({ field, description }) => ({
    field: field.replace(/^.*select\.(map|set|ignore)$/, "--$1"),
    description: description.replace(/ \(in the API: [^)]*\)/, ""),
  }));
  if (violations.some(({ field, description }) => /--(map|set|ignore)/.test(field + description))) choices().open = true;
  throw new Refusal(failure.message, violations);
}

/** Which column became which field. @param {BookColumn[]} columns */
export function columnsRead(columns) {
  if (columns.length === 0) return [];

  /** @type {[string, string][]} */
  const uses = columns.map((column) => [column.heading || "(no heading)", column.readAs || (column.field ? "replaced by the result" : "not used")]);
  return [make("h2", "", "How the columns were read"), terms(uses, "columns")];
}
