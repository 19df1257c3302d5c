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

/** What a list shows for the option that is chosen. @param {string} name */
export const chosenLabel = (name) => find(`main [name="${name}"]`, HTMLSelectElement).selectedOptions[0]?.text ?? "";

/** Sets a field as if the user had. @param {string} name @param {string} value */
export function choose(name, value) {
  field(name).value = value;
  field(name).dispatchEvent(new Event("input", { bubbles: true }));
}

/** @param {string} name */
export const isShown = (name) => !field(name).closest("[hidden]");

/** The value with which each field starts. @type {Map<string, string>} */
export const defaults = new Map();

export function rememberDefaults() {
  for (const each of fields("main")) defaults.set(each.name, each.value);
}

/** @param {string} name */
export const isDefault = (name) => text(name) === defaults.get(name);

/**
 * Shows what the view and the choices so far call for. `data-views` lists an element's views. `data-when` and `data-unless`
 * hold a condition on the fields or the view, as `lives=2`, in which `&` means "and" and a space means "or".
 * @param {string} view
 */
export function reveal(view) {
  /** @param {string} condition */
  const holds = (condition) =>
    condition.split(" ").some((all) => [...new URLSearchParams(all)].every(([name, value]) => (name === "view" ? view : text(name)) === value));

  for (const element of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-views], [data-when], [data-unless]"))) {
    const { views = view, when, unless } = element.dataset;
    const isCalledFor = (when === undefined || holds(when)) && (unless === undefined || !holds(unless));
    element.hidden = !(views.split(" ").includes(view) && isCalledFor);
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
export function checkFields(within = "#inputs") {
  clearFaults();
  const wrong = visibleFields(within).filter((each) => !each.validity.valid);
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

const visibleFields = (within = "#inputs") => fields(within).filter((each) => !each.closest("[hidden]"));

/** @param {Field} input */
function complaint(input) {
  if (input instanceof HTMLSelectElement) return "listed" in input.dataset ? "Choose one, or upload a file." : "Choose one.";
  if (input.type === "date") return "Enter a whole date.";
  if (input.max) return `Enter a ${input.step === "any" ? "percentage" : "whole number"} from ${input.min} to ${input.max}.`;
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
