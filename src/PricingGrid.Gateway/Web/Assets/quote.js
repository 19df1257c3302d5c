import { act } from "./action.js";
import { Refusal } from "./api.js";
import { lineChart } from "./charts.js";
import { make, notes, part, table, terms } from "./dom.js";
import { amount, checkFields, explain, fraction, text } from "./form.js";
import { fixed, percent } from "./format.js";
import { PRODUCTS, quoteRequest } from "./requests.js";

/** @typedef {{ quote: Quote, edge: Viability, duration?: number, years: { survival: number, deathBenefit: number }[] }} Priced */

/** @type {Record<string, string>} */
const PERIODS = { MONTHLY: "a month", QUARTERLY: "a quarter", SEMIANNUAL: "a half-year" };

/** Prices every product on the form as it stands. */
export const showQuote = () =>
  act("quote", async (calls) => {
    part("#quote").ariaBusy = "true";
    try {
      checkFields();
      const outcomes = await Promise.all(PRODUCTS.map((product) => price(calls, quoteRequest(product))));
      if (calls.stopped) return;
      if (outcomes.every((outcome) => outcome instanceof Refusal)) throw outcomes[0];
      part("#products").replaceChildren(...PRODUCTS.map((product, i) => card(product, outcomes[i])));
      part("#glance").replaceChildren(glance(outcomes));
      part("#heirs").replaceChildren(...heirs(outcomes));
    } catch (failure) {
      if (!calls.stopped) for (const id of ["#products", "#heirs", "#glance"]) part(id).replaceChildren();
      throw failure;
    } finally {
      if (!calls.stopped) part("#quote").ariaBusy = "false";
    }
  });

/** @param {import("./api.js").Calls} calls @param {object} request @returns {Promise<Priced | Refusal>} */
async function price(calls, request) {
  try {
    /** @type {Quote} */
    const quote = await calls.json("POST", "quote", request);
    const [edge, sensitivities, projection] = /** @type {[Viability, Priced?, Priced?]} */ (
      await Promise.all((quote.viable ? ["viability", "sensitivities", "projection"] : ["viability"]).map((route) => calls.json("POST", route, request)))
    );
    return { quote, edge, duration: sensitivities?.duration, years: projection?.years ?? [] };
  } catch (failure) {
    if (failure instanceof Refusal) return failure;
    throw failure;
  }
}

/** @param {import("./requests.js").Product} product @param {Priced | Refusal} outcome */
function card(product, outcome) {
  const body = outcome instanceof Refusal ? [refused(outcome)] : [...headline(outcome), ...limits(outcome), ...notes(outcome.quote.warnings)];
  return Object.assign(make("article", "panel card", make("h2", "", product.name), make("p", "quiet about", product.about), ...body), {
    ariaLabel: product.name,
  });
}

/** What is wrong with one product alone is said on its card as well as beside the field. @param {Refusal} refusal */
function refused(refusal) {
  explain(refusal);
  return make("p", "problem", refusal.violations.map((fault) => fault.description).join("\n") || refusal.message);
}

/** @param {Priced} priced */
function headline({ quote: { income, payment, price }, duration }) {
  if (income === undefined || price === undefined) {
    const why = "On this basis the benefits and the loading cost more than the premium, however small the income.";
    return [make("p", "", make("strong", "", "No price"), make("span", "quiet", why))];
  }
  const period = PERIODS[text("frequency")];
  return [
    make("p", "", make("strong", "", fixed(income, 2)), make("span", "quiet", period && payment ? `a year, or ${fixed(payment, 2)} ${period}` : "a year")),
    terms([
      ["Price of 1 a year", fixed(price, 4)],
      ["Duration", duration === undefined ? "none" : `${fixed(duration, 1)} years`],
    ]),
  ];
}

/** The edge of viability, and how far the inputs are from it. @param {Priced} priced */
function limits({ quote, edge: { minForce, minShift, maxLoading, maxAge } }) {
  /** @param {number} room @param {string} unit */
  const distance = (room, unit) => `${fixed(Math.abs(room), unit === "years" ? 1 : 2)} ${unit} ${room < 0 ? "past" : "away"}`;

  /** @type {[string, string, string][]} */
  const rows = [];
  if (minForce !== undefined) {
    const lowest = text("interest") === "effective" ? Math.expm1(minForce) : minForce;
    rows.push(["Lowest rate", percent(lowest), distance(100 * (fraction("rate") - lowest), "points")]);
  }
  if (minShift !== undefined) rows.push(["Lowest shift", percent(minShift), distance(-100 * minShift, "points")]);
  if (maxLoading !== undefined) rows.push(["Top loading", percent(maxLoading), distance(100 * (maxLoading - fraction("loading")), "points")]);
  if (maxAge !== undefined) rows.push(["Oldest age", fixed(maxAge, 1), distance(maxAge - amount("age"), "years")]);
  const none = quote.viable ? "None in range of rate, loading or age." : "No change of rate, loading or age alone gives a price.";
  return [make("h3", "", quote.viable ? "Edge of viability" : "A price would need one of"), ...(rows.length > 0 ? [terms(rows)] : notes([none]))];
}

/** @param {(Priced | Refusal)[]} outcomes */
function heirs(outcomes) {
  const benefits = outcomes.map((outcome) => (outcome instanceof Refusal ? [] : outcome.years.map((year) => Math.round(year.deathBenefit * 100) / 100)));
  const span = Math.max(...benefits.map((years) => years.findLastIndex((benefit) => benefit > 0))) + 4;

  /** @type {Line[]} */
  const lines = benefits.map((years, i) => ({ name: PRODUCTS[i].name, color: i, points: years.slice(0, span).map((benefit, year) => [year, benefit]) }));
  const drawn = lines.filter((line) => line.points.length > 0);
  const death = text("lives") === "2" ? "the second death" : "death";
  if (drawn.length === 0) return [];
  const chart = lineChart("What heirs get, by year of death", { title: `Years from purchase to ${death}` }, { title: "", min: 0 }, drawn);
  const rows = drawn[0].points.map(([year]) => [`${year}`, ...drawn.map((line) => fixed(line.points[year]?.[1] ?? 0, 2))]);
  chart.append(make("details", "", make("summary", "", "As a table"), table(["Year", ...drawn.map((line) => line.name)], rows, "numbers")));
  return [chart];
}

/** The incomes in one line, which a phone keeps in view while the form is filled in. @param {(Priced | Refusal)[]} outcomes */
function glance(outcomes) {
  const incomes = outcomes.map((outcome) => (outcome instanceof Refusal ? undefined : outcome.quote.income));
  return terms(incomes.map((income, i) => [PRODUCTS[i].name.split(" ")[0], income === undefined ? "No price" : fixed(income, 0)]));
}
