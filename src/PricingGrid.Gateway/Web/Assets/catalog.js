import { Calls } from "./api.js";
import { button, find, make, notes, part } from "./dom.js";
import { choose, text } from "./form.js";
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
  kind: {
    values: ["aggregate", "select", "by_year", "by_birth_year", "improvement_scale", "death_rates", "survival_rates", "survivors", "central_rates", "forces"],
  },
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

const UPLOADS = [
  { route: "tables", box: "#table-upload", choices: TABLE_CHOICES },
  { route: "curves", box: "#curve-upload", choices: CURVE_CHOICES },
];

/** Lets the user upload tables, improvement scales and curves. */
export function startCatalog() {
  for (const { route, box, choices } of UPLOADS) {
    /** @param {import("./upload.js").Upload} upload */
    const store = async (upload) => {
      /** @type {Stored} */
      const stored = await new Calls().json("POST", route, upload);
      const lists = listsFor(route, stored);
      offer(stored, lists);
      const source = stored.source ? [stored.source.summary, stored.source.samples.join("; ")] : [];
      return [use(stored, lists), ...notes([...source, ...stored.warnings])];
    };
    acceptFiles(part(box), store, choices);
  }
}

/** Offers the tables, scales and curves that are stored. */
export async function loadCatalog() {
  for (const { route } of UPLOADS) {
    /** @type {Record<string, Stored[]>} */
    const answer = await new Calls(false).json("GET", route);
    for (const stored of answer[route]) offer(stored, listsFor(route, stored));
  }
}

/** The lists that take what is stored: the one for men or for everyone, and then any for women. @param {string} route @param {Stored} stored */
function listsFor(route, stored) {
  if (route === "curves") return ["curve"];
  return stored.kind === SCALE ? ["scale", "femaleScale"] : ["table", "femaleTable"];
}

/** Chooses what was read. Once there is another that it could replace or stand beside, only the user can say whose it is. @param {Stored} stored @param {string[]} lists */
function use(stored, [men, women]) {
  if (women && (text(men) || text(women) || text("femaleTable"))) return askWhose(stored, men, women);
  choose(men, stored.id);
  return make("p", "", `Read and chose ${stored.name}${women ? ", for men and women alike" : ""}.`);
}

/** Whoever is not named keeps what they have. @param {Stored} stored @param {string} men @param {string} women */
function askWhose(stored, men, women) {
  const question = Object.assign(make("div", "upload", make("p", "caution", `Read ${stored.name}, which is not in use yet. Whose is it?`)), { tabIndex: -1 });

  /** @param {string} whom @param {() => [forMen: string, forWomen: string]} values */
  const answer = (whom, values) =>
    button(`For ${whom}`, () => {
      const [forMen, forWomen] = values();
      choose(men, forMen);
      choose(women, forWomen);
      question.replaceChildren(make("p", "", `Chose ${stored.name} for ${whom}.`));
      question.focus();
    });

  const womensOwn = () => text(women) || text(men) || (stored.kind === SCALE ? "none" : "");
  const answers = [answer("men", () => [stored.id, womensOwn()]), answer("women", () => [text(men), stored.id]), answer("everyone", () => [stored.id, ""])];
  question.append(make("div", "row", ...answers));
  return question;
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
