import { columnsRead } from "./book-choices.js";
import { lineChart } from "./charts.js";
import { make, notes, table, terms } from "./dom.js";
import { fixed, money, number, percent } from "./format.js";

// The report has the rest.
const MOST_LINES = 100;

// The chart ends where the cash flows fall below this share of the largest.
const INVISIBLE = 0.001;

/** @type {Record<string, number>} */
const PERIODS_A_YEAR = { FREQUENCY_MONTHLY: 12, FREQUENCY_QUARTERLY: 4, FREQUENCY_SEMIANNUAL: 2 };

/** @param {number | undefined} duration */
const years = (duration) => (duration === undefined ? "none" : fixed(duration, 2));

/** @param {number} change @param {(size: number) => string} show */
const signed = (change, show) => (change < 0 ? "−" : "+") + show(Math.abs(change));

/** @param {ValuationTotals} book @param {number} change */
const shareOf = (book, change) => (book.value === 0 ? "" : signed(change / book.value, percent));

/**
 * What a valuation that has succeeded comes to.
 * @param {import("./api.js").Calls} calls
 * @param {Job} job
 * @param {BadRows["rows"]} badRows
 */
export async function valuationOutcome(calls, job, badRows) {
  /** @type {{ valuation: Valuation }} */
  const { valuation } = await calls.json("GET", `jobs/${job.id}/summary`);
  /** @type {{ request: { valuation: ValuationAsked } }} */
  const { request } = await calls.json("GET", `jobs/${job.id}/submission`);
  const book = valuation.total;
  const errors = `${number(book.errors)} of ${number(book.errors + book.contracts)} rows could not be valued, and are in none of the totals.`;
  return [
    ...notes(valuation.warnings.filter((warning) => !job.warnings.includes(warning))),
    ...(book.errors > 0 ? [make("p", "problem", errors)] : []),
    terms(
      [
        ["Contracts valued", number(book.contracts)],
        ["Rows in error", number(book.errors)],
        ["Income a year", money(book.income)],
        ["Value", money(book.value)],
        ["Duration, years", years(book.duration)],
        ["Convexity", years(book.convexity)],
      ],
      "figures",
    ),
    ...cashFlowChart(book, PERIODS_A_YEAR[request.valuation.cashFlowFrequency] ?? 1),
    ...section(
      "Groups",
      ["Group", "Contracts", "Errors", "Income a year", "Value", "Duration"],
      valuation.groups.map((group) => [
        group.name || "(no group)",
        number(group.contracts),
        number(group.errors),
        money(group.income),
        money(group.value),
        years(group.duration),
      ]),
    ),
    ...section(
      "Scenarios",
      ["Scenario", "Value", "Change", "Change, %"],
      book.scenarios.map(({ name, value, change }) => [name, money(value), signed(change, money), shareOf(book, change)]),
    ),
    ...section("Longevity risk", ["Figure", "Value", "Change, %", "Standard error"], longevityRows(valuation, request.valuation)),
    ...section(
      badRows.length < book.errors ? `The first ${badRows.length} rows in error` : "Rows in error",
      ["Contract", "Id", "Why"],
      badRows.map((row) => [number(row.position), row.id, row.error]),
      "",
    ),
    ...columnsRead(valuation.columns),
  ];
}

/** @param {string} heading @param {string[]} headings @param {string[][]} rows */
function section(heading, headings, rows, className = "numbers") {
  if (rows.length === 0) return [];
  const rest = rows.length > MOST_LINES ? [`The report has the other ${number(rows.length - MOST_LINES)}.`] : [];
  return [make("h2", "", heading), table(headings, rows.slice(0, MOST_LINES), className), ...notes(rest)];
}

/** @param {Valuation} valuation @param {ValuationAsked} asked */
function longevityRows({ longevity, total }, asked) {
  if (!longevity) return [];

  /** @param {string} name @param {Estimate} estimate */
  const row = (name, { value, standardError }) => [name, money(value), shareOf(total, value - total.value), money(standardError)];
  const level = number(100 * (asked.longevity?.confidence ?? 0.995));
  return [row("Mean", longevity.mean), row(`Percentile at ${level}%`, longevity.percentile), row("Mean beyond that", longevity.tailMean)];
}

/** @param {ValuationTotals} book @param {number} periodsAYear */
function cashFlowChart({ cashFlows }, periodsAYear) {
  const totals = cashFlows.map((flow) => flow.income + flow.deathBenefit + flow.expenses);
  const largest = Math.max(...totals);
  const shown = cashFlows.slice(0, totals.map((total) => total > INVISIBLE * largest).lastIndexOf(true) + 1);

  /** @type {[string, keyof PeriodCashFlow][]} */
  const kinds = [
    ["Income", "income"],
    ["Death benefits", "deathBenefit"],
    ["Expenses", "expenses"],
  ];
  /** @type {Line[]} */
  const lines = kinds.map(([name, kind], color) => ({ name, color, points: shown.map((flow, period) => [(period + 1) / periodsAYear, flow[kind]]) }));
  const paid = lines.filter((line) => line.points.some(([, amount]) => amount !== 0));
  const caption = `Expected payments in each ${periodsAYear === 1 ? "year" : "period"}, not discounted`;
  return paid.length === 0 ? [] : [lineChart(caption, { title: "Years from the valuation date", min: 0 }, { title: "", min: 0 }, paid)];
}
