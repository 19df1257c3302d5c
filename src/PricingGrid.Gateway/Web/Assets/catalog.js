import { Calls, Refusal } from "./api.js";
import { find, part } from "./dom.js";
import { field } from "./form.js";
import { acceptFiles } from "./upload.js";

const SCALE = "TABLE_KIND_IMPROVEMENT_SCALE";

/** The fields of `select` that any file of figures takes. @type {import("./upload.js").Choices} */
const LAYOUT_CHOICES = {
  sheet: { example: "Its name" },
  range: { example: "A4:E125" },
  keyColumn: { example: "A header or a letter" },
  column: { example: "A header or a letter" },
  where: { example: "Name=Value" },
  part: { example: "1" },
  unit: { values: ["fraction", "percent", "per_mille", "basis_points", "per_hundred_thousand"] },
  decimalMark: { values: ["point", "comma"] },
};

/** @type {import("./upload.js").Choices} */
const TABLE_CHOICES = {
  ...LAYOUT_CHOICES,
  sex: { values: ["male", "female"] },
  year: { example: "2020" },
  birthYear: { example: "1960" },
  kind: { values: ["aggregate", "by_year", "by_birth_year", "death_rates", "survival_rates", "survivors", "central_rates", "forces"] },
  rowAge: { values: ["issue", "attained"] },
};

/** @type {import("./upload.js").Choices} */
const CURVE_CHOICES = {
  ...LAYOUT_CHOICES,
  date: { example: "2021-07-09", values: ["latest"] },
  dateOrder: { values: ["day_first", "month_first"] },
  termUnit: { values: ["years", "months", "weeks", "days"] },
  kind: { values: ["zero_effective", "zero_force", "par_semiannual", "par_annual", "discount_factor", "forward_effective"] },
};

const KINDS = [
  { route: "tables", box: "#table-upload", lists: ["table", "femaleTable"], choices: TABLE_CHOICES },
  { route: "curves", box: "#curve-upload", lists: ["curve"], choices: CURVE_CHOICES },
];

/** Lets the user upload tables and curves. @param {() => void} changed */
export function startCatalog(changed) {
  for (const { route, box, lists, choices } of KINDS) {
    /** @param {import("./upload.js").Upload} upload */
    const store = async (upload) => {
      /** @type {Stored} */
      const stored = await new Calls().json("POST", route, upload);
      if (stored.kind === SCALE) throw new Refusal("It is an improvement scale, and a table of death rates is needed.");
      offer(stored, lists);
      field(lists[0]).value = stored.id;
      changed();
      const shown = stored.source ? [stored.source.summary, stored.source.samples.join("; ")] : [];
      return [`Read and chose ${stored.name}.`, ...shown, ...stored.warnings];
    };
    acceptFiles(part(box), store, choices);
  }
}

/** Offers the tables and curves that are stored. */
export async function loadCatalog() {
  for (const { route, lists } of KINDS) {
    /** @type {Record<string, Stored[]>} */
    const answer = await new Calls(false).json("GET", route);
    for (const stored of answer[route].filter((each) => each.kind !== SCALE)) offer(stored, lists);
  }
}

/** @param {Stored} stored @param {string[]} lists */
function offer(stored, lists) {
  for (const name of lists) {
    const list = find(`[name=${name}]`, HTMLSelectElement);
    const option = [...list.options].find((each) => each.value === stored.id) ?? list.appendChild(new Option("", stored.id));

    // Several tables of one file can bear the same name.
    const isTaken = [...list.options].some((other) => other !== option && other.text === stored.name);
    option.text = isTaken ? `${stored.name} (${stored.id.slice(0, 8)})` : stored.name;
  }
}
