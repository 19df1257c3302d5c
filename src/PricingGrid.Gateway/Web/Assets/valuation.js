import { report } from "./action.js";
import { Calls, Refusal } from "./api.js";
import { basisRequest } from "./basis.js";
import { bookChoices, offerChoices } from "./book-choices.js";
import { button, find, part } from "./dom.js";
import { checkFields, text } from "./form.js";
import { typedName } from "./job-names.js";
import { openJob } from "./jobs.js";
import { acceptFiles } from "./upload.js";

// The same as those of `pricinggrid value --stress`.
const STRESSES = [
  { name: "rates up 1%", rateShift: 0.01 },
  { name: "rates down 1%", rateShift: -0.01 },
  { name: "mortality 80%", mortalityMultiplier: 0.8 },
  { name: "mortality 115%", mortalityMultiplier: 1.15 },
];

export function startValuation() {
  acceptFiles(part("#census-upload"), async (file) => {
    await valueCensus(file);
    return [];
  });
}

/** Submits a census with the form as it now stands, and offers to do so again. @param {import("./upload.js").Upload} upload */
async function valueCensus(upload) {
  // A refusal must not stand beside the totals of an earlier valuation.
  part("#valuation").replaceChildren();
  checkFields();
  const select = { ...bookChoices(), ...upload.select };
  if (text("groupBy").trim()) select.map = { ...select.map, [text("groupBy").trim()]: "group" };
  const valuation = {
    basis: basisRequest(),
    scenarios: [...furtherScenarios(), ...(text("stress") === "yes" ? STRESSES : [])],
    longevity: longevity(),
    file: { ...upload, select },
  };

  const calls = new Calls();
  const job = await calls.json("POST", "jobs", { name: typedName("#census-job-name", upload), valuation }).catch(offerChoices);
  openJob(/** @type {Job} */ (job), calls, "value");
  const again = () => valueCensus(upload).catch((failure) => report("value", failure));
  part("#census-again").replaceChildren(button(`Value ${upload.fileName} again`, again));
}

/** @param {string} selector @param {string} name @returns {Json} */
function typedJson(selector, name) {
  const typed = find(selector, HTMLTextAreaElement).value.trim();
  try {
    return typed === "" ? undefined : JSON.parse(typed);
  } catch {
    throw new Refusal(`The box of ${name} does not hold valid JSON.`);
  }
}

function furtherScenarios() {
  const scenarios = typedJson("#value-scenarios", "further scenarios") ?? [];
  if (Array.isArray(scenarios)) return scenarios;
  throw new Refusal("Further scenarios must be a list, in square brackets.");
}

/** The box may hold a valuation's `longevity`, or the whole answer of a fit. */
function longevity() {
  const typed = /** @type {JsonObject | undefined} */ (typedJson("#value-longevity", "longevity risk"));
  return typed?.indexes ? { leeCarter: typed.leeCarter, cbd: typed.cbd } : typed;
}
