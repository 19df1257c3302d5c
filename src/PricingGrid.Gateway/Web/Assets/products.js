import { amount, isShown, text } from "./form.js";
import { count } from "./format.js";

/**
 * @typedef {object} Product
 * @property {string} id
 * @property {string} name
 * @property {string} shortName
 * @property {string} about
 * @property {number} color
 * @property {() => object} benefit The contract's fields for what is paid on death.
 * @property {number} [certainYears]
 */

/** @type {Product[]} */
const PRODUCTS = [
  { id: "life", name: "Life only", shortName: "Life", about: "Income for life, and nothing to heirs.", color: 0, benefit: () => ({}) },
  {
    id: "cash",
    name: "Cash refund",
    shortName: "Cash",
    about: "Heirs get the premium, less the income paid, as a lump sum.",
    color: 1,
    benefit: () => ({ cashRefund: {} }),
  },
  {
    id: "instalment",
    name: "Instalment refund",
    shortName: "Instalment",
    about: "Heirs get the income until it totals the premium.",
    color: 2,
    benefit: () => ({ instalmentRefund: {} }),
  },
  {
    id: "bequest",
    name: "Decreasing bequest",
    shortName: "Bequest",
    about: "Heirs get the premium, falling to nothing over the bequest’s years.",
    color: 3,
    benefit: () => ({ decreasingBequest: { years: amount("bequest") } }),
  },
];

const [LIFE, CASH_REFUND, INSTALMENT_REFUND] = PRODUCTS;

/** For a list beside the field of years certain, where "Life only" could be untrue. */
export const productOptions = () => PRODUCTS.map((product) => new Option(product === LIFE ? "Life, with no refund" : product.name, product.id));

/** The products side by side. A certain period is a product of its own, as it is on the command line. */
export function quotedProducts() {
  const certain = amount("certain") === 0 ? [] : [withCertainPeriod(LIFE)];
  return [LIFE, ...certain, ...PRODUCTS.slice(1)];
}

/** The three products that Milevsky and Salisbury compare. */
export const comparedProducts = () => [withCertainPeriod(LIFE), CASH_REFUND, INSTALMENT_REFUND];

/** The product that a list names, with the form's certain period. A refund cannot have one, so the form hides that field. @param {string} list */
export function chosenProduct(list) {
  const product = productWithId(text(list));
  return isShown("certain") ? withCertainPeriod(product) : product;
}

/** The product as a line of the terms. @param {Product} product @returns {Fact} */
export function productFact({ id, name, about }) {
  const bequest = id === "bequest" ? ` The bequest runs for ${count(amount("bequest"), "year")}.` : "";
  return { label: "Product", text: `${name}. ${about}${bequest}` };
}

/** What a product is called once it has a certain period. @param {Product} product @param {string} period */
export function nameWithPeriod({ id }, period) {
  const plainName = id === "life" ? "Life" : productWithId(id).name;
  return `${plainName}, ${period}`;
}

/** @param {string} id */
const productWithId = (id) => PRODUCTS.find((product) => product.id === id) ?? LIFE;

/** @param {Product} product @returns {Product} */
function withCertainPeriod(product) {
  const certainYears = amount("certain");
  if (certainYears === 0) return product;

  const years = count(certainYears, "year");
  const name = nameWithPeriod(product, `${years} certain`);
  const promise = `Once the income has started, heirs get what is left of its first ${years}.`;
  if (product === LIFE) return { ...product, name, shortName: "Certain", about: promise, color: 4, certainYears };
  return { ...product, name, about: `${product.about} ${promise}`, certainYears };
}
