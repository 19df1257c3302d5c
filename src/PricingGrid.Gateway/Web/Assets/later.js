// "Now or later?": one sum of money, spent today, on a deferred income, or after some years of waiting.

import { withRatesMoved } from "./basis.js";
import { lineChart } from "./charts.js";
import { make, notes, terms } from "./dom.js";
import { amount, fraction } from "./form.js";
import { count, fixed, money, number, percent } from "./format.js";
import { card, heading, headline, payment, showLive, statement } from "./live.js";
import { chosenProduct, productFact } from "./products.js";
import { isCouple, quoteRequest, withLives } from "./requests.js";
import { accumulatedYear, firstMonth, frequency, incomeInYear, paidBy, totalOf } from "./schedule.js";

/** @typedef {import("./api.js").Calls} Calls */
/** @typedef {import("./basis.js").ChosenBasis} ChosenBasis */

/**
 * @typedef {object} Waiting What comes of keeping the savings and buying at the end of the wait.
 * @property {number} savings What is left by then.
 * @property {number} [income] What that buys, a year. Absent if nothing is left or no price exists.
 * @property {number} [ifRatesFall]
 * @property {number} [ifRatesRise]
 * @property {number} [breakEvenReturn] The return at which it buys the income that it is compared with.
 * @property {string[]} warnings
 */

const RATE_CHANGE = 0.01;
const LOWEST_RETURN = -0.5;
const HIGHEST_RETURN = 1;
const LAST_AGE_DRAWN = 100;
const OLDEST_AGE = 120;

const waitYears = () => amount("wait");
const laterAge = () => number(amount("age") + waitYears());

export const showLater = () =>
  showLive("later", async (calls, basis) => {
    const product = chosenProduct("offer");
    const request = quoteRequest(product, basis.request);
    const deferredContract = { ...request.contract, payments: { ...request.contract.payments, deferralYears: waitYears() } };

    /** @type {Quote} */
    const today = await calls.json("POST", "quote", request);
    /** @type {Quote} */
    const deferred = await calls.json("POST", "quote", { ...request, contract: deferredContract });

    // Survival does not depend on the product, and a life annuity has a projection even where a refund has no price.
    const { annuitant, joint } = request.contract;
    /** @type {Projection} */
    const { years } = await calls.json("POST", "projection", { ...request, contract: { annuitant, joint } });

    const drawing = today.income === undefined ? undefined : await wait(calls, request, basis, today.income, today.income * incomeInYear(waitYears()));
    const saving = await wait(calls, request, basis, 0, deferred.income);

    return {
      content: [
        ...heading(`Now, or at ${laterAge()}?`),
        make("div", "cards", todayCard(today), drawingCard(drawing), deferredCard(deferred, product), savingCard(saving)),
        make("div", "panel", make("h3", "", "What the figures say"), list(findings(today, deferred, drawing, saving, years[waitYears()]?.survival))),
        ...incomeChart(today, deferred, drawing, saving),
        make("div", "panel", make("h3", "", "What is assumed"), list(assumptions(product, basis))),
        ...notes([today, deferred, drawing, saving].flatMap((each) => each?.warnings ?? [])),
        statement([productFact(product)], basis.facts),
      ],
      glance: [
        ["Today", paymentOrNone(today.income)],
        ["Wait, draw", paymentOrNone(drawing?.income)],
        ["Deferred", paymentOrNone(deferred.income)],
        ["Wait, save", paymentOrNone(saving.income)],
      ],
    };
  });

/**
 * @param {Calls} calls
 * @param {QuoteRequest} request Today's.
 * @param {ChosenBasis} basis
 * @param {number} drawn The income that is taken from the savings in the first year of the wait.
 * @param {number | undefined} incomeToMatch
 * @returns {Promise<Waiting>}
 */
