import { act, report, stopAction } from "./action.js";
import { fill } from "./address.js";
import { chooseBasis, isFlat } from "./basis.js";
import { button, find, make, notes, part } from "./dom.js";
import { download, runSweep } from "./follow.js";
import { amount, checkFields, choose, chosenLabel, field, fields, fraction, text } from "./form.js";
import { number } from "./format.js";
import { drawSweeps } from "./plots.js";
import { MEASURES, PARAMETERS, PRESETS } from "./presets.js";
import { chosenProduct, comparedProducts, nameWithPeriod, productOptions } from "./products.js";
import { quoteRequest } from "./requests.js";

const AXES = ["x", "y"];
const SMALL_SWEEP = 100_000;

/** @param {string} axis */
const parameterOf = (axis) => PARAMETERS.find((parameter) => parameter.id === text(axis));

/** @param {() => void} changed */
export function startExplore(changed) {
  field("product").append(...productOptions(), new Option("Life and both refunds", "compare"));
  field("product").value = "cash";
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
    checkFields();
    const basis = await chooseBasis(calls);
    const adjustments = fitToInterest(isFlat(basis.whole));
    part("#plots").ariaBusy = "false";

    const products = text("product") === "compare" ? comparedProducts() : [chosenProduct("product")];
    const requests = products.map((product) => jobRequest(product, basis.request));
    const names = products.map(sweptName);

    const sweeps = [];
    try {
      for (const [i, request] of requests.entries()) {
        const swept = await runSweep(calls, request, (job) => showProgress(i * Number(job.total) + Number(job.done), requests.length * Number(job.total)));
        sweeps.push({ ...swept, name: names[i], color: products[i].color });
      }
    } finally {
      part("#sweep-progress").hidden = true;
    }

    const downloads = sweeps.map(({ job, name }) => button(`${name} as CSV`, () => download(job.id).catch((failure) => report("explore", failure))));
    const warnings = sweeps.flatMap(({ job }) => job.warnings);
    part("#plots").replaceChildren(...drawSweeps(sweeps), ...notes([...adjustments, ...warnings]), make("div", "row", ...downloads));
  });

const sweptAxes = () => AXES.filter((axis) => text(axis) !== "none");

/** @param {import("./products.js").Product} product @param {Basis} basis */
function jobRequest(product, basis) {
  const across = sweptAxes().map(chosenLabel).join(" and ");
  return {
    name: `${chosenLabel("measure")} by ${across.toLowerCase()}: ${sweptName(product)}`,
    sweep: { quote: quoteRequest(product, basis), axes: sweptAxes().map(axisRequest), measures: [`MEASURE_${text("measure")}`] },
  };
}

/** An axis of years certain gives the product a certain period, whatever the form has. @param {import("./products.js").Product} product */
const sweptName = (product) => (AXES.some((axis) => text(axis) === "CERTAIN_YEARS") ? nameWithPeriod(product, "with a certain period") : product.name);

/**
 * A curve has no one rate to sweep, and a flat rate has no lowest shift. Each such choice becomes its counterpart.
 * @param {boolean} isFlatRate
 * @returns {string[]} What to tell the user.
 */
function fitToInterest(isFlatRate) {
  /** @type {Record<string, string>} */
  const counterparts = isFlatRate ? { MIN_SHIFT: "MIN_FORCE" } : { FORCE: "RATE_SHIFT", EFFECTIVE_RATE: "RATE_SHIFT", MIN_FORCE: "MIN_SHIFT" };
  const told = [];
  for (const name of [...AXES, "measure"].filter((each) => text(each) in counterparts)) {
    const asked = chosenLabel(name);
    choose(name, counterparts[text(name)]);
    told.push(`The interest is ${isFlatRate ? "a flat rate" : "a curve"}, so “${chosenLabel(name)}” takes the place of “${asked}”.`);
  }
  return told;
}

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
