import { act, report } from "./action.js";
import { Calls } from "./api.js";
import { basisRequest } from "./basis.js";
import { bookChoices, columnsRead, offerChoices } from "./book-choices.js";
import { button, make, notes, part, table, terms } from "./dom.js";
import { download, follow, isLive } from "./follow.js";
import { checkFields } from "./form.js";
import { money, number, words } from "./format.js";
import { titleOf, typedName } from "./job-names.js";
import { acceptFiles } from "./upload.js";
import { valuationOutcome } from "./valuation-totals.js";

/** The list as last drawn, which is left alone while it holds, so that the keyboard keeps its place. */
let listed = "";
let nextLook = 0;

/** @param {unknown} failure */
const tell = (failure) => report("jobs", failure);

/** @param {Job} job */
const stateOf = (job) => words(job.state.replace("JOB_STATE_", ""));

export function startJobs() {
  acceptFiles(part("#book-upload"), async (file) => {
    await priceBook(file);
    return [];
  });
}

/** Submits a book with the choices as they now stand, and offers to do so again. @param {import("./upload.js").Upload} upload */
async function priceBook(upload) {
  checkFields();
  const calls = new Calls();
  const file = { ...upload, select: { ...bookChoices(), ...upload.select } };
  const bulk = { basis: basisRequest(), file };
  const job = await calls.json("POST", "jobs", { name: typedName("#book-job-name", upload), bulk }).catch(offerChoices);
  openJob(/** @type {Job} */ (job), calls);
  part("#book-again").replaceChildren(button(`Price ${upload.fileName} again`, () => priceBook(upload).catch(tell)));
}

/** Lists the latest jobs, and keeps the list fresh while it is in view. */
export async function showJobs() {
  clearTimeout(nextLook);
  if (part("#jobs").hidden) return;
  try {
    /** @type {{ jobs: Job[] }} */
    const { jobs } = await new Calls(false).json("GET", "jobs?pageSize=20");
    const now = jobs.map((job) => job.id + job.state).join();
    if (now !== listed || jobs.length === 0) {
      const list = jobs.length > 0 ? [table(["Name", "Submitted", "State", "Rows"], jobs.map(jobRow))] : notes(["None yet."]);
      part("#job-list").replaceChildren(...list);
    }
    listed = now;
    clearTimeout(nextLook);
    nextLook = setTimeout(showJobs, jobs.some(isLive) ? 1000 : 5000);
  } catch (failure) {
    tell(failure);
  }
}

/** @param {Job} job */
function jobRow(job) {
  const open = button(titleOf(job), () => openJob(job));
  open.className = "link";
  const submitted = new Date(job.createTime).toLocaleString(undefined, {
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
  });
  return [open, submitted, stateOf(job), number(job.total)];
}

/** Watches a job, and then shows what came of it. @param {Job} first @param {Calls} [earlier] */
export function openJob(first, earlier, view = "jobs") {
  /** @param {unknown} failure */
  const tell = (failure) => report(view, failure);
  const progress = Object.assign(make("progress", ""), { ariaLabel: "Rows priced", max: Number(first.total) });
  const status = Object.assign(make("span", ""), { role: "status" });
  const cancel = button("Cancel", () => new Calls(false).send("POST", `jobs/${first.id}:cancel`).catch(tell));
  const remove = button("Delete", async () => {
    if (!confirm("Delete this job and its results?")) return;
    await new Calls(false).send("DELETE", `jobs/${first.id}`).then(() => panel.remove(), tell);
    showJobs();
  });
  const panel = Object.assign(make("div", "panel", make("h2", "", titleOf(first)), make("div", "row", progress, status, cancel, remove)), { tabIndex: -1 });
  part(view === "jobs" ? "#job" : "#valuation").replaceChildren(panel);
  panel.focus();
  showJobs();

  act(view, async (calls) => {
    if (earlier) calls.continueFrom(earlier);
    const job = await follow(calls, first, (seen) => {
      progress.value = Number(seen.done);
      status.textContent = `${stateOf(seen)}: ${number(seen.done)} of ${number(seen.total)} rows`;
      cancel.hidden = !isLive(seen);
      remove.hidden = isLive(seen);
    })
      .catch((failure) => {
        if (calls.stopped) panel.remove();
        throw failure;
      })
      .finally(showJobs);
    /** @type {BadRows} */
    const { bulk, valuation, rows } = await calls.json("GET", `jobs/${job.id}/bad-rows`);
    const downloads = [button(valuation ? "Download the rows" : "Download the result", () => download(job.id).catch(tell))];
    if (valuation) downloads.unshift(button("Download the report", () => download(job.id, "valuation.xlsx", "valuation.xlsx").catch(tell)));
    downloads[0].className = "primary";
    remove.before(...downloads);
    panel.append(...notes(job.warnings));
    if (bulk) panel.append(...(await bookOutcome(calls, job.id, rows)));
    if (valuation) panel.append(...(await valuationOutcome(calls, job, rows)));
  });
}

/** @param {Calls} calls @param {string} id @param {BadRows["rows"]} rows */
async function bookOutcome(calls, id, rows) {
  /** @type {{ book: BookTotals }} */
  const { book } = await calls.json("GET", `jobs/${id}/summary`);
  const totals = terms(
    [
      ["Priced", number(book.ok)],
      ["No price exists", number(book.notViable)],
      ["Refused", number(book.error)],
      ["Premiums", money(book.premium)],
      ["Income a year", money(book.income)],
    ],
    "figures",
  );
  if (rows.length === 0) return [totals, ...columnsRead(book.columns)];
  const isCut = rows.length < Number(book.notViable) + Number(book.error);
  return [
    totals,
    make("h2", "", isCut ? `The first ${rows.length} rows with no price` : "Rows with no price"),
    table(
      ["Contract", "Id", "Why"],
      rows.map((row) => [number(row.position), row.id, row.error || "Not viable: no premium pays for it on this basis."]),
    ),
    ...columnsRead(book.columns),
  ];
}