async function wait(calls, request, basis, drawn, incomeToMatch) {
  const contract = withLives(request.contract, (life) => ({ ...life, age: life.age + waitYears() }));
  const valuationDate = basis.whole.valuationDate ? yearsAfter(basis.whole.valuationDate, waitYears()) : undefined;

  /** @param {{ premium?: number, income?: number }} size @returns {Promise<Quote>} */
  const quoteLater = (size, laterBasis = basis.request) => calls.json("POST", "quote", { contract, basis: { ...laterBasis, valuationDate }, ...size });

  const savings = savingsAfterWait(fraction("savingsReturn"), drawn);
  const [bought, ifRatesFall, ifRatesRise, matching] = await Promise.all([
    savings > 0 ? quoteLater({ premium: savings }) : undefined,
    savings > 0 ? quoteLater({ premium: savings }, withRatesMoved(basis, -RATE_CHANGE)) : undefined,
    savings > 0 ? quoteLater({ premium: savings }, withRatesMoved(basis, RATE_CHANGE)) : undefined,
    incomeToMatch === undefined ? undefined : quoteLater({ income: incomeToMatch }),
  ]);
  return {
    savings,
    income: bought?.income,
    ifRatesFall: ifRatesFall?.income,
    ifRatesRise: ifRatesRise?.income,
    breakEvenReturn: matching?.premium === undefined ? undefined : returnThatLeaves(matching.premium, drawn),
    warnings: bought?.warnings ?? [],
  };
}

/** Each year: savings × (1 + return), less the year's payments with the return that they forgo. @param {number} rate @param {number} drawn */
function savingsAfterWait(rate, drawn) {
  let savings = amount("premium");
  for (let year = 0; year < waitYears(); year++) savings = savings * (1 + rate) - drawn * incomeInYear(year) * accumulatedYear(rate);
  return savings;
}

/** By bisection: while any savings are left, a higher return leaves more. @param {number} needed @param {number} drawn */
function returnThatLeaves(needed, drawn) {
  let [low, high] = [LOWEST_RETURN, HIGHEST_RETURN];
  if (savingsAfterWait(low, drawn) > needed || savingsAfterWait(high, drawn) < needed) return undefined;
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (savingsAfterWait(middle, drawn) < needed) low = middle;
    else high = middle;
  }
  return high;
}

/** As in the service, 29 February becomes the 28th in a year that lacks it. @param {string} date @param {number} years */
function yearsAfter(date, years) {
  const [year, month, day] = date.split("-").map(Number);
  const daysInMonth = new Date(Date.UTC(year + years, month, 0)).getUTCDate();
  return new Date(Date.UTC(year + years, month - 1, Math.min(day, daysInMonth))).toISOString().slice(0, 10);
}

/** @param {number | undefined} income */
const paymentOrNone = (income) => (income === undefined ? "None" : payment(income));

/** @param {string[]} sentences */
const list = (sentences) => make("ul", "", ...sentences.map((sentence) => make("li", "", sentence)));

/** @param {number | undefined} income @param {string} start */
const incomeHeadline = (income, start) =>
  income === undefined
    ? headline("No price", "On this basis no premium pays for the product.")
    : headline(payment(income), `${frequency().period}, from ${start}`);

/** @param {Quote} today */
function todayCard({ income }) {
  /** @type {[string, string][]} */
  const rows = [["Price today", money(amount("premium"))]];
  if (income !== undefined) rows.push([`Paid by ${laterAge()}`, money(income * totalOf(waitYears()))]);
  if (income !== undefined && amount("escalation") !== 0) rows.push([`Payment at ${laterAge()}`, payment(income * incomeInYear(waitYears()))]);
  return card("Buy today", 0, "The income starts now, and is guaranteed.", incomeHeadline(income, "today"), terms(rows));
}

/** @param {Quote} deferred @param {import("./products.js").Product} product */
function deferredCard({ income }, product) {
  const onEarlyDeath = product.id === "life" ? "nothing" : product.name.toLowerCase();
  const rows = terms([
    ["Price today", money(amount("premium"))],
    [`Death before ${laterAge()}`, onEarlyDeath],
  ]);
  return card(
    "Buy a deferred income",
    2,
    `Nothing is paid until ${laterAge()}. The income is guaranteed today.`,
    incomeHeadline(income, `age ${laterAge()}`),
    rows,
  );
}

/** @param {Waiting | undefined} drawing */
function drawingCard(drawing) {
  const body = drawing ? waitingFigures(drawing) : [headline("None", "Buying today has no price, so there is no income to draw.")];
  return card("Wait, drawing an income", 1, `The savings pay what buying today would. The rest buys at ${laterAge()}.`, ...body);
}

/** @param {Waiting} saving */
const savingCard = (saving) => card("Wait, drawing nothing", 3, `The savings grow untouched, and buy at ${laterAge()}.`, ...waitingFigures(saving));

/** @param {Waiting} waiting */
function waitingFigures({ savings, income, ifRatesFall, ifRatesRise }) {
  if (savings <= 0) return [headline("Nothing left", `The savings run out before ${laterAge()}.`)];
  return [
    incomeHeadline(income, `age ${laterAge()}`),
    terms([
      [`Savings at ${laterAge()}`, money(savings)],
      ["Rates −1 point", paymentOrNone(ifRatesFall)],
      ["Rates +1 point", paymentOrNone(ifRatesRise)],
    ]),
  ];
}

