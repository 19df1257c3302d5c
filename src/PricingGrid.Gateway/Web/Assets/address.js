import { defaults, fields } from "./form.js";

// The address holds the view and the fields marked data-shared. People and their money are never among them.
// It is all in the fragment, which a browser does not send to any server.

// The first release started at 2% and left that rate out of its links. Such a link must keep its prices, so every address states its rate.
const FIRST_RELEASE = { views: ["quote", "explore", "jobs", "calculations"], rate: "2" };

const shared = () => fields("[data-shared]");

/** Sets the fields that are named, and returns the others of `among` to their defaults. @param {URLSearchParams} values */
export function fill(values, among = shared()) {
  for (const field of among) {
    const value = values.get(field.name) ?? defaults.get(field.name) ?? "";

    // A table, a curve or an example may be named before its list has come. One that is not there must fail, and not become another.
    if (field instanceof HTMLSelectElement && "listed" in field.dataset && ![...field.options].some((option) => option.value === value))
      field.add(new Option(value, value));
    field.value = value;
  }
}

/** Fills the form from the address, and returns its view. */
export function readAddress() {
  const values = new URLSearchParams(location.hash.slice(1));
  const view = values.get("view") ?? "";
  if (FIRST_RELEASE.views.includes(view) && !values.has("rate")) values.set("rate", FIRST_RELEASE.rate);
  fill(values);
  return view;
}

/** @param {string} view */
export function address(view) {
  const changed = shared().filter((field) => field.name === "rate" || field.value !== defaults.get(field.name));
  return `#${new URLSearchParams([["view", view], ...changed.map((field) => [field.name, field.value])])}`;
}
