import { Refusal } from "./api.js";
import { find, make } from "./dom.js";

/** @typedef {HTMLInputElement | HTMLSelectElement} Field */

export const form = find("#inputs", HTMLFormElement);

/** @param {string} selector */
export const fields = (selector) => /** @type {Field[]} */ ([...document.querySelectorAll(`${selector} :is(input, select)[name]`)]);

/** @param {string} name */
export const field = (name) => /** @type {Field} */ (find(`main [name="${name}"]`, HTMLElement));

/** @param {string} name */
export const text = (name) => field(name).value;

/** @param {string} name */
export const amount = (name) => Number(text(name));

/** A percentage as a fraction, without the stray digits of a division. @param {string} name */
export const fraction = (name) => Number((amount(name) / 100).toPrecision(15));

/** Shows the fields that the choices so far call for. */
export function reveal() {
  for (const element of /** @type {NodeListOf<HTMLElement>} */ (form.querySelectorAll("[data-when], [data-unless]"))) {
    const [name, value] = (element.dataset.when ?? element.dataset.unless ?? "").split("=");
    element.hidden = (text(name) === value) !== "when" in element.dataset;
  }
}

export function clearFaults() {
  for (const fault of form.querySelectorAll(".fault")) fault.remove();
  for (const each of fields("#inputs")) {
    each.removeAttribute("aria-invalid");
    each.removeAttribute("aria-describedby");
  }
}

/** Refuses what the service could not see to be wrong: a blank, a non-number, or a percentage out of range. */
export function checkFields() {
  clearFaults();
  const wrong = visibleFields().filter((each) => !each.validity.valid);
  for (const each of wrong) mark(each, complaint(each));
  if (wrong.length > 0) throw new Refusal(CORRECT);
}

/** Puts each of a failure's faults beside its field, and returns what is left to say. @param {unknown} failure */
export function explain(failure) {
  if (!(failure instanceof Refusal)) throw failure;
  if (failure.violations.length === 0) return failure.message;
  const left = failure.violations.map(({ field: path, description }) => {
    const owner = visibleFields().find((each) => each.dataset.path?.split(" ").some((end) => `.${path}`.endsWith(`.${end}`)));
    if (!owner) return path ? `${path}: ${description}` : description;
    mark(owner, description);
    return CORRECT;
  });
  return [...new Set(left)].join("\n");
}

const CORRECT = "Correct the marked fields.";

const visibleFields = () => fields("#inputs").filter((each) => !each.closest("[hidden]"));

/** @param {Field} input */
function complaint(input) {
  if (input instanceof HTMLSelectElement) return "listed" in input.dataset ? "Choose one, or upload a file." : "Choose one.";
  if (input.type === "date") return "Enter a whole date.";
  if (input.max) return `Enter a percentage from ${input.min} to ${input.max}.`;
  return input.min ? `Enter a whole number, at least ${input.min}.` : "Enter a number.";
}

/** @param {Field} input @param {string} description */
function mark(input, description) {
  if (input.hasAttribute("aria-invalid")) return;
  const fault = Object.assign(make("p", "fault", description), { id: `${input.name}-fault`, role: "alert" });
  input.closest("label")?.after(fault);
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", fault.id);
}
