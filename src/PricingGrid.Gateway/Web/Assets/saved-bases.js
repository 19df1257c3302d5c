import { Calls } from "./api.js";
import { basisRequest } from "./basis.js";
import { find, part } from "./dom.js";
import { checkFields, choose, explain } from "./form.js";

/** Lets the user save the form's basis under a name. */
export function startSavedBases() {
  part("#save-basis").addEventListener("submit", async (event) => {
    event.preventDefault();
    part("#save-problem").textContent = "";
    await save(find("#basis-name", HTMLInputElement).value.trim()).catch((failure) => {
      part("#save-problem").textContent = explain(failure).replace(/^name: /, "");
    });
  });
}

/** Adds the saved bases to the lists that take one, and returns their names. */
export async function offerSavedBases() {
  /** @type {{ bases: SavedBasis[] }} */
  const { bases } = await new Calls(false).json("GET", "bases");
  const names = bases.map((saved) => saved.name);
  for (const listName of ["savedBasis", "sheetPrevious"]) {
    const list = find(`[name=${listName}]`, HTMLSelectElement);
    const offered = new Set([...list.options].map((option) => option.value));
    list.append(...names.filter((name) => !offered.has(name)).map((name) => new Option(name, name)));
  }
  return names;
}

/** Whatever the user pressed is about to be hidden, so the keyboard moves to the list. @param {string} name */
export function chooseSavedBasis(name) {
  choose("savedBasis", name);
  part("[name=savedBasis]").focus({ preventScroll: true });
}

/** @param {string} name */
async function save(name) {
  checkFields("#basis-fields");
  const isTaken = (await offerSavedBases()).includes(name);
  if (isTaken && !confirm(`A basis is already saved as ${name}. Point the name at this one, for everyone who uses it?`)) return;
  await new Calls().send("POST", "bases", { name, basis: basisRequest() });
  await offerSavedBases();
  chooseSavedBasis(name);
}
