import { act, report, stopAction } from "./action.js";
import { fill } from "./address.js";
import { button, find, make, notes, part } from "./dom.js";
import { download, runSweep } from "./follow.js";
import { amount, checkFields, field, fields, fraction, text } from "./form.js";
import { number } from "./format.js";
import { drawSweeps } from "./plots.js";
import { MEASURES, PARAMETERS, PRESETS } from "./presets.js";
import { PRODUCTS, quoteRequest } from "./requests.js";

const AXES = ["x", "y"];
const SMALL_SWEEP = 100_000;

/** @param {string} axis */
const parameterOf = (axis) => PARAMETERS.find((parameter) => parameter.id === text(axis));

/** @param {() => void} changed */
export function startExplore(changed) {
  field("product").append(
    ...PRODUCTS.map(({ id, name }) => new Option(name, id, id === "cash", id === "cash")),
    new Option("Life only and both refunds", "compare"),
  );
  field("measure").append(...Object.entries(MEASURES).map(([id, name]) => new Option(name, id)));
  for (const axis of AXES) {
    field(axis).append(...PARAMETERS.map(({ id, name }) => new Option(name, id)));
    field(axis).addEventListener("input", () => {
      const { from = 0, to = 0, count = 201 } = parameterOf(axis) ?? {};
      for (const [end, value] of Object.entries({ From: from, To: to, Count: count })) field(axis + end).value = `${value}`;
    });
  }
  field("y").value = "FORCE";

  for (const preset of PRESETS) {
    const run = () => {
      fill(new URLSearchParams(preset.values), fields("#inputs"));
      changed();
      showSweep().then(revealPlots);
    };
    part("#presets").append(button(preset.name, run));
  }
  part("#sweep-progress button").addEventListener("click", () => {
    stopAction();
    part("#plots").replaceChildren(...notes(["The sweep was cancelled."]));
  });
}

/** Labels the axes' fields, and dims a plot that no longer matches the form. */
export function sweepChanged() {
  for (const axis of AXES) {
    for (const unit of document.querySelectorAll(`[data-unit=${axis}]`)) unit.textContent = parameterOf(axis)?.percent ? ", %" : "";
  }
  part("#plots").ariaBusy = "true";
}

export const revealPlots = () => (document.querySelector("[aria-invalid]") ?? part("#plots")).scrollIntoView({ block: "nearest" });

/** Opening the view, as from someone's link, starts only a small sweep. */
export function openSweep() {
  if (amount("xCount") * (text("y") === "none" ? 1 : amount("yCount")) <= SMALL_SWEEP) showSweep();
}

export const showSweep = () =>
  act("explore", async (calls) => {
    part("#plots").replaceChildren();
    part("#plots").ariaBusy = "false";
    checkFields();
    const products = text("product") === "compare" ? PRODUCTS.slice(0, 3) : PRODUCTS.filter((product) => product.id === text("product"));
    const axes = AXES.filter((axis) => text(axis) !== "none").map(axisRequest);
    const requests = products.map((product) => ({ sweep: { quote: quoteRequest(product), axes, measures: [`MEASURE_${text("measure")}`] } }));

    const sweeps = [];
    try {
      for (const [i, request] of requests.entries()) {
        const swept = await runSweep(calls, request, (job) => showProgress(i * Number(job.total) + Number(job.done), requests.length * Number(job.total)));
        sweeps.push({ ...swept, name: products[i].name, color: i });
      }
    } finally {
      part("#sweep-progress").hidden = true;
    }

    const downloads = sweeps.map(({ job, name }) => button(`${name} as CSV`, () => download(job.id).catch((failure) => report("explore", failure))));
    part("#plots").replaceChildren(...drawSweeps(sweeps), ...notes(sweeps.flatMap(({ job }) => job.warnings)), make("div", "row", ...downloads));
  });

/** @param {string} axis */
function axisRequest(axis) {
  const read = parameterOf(axis)?.percent ? fraction : amount;
  return { parameter: `PARAMETER_${text(axis)}`, from: read(`${axis}From`), to: read(`${axis}To`), count: amount(`${axis}Count`) };
}

/** @param {number} done @param {number} total */
function showProgress(done, total) {
  part("#sweep-progress").hidden = false;
  Object.assign(find("#sweep-progress progress", HTMLProgressElement), { max: total, value: done });
  part("#sweep-progress span").textContent = `${number(done)} of ${number(total)} cells`;
}
