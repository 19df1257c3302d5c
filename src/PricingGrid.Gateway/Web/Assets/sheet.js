import { act, report, stopAction } from "./action.js";
import { Refusal } from "./api.js";
import { basisRequest } from "./basis.js";
import { button, make, notes, part, table } from "./dom.js";
import { download, follow } from "./follow.js";
import { amount, checkFields, text } from "./form.js";
import { money, number } from "./format.js";

/** Takes away a sheet that no longer matches the form. */
export function clearSheet() {
  stopAction();
  part("#sheet-tables").replaceChildren(...notes(["Choose a basis, and make the sheet of monthly payments by age, sex and product."]));
}

export function makeSheet() {
  return act("sheet", async (calls) => {
    checkFields();
    const progress = Object.assign(make("progress", ""), { ariaLabel: "Cells priced" });
    const name = text("savedBasis") ? `Rate sheet on ${text("savedBasis")}` : "Rate sheet";
    /** @type {Job} */
    const submitted = await calls.json("POST", "jobs", { name, rateSheet: sheetRequest() }).catch(withoutPositions);
    part("#sheet-tables").replaceChildren(progress);
    const job = await follow(calls, submitted, (seen) => Object.assign(progress, { max: Number(seen.total), value: Number(seen.done) }));

    /** @type {{ rateSheet: RateSheet }} */
    const { rateSheet } = await calls.json("GET", `jobs/${job.id}/summary`);
    part("#sheet-tables").replaceChildren(headingPanel(rateSheet, job), ...rateSheet.tables.map((each) => tablePanel(each, rateSheet.products)));
  });
}

function sheetRequest() {
  return {
    basis: basisRequest(),
    previousBasis: text("sheetPrevious") ? { id: text("sheetPrevious") } : undefined,
    premium: amount("sheetPremium"),
    ages: years("sheetAges", "rateSheet.ages"),
    products: list("sheetProducts"),
    deferralYears: years("sheetDeferrals", "rateSheet.deferralYears"),
  };
}

/** @param {string} name */
const list = (name) =>
  text(name)
    .split(",")
    .map((item) => item.trim())
    .filter((item) => item !== "");

/** @param {string} name @param {string} path The field of the request that it fills. */
function years(name, path) {
  const values = list(name).map(Number);
  if (values.every(Number.isFinite)) return values;
  throw new Refusal("", [{ field: path, description: "Enter numbers with commas between them." }]);
}

/** One field holds a whole list, so a fault of `ages[2]` belongs to `ages`. @param {unknown} failure @returns {never} */
function withoutPositions(failure) {
  if (failure instanceof Refusal) for (const fault of failure.violations) fault.field = fault.field.replace(/\[\d+\]$/, "");
  throw failure;
}

/** @param {RateSheet} sheet @param {Job} job */
function headingPanel(sheet, job) {
  /** @param {string} file @param {string} saveAs */
  const save = (file, saveAs) => () => download(job.id, file, saveAs).catch((failure) => report("sheet", failure));
  const workbook = Object.assign(button("Download the workbook", save("rate-sheet.xlsx", "rate-sheet.xlsx")), { className: "primary" });
  const csv = button("Download CSV", save("results.csv", "rate-sheet.csv"));
  return make("div", "panel", make("h2", "", sheet.title), ...notes([...sheet.notes, ...job.warnings]), make("div", "row", workbook, csv));
}

/** @param {RateSheetTable} sheetTable @param {string[]} products */
function tablePanel({ heading, rows }, products) {
  const cells = rows.map((row) => [number(row.age), ...row.cells.map(figure)]);
  return make("div", "panel", make("h2", "", heading), table(["Age", ...products], cells, "numbers"));
}

/** @param {RateSheetCell} cell */
function figure({ status, payment, change }) {
  if (payment === undefined) return make("span", "quiet", status.replace("_", " "));
  if (change === undefined) return money(payment);
  const size = money(Math.abs(change));
  const sign = change > 0 ? "+" : "−";
  return make("span", "", `${money(payment)} `, make("small", "", size === "0.00" ? size : sign + size));
}
