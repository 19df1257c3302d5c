import { Refusal } from "./api.js";
import { lineChart } from "./charts.js";
import { make, notes, table, terms } from "./dom.js";
import { amount, explain } from "./form.js";
import { count, fixed, money, percent } from "./format.js";
import { card, heading, headline, payment, showLive, statement } from "./live.js";
import { quotedProducts } from "./products.js";
import { deferralYears, isCouple, quoteRequest } from "./requests.js";
import { frequency, paidBy, totalOf } from "./schedule.js";

/** @typedef {import("./products.js").Product} Product */
/** @typedef {{ product: Product, quote: Quote, edge: Viability, duration?: number, years: ProjectionYear[] }} Priced */
/** @typedef {{ product: Product, refusal: Refusal }} Refused */

const PRINTED_YEARS = [1, 5, 10, 15, 20, 25];

/** Prices every product on the form as it stands. */
export const showQuote = () =>
  showLive("quote", async (calls, basis) => {
    const outcomes = await Promise.all(quotedProducts().map((product) => price(calls, product, basis.request)));
    const priced = outcomes.filter((outcome) => "quote" in outcome);
    if (priced.length === 0) throw /** @type {Refused} */ (outcomes[0]).refusal;

    const cards = outcomes.map((outcome) => productCard(outcome, basis.whole));
    const bequest = { label: "Bequest", text: `the decreasing bequest runs for ${count(amount("bequest"), "year")}` };
    return {
      content: [
        ...heading(`What ${money(amount("premium"))} buys`),
        make("div", "cards", ...cards),
        ...notes(priced.flatMap(({ quote }) => quote.warnings)),
        ...heirs(priced.filter(({ quote }) => quote.viable)),
        statement([bequest], basis.facts),
      ],
      glance: priced.map(({ product, quote }) => [product.shortName, quote.income === undefined ? "No price" : payment(quote.income)]),
    };
  });

/** @param {import("./api.js").Calls} calls @param {Product} product @param {Basis} basis @returns {Promise<Priced | Refused>} */
async function price(calls, product, basis) {
  const request = quoteRequest(product, basis);
  try {
    /** @type {Quote} */
    const quote = await calls.json("POST", "quote", request);
    const routes = quote.viable ? ["viability", "sensitivities", "projection"] : ["viability"];
    const answers = await Promise.all(routes.map((route) => calls.json("POST", route, request)));
    const [edge, sensitivities, projection] = /** @type {[Viability, { duration?: number }?, Projection?]} */ (answers);
    return { product, quote, edge, duration: sensitivities?.duration, years: projection?.years ?? [] };
  } catch (failure) {
    if (failure instanceof Refusal) return { product, refusal: failure };
    throw failure;
  }
}

/** @param {Priced | Refused} outcome @param {Basis} basis */
function productCard(outcome, basis) {
  const { name, color, about } = outcome.product;
  return card(name, color, about, ...("refusal" in outcome ? refused(outcome) : [...figures(outcome), limits(outcome, basis)]));
}

/** A refund has no years of its own to correct: it does not go with the other terms, which is no fault of the form. @param {Refused} refused */
function refused({ product, refusal }) {
  if (product.certainYears !== undefined || product.id === "bequest") explain(refusal);
  return [headline("Not offered", refusal.violations.map((fault) => fault.description).join(" ") || refusal.message)];
}

/** @param {Priced} priced */
function figures({ quote: { income, price }, duration }) {
  if (income === undefined || price === undefined) {
    return [headline("No price", "On this basis the benefits and the loading cost more than the premium, however small the income.")];
  }
  return [
    headline(payment(income), frequency().period),
    terms([
      [amount("escalation") === 0 ? "Income a year" : "First year’s income", money(income)],
      ["Price of 1 a year", fixed(price, 4)],
      ["Duration", duration === undefined ? "none" : `${fixed(duration, 1)} years`],
    ]),
  ];
}

/** The edge of viability, and how far the inputs are from it. @param {Priced} priced @param {Basis} basis */
function limits({ quote, edge: { minForce, minShift, maxLoading, maxAge } }, { interest = {}, loading = 0 }) {
  /** @param {number} room @param {string} unit */
  const distance = (room, unit) => `${fixed(Math.abs(room), unit === "years" ? 1 : 2)} ${unit} ${room < 0 ? "past" : "away"}`;

  /** @type {[string, string, string][]} */
  const rows = [];
  if (minForce !== undefined) {
    const lowest = interest.effective === undefined ? minForce : Math.expm1(minForce);
    const rate = (interest.effective ?? interest.force ?? 0) + (interest.spread ?? 0);
    rows.push(["Lowest rate", percent(lowest), distance(100 * (rate - lowest), "points")]);
  }
  if (minShift !== undefined) rows.push(["Lowest shift", percent(minShift), distance(-100 * minShift, "points")]);
  if (maxLoading !== undefined) rows.push(["Top loading", percent(maxLoading), distance(100 * (maxLoading - loading), "points")]);
  if (maxAge !== undefined) rows.push(["Oldest age", fixed(maxAge, 1), distance(maxAge - amount("age"), "years")]);

  const title = make("h4", "", quote.viable ? "Edge of viability" : "A price would need one of");
  const none = quote.viable ? "None in range of rate, loading or age." : "No change of rate, loading or age alone gives a price.";
  return make("div", "limits screen-only", title, ...(rows.length > 0 ? [terms(rows)] : notes([none])));
}

/**
 * What a death just after each whole year would leave. The service counts certain payments as income, so they are added here.
 * @param {Priced} priced
 */
function leftToHeirs({ product: { certainYears = 0 }, quote: { income = 0 }, years }) {
  return years.map(({ deathBenefit }, year) => {
    const sinceStart = year - deferralYears();
    const certainLeft = sinceStart < 0 ? 0 : Math.max(0, totalOf(certainYears) - paidBy(sinceStart));
    return Math.round(100 * (deathBenefit + income * certainLeft)) / 100;
  });
}

/** A chart for the screen, and a short table for paper. @param {Priced[]} viable */
function heirs(viable) {
  if (viable.length === 0) return [];
  const amounts = viable.map(leftToHeirs);
  const span = Math.max(...amounts.map((years) => years.findLastIndex((left) => left > 0))) + 4;

  /** @type {Line[]} */
  const lines = viable.map(({ product }, i) => ({
    name: product.name,
    color: product.color,
    points: amounts[i].slice(0, span).map((left, year) => [year, left]),
  }));

  /** @param {number[]} years */
  const tableOf = (years) => {
    const rows = years.map((year) => [`${year}`, ...amounts.map((left) => money(left[year] ?? 0))]);
    return table(["Year", ...lines.map((line) => line.name)], rows, "numbers");
  };

  const caption = `What heirs get, by years from purchase to ${isCouple() ? "the second death" : "death"}`;
  const chart = lineChart(caption, { title: "Years", min: 0 }, { title: "", min: 0 }, lines);
  chart.id = "heirs";
  chart.classList.add("screen-only");
  chart.append(make("details", "", make("summary", "", "As a table"), tableOf([...Array(span).keys()])));
  return [chart, make("div", "panel print-only", make("h3", "", caption), tableOf(PRINTED_YEARS))];
}
