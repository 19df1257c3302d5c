import { Calls, Refusal } from "./api.js";
import { find, part } from "./dom.js";
import { field } from "./form.js";
import { acceptFiles } from "./upload.js";

const SCALE = "TABLE_KIND_IMPROVEMENT_SCALE";
const KINDS = [
  { route: "tables", box: "#table-upload", lists: ["table", "femaleTable"] },
  { route: "curves", box: "#curve-upload", lists: ["curve"] },
];

/** Lets the user upload tables and curves. @param {() => void} changed */
export function startCatalog(changed) {
  for (const { route, box, lists } of KINDS) {
    acceptFiles(part(box), async (upload) => {
      /** @type {Stored} */
      const stored = await new Calls().json("POST", route, upload);
      if (stored.kind === SCALE) throw new Refusal("It is an improvement scale, and a table of death rates is needed.");
      offer(stored, lists);
      field(lists[0]).value = stored.id;
      changed();
      return [`Read and chose ${stored.name}.`, ...stored.warnings];
    });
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
