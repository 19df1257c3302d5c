import { lineChart } from "./charts.js";
import { make, notes, table, terms } from "./dom.js";
import { number, words } from "./format.js";

/** @param {Json} value @returns {value is JsonObject} */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @param {Json} value @returns {value is JsonObject[]} */
const isTable = (value) => Array.isArray(value) && value.some(isObject);

/** A simulated figure with its standard error. @param {JsonObject} value */
const isEstimate = (value) => Object.keys(value).sort().join() === "standardError,value";

/** Any calculation's answer, by its shape alone: figures, a table for each list, and charts of its years. @param {JsonObject} answer */
export function drawAnswer({ warnings, ...answer }) {
  const entries = flatten(answer);
  /** @type {[string, string][]} */
  const figures = entries.filter(([, value]) => !isTable(value)).map(([name, value]) => [words(name), cell(value)]);
  const shown = figures.filter(([, value]) => value !== "");
  const said = notes(Array.isArray(warnings) ? warnings.map(String) : []);
  if (shown.some(([, value]) => value.includes("±"))) said.push(...notes(["± is one standard error."]));
  return [
    ...(shown.length + said.length > 0 ? [make("div", "panel", terms(shown, "figures"), ...said)] : []),
    ...entries.flatMap(([name, value]) =>
      isTable(value)
        ? list(
            name,
            value.map((row) => Object.fromEntries(flatten(row).flatMap(numbered))),
          )
        : [],
    ),
  ];
}

/** @param {JsonObject} object @returns {[string, Json][]} */
const flatten = (object, prefix = "") =>
  Object.entries(object).flatMap(([name, value]) => (isObject(value) && !isEstimate(value) ? flatten(value, `${prefix}${name}.`) : [[prefix + name, value]]));

/**
 * A list of numbers in a row, such as the chance of each state, gets a column for each.
 * @param {[string, Json]} entry
 * @returns {[string, Json][]}
 */
function numbered([name, value]) {
  if (!Array.isArray(value) || !value.every((each) => typeof each === "number")) return [[name, value]];
  return value.map((each, index) => [`${name} ${index + 1}`, each]);
}

/** @param {Json} value @returns {string} */
function cell(value) {
  if (Array.isArray(value)) return value.map(cell).join("; ");
  if (isObject(value) && isEstimate(value))
    return cell(value.value) + (value.standardError ? ` ± ${number(Number(Number(value.standardError).toPrecision(2)))}` : "");
  if (isObject(value))
    return flatten(value)
      .map(([name, each]) => `${words(name)} ${cell(each)}`)
      .join(", ");
  if (typeof value === "boolean") return value ? "Yes" : "No";
  return typeof value === "number" ? number(value) : (value ?? "");
}

/** @param {string} name @param {JsonObject[]} rows */
function list(name, rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const isYearly = name.split(".").at(-1) === "years";
  const body = rows.map((row, year) => [...(isYearly ? [`${year}`] : []), ...columns.map((column) => cell(row[column]))]);
  const figures = make("div", "panel", make("h2", "", words(name)), table([...(isYearly ? ["Year"] : []), ...columns.map(words)], body, "numbers"));
  if (isYearly) return [...yearCharts(rows, columns), figures];

  // A list by term, such as key rates, names its own years.
  if (rows.length < 2 || !rows.every((row) => typeof row.years === "number")) return [figures];
  return [
    ...yearCharts(
      rows,
      columns.filter((column) => column !== "years"),
      (row) => Number(row.years),
    ),
    figures,
  ];
}

/**
 * Columns of like size share a chart, so that a chance is not lost beside a sum of money.
 * @param {JsonObject[]} rows
 * @param {string[]} columns
 * @param {(row: JsonObject, index: number) => number} yearOf
 */
function yearCharts(rows, columns, yearOf = (_, index) => index) {
  const sized = columns
    .filter((column) => rows.some((row) => typeof row[column] === "number"))
    .map((column) => ({ column, size: Math.max(...rows.map((row) => Math.abs(Number(row[column] ?? 0)))) }))
    .filter(({ size }) => size > 0)
    .sort((a, b) => b.size - a.size);

  /** @type {(typeof sized)[]} */
  const groups = [];
  for (const each of sized) {
    const group = groups.at(-1);
    if (group && group.length < 6 && each.size > group[0].size / 8) group.push(each);
    else groups.push([each]);
  }
  return groups.map((group) => {
    /** @type {Line[]} */
    const lines = group.map(({ column }, color) => ({
      name: words(column),
      color,
      points: rows.map((row, i) => [yearOf(row, i), typeof row[column] === "number" ? row[column] : null]),
    }));
    return lineChart(lines.map((line) => line.name).join(" · "), { title: "Year" }, { title: "" }, lines);
  });
}