/** Like is compared with like: the two ways that pay from today, and the two that pay nothing until later. @param {Quote} today @param {Quote} deferred @param {Waiting | undefined} drawing @param {Waiting} saving @param {number | undefined} survival */
function findings(today, deferred, drawing, saving, survival = 0) {
  /** @param {Waiting | undefined} waiting @param {string} need @param {string} rival */
  const breakEven = (waiting, need, rival) =>
    waiting?.breakEvenReturn === undefined
      ? []
      : [`${need}, waiting pays more than ${rival} only if the savings earn more than ${percent(waiting.breakEvenReturn)} a year.`];

  const whoLives = isCouple() ? `at least one of the two is alive in ${count(waitYears(), "year")}` : `the client lives to ${laterAge()}`;
  return [
    ...breakEven(drawing, "If an income is needed now", "buying today"),
    ...breakEven(saving, `If none is needed until ${laterAge()}`, "the deferred income"),
    ...catchUp(today.income, deferred.income),
    `The chance that ${whoLives} is ${fixed(100 * survival, 1)}%. On an earlier death, any savings that are left go to the heirs.`,
  ];
}

/** @param {number | undefined} todayIncome @param {number | undefined} deferredIncome */
function catchUp(todayIncome, deferredIncome) {
  if (todayIncome === undefined || deferredIncome === undefined) return [];
  const hasCaughtUp = (/** @type {number} */ time) => deferredIncome * paidBy(time - waitYears()) >= todayIncome * paidBy(time);
  const years = firstMonth(hasCaughtUp, waitYears(), OLDEST_AGE - amount("age"));
  const when =
    years === undefined ? `does not catch up with buying today by age ${OLDEST_AGE}` : `catches up with buying today at age ${fixed(amount("age") + years, 1)}`;
  return [`In total paid, with no interest, the deferred income ${when}.`];
}

/** @param {import("./products.js").Product} product @param {ChosenBasis} basis */
function assumptions(product, { whole }) {
  const hasDeathBenefit = product.id !== "life" || product.certainYears !== undefined;
  return [
    `The savings earn ${number(amount("savingsReturn"))}% in every year of the wait, after fees. Nothing guarantees that return.`,
    `In ${count(waitYears(), "year")} interest rates are the same as today at every term, and so are the insurer’s margins.`,
    `The later purchase is priced on the same mortality at the age then reached${whole.valuationDate ? ", with any improvement up to that date" : ""}. A change in health does not change its price.`,
    ...(isCouple() ? ["The payments shown are those while both live, and both are alive for the later purchase."] : []),
    ...(hasDeathBenefit ? ["Each purchase has its own refund, bequest or certain period, so a later one protects the heirs until a later date."] : []),
    ...(amount("escalation") === 0 ? [] : ["Each payment shown is the first. The yearly rises begin a year after that income starts."]),
    "All amounts are before tax, and are not adjusted for inflation.",
  ];
}

/** @param {Quote} today @param {Quote} deferred @param {Waiting | undefined} drawing @param {Waiting} saving */
function incomeChart(today, deferred, drawing, saving) {
  const span = Math.max(Math.ceil(LAST_AGE_DRAWN - amount("age")), waitYears() + 5);

  /** @param {string} name @param {number} color @param {number} before @param {number | undefined} after @param {number} start @returns {Line[]} */
  function line(name, color, before, after, start) {
    if (after === undefined) return [];
    const paid = (/** @type {number} */ year) => before * totalOf(Math.min(year, start)) + after * totalOf(year - start);
    return [{ name, color, points: Array.from({ length: span + 1 }, (_, year) => [amount("age") + year, Math.round(paid(year))]) }];
  }

  const lines = [
    ...line("Buy today", 0, 0, today.income, 0),
    ...line("Wait, drawing an income", 1, today.income ?? 0, drawing?.income, waitYears()),
    ...line("Buy a deferred income", 2, 0, deferred.income, waitYears()),
    ...line("Wait, drawing nothing", 3, 0, saving.income, waitYears()),
  ];
  if (lines.length === 0) return [];
  const chart = lineChart("Total income received, with no interest", { title: "Age of the annuitant" }, { title: "", min: 0 }, lines);
  chart.classList.add("screen-only");
  return [chart];
}
