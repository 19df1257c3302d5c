/**
 * The one element that a selector names.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 */
export function find(selector, type, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${selector}.`);
  return found;
}

/** @param {string} selector */
export const part = (selector) => find(selector, HTMLElement);

/**
 * A new element. Strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/** @param {string} label @param {() => unknown} action */
export const button = (label, action) => Object.assign(make("button", "", label), { type: "button", onclick: action });

/** @param {string[]} texts */
export const notes = (texts) => [...new Set(texts)].map((text) => make("p", "quiet", text));

/** @param {[term: string, value: string, detail?: string][]} entries */
export function terms(entries, className = "") {
  const rows = entries.map(([term, value, detail]) => make("div", "", make("dt", "", term), make("dd", "", value), detail ? make("dd", "detail", detail) : ""));
  return make("dl", className, ...rows);
}

/** A table that scrolls within its panel. @param {string[]} headings @param {(Node | string)[][]} rows */
export function table(headings, rows, className = "") {
  const head = make("thead", "", make("tr", "", ...headings.map((heading) => make("th", "", heading))));
  const body = make("tbody", "", ...rows.map((row) => make("tr", "", ...row.map((cell) => make("td", "", cell)))));
  return Object.assign(make("div", "scroll", make("table", className, head, body)), { tabIndex: 0 });
}
