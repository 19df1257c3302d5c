// "Is this quote fair?": what an insurer's quote is worth on a basis, and how far that can be trusted.

import { withRatesMoved } from "./basis.js";
import { button, make, notes, table, terms } from "./dom.js";
import { amount, text } from "./form.js";
import { fixed, money, percent } from "./format.js";
import { heading, headline, payment, showLive, statement } from "./live.js";
import { chosenProduct, productFact } from "./products.js";
import { deferralYears, isCouple, quoteRequest, withLives } from "./requests.js";
import { chooseSavedBasis, offerSavedBases } from "./saved-bases.js";
import { firstMonth, frequency, paidBy } from "./schedule.js";

/** @typedef {import("./api.js").Calls} Calls */
/** @typedef {import("./basis.js").ChosenBasis} ChosenBasis */
/** @typedef {{ name: string, worth: MoneysWorth }} Tried */

/** Changes about which two careful people could disagree. A gap that one of them closes is not called a finding. */
const DOUBTS = [
  { name: "Interest half a point lower", rateChange: -0.005 },
  { name: "Interest half a point higher", rateChange: 0.005 },
  { name: "Longer life: death rates 20% lower", mortalityMultiplier: 0.8 },
  { name: "Shorter life: death rates 20% higher", mortalityMultiplier: 1.2 },
];

/** A money's worth this far from 1 more likely comes from a slip in the form than from an insurer. */
const UNLIKELY_GAP = 0.3;

const MAX_BASES_OFFERED = 6;
const OLDEST_AGE = 120;

export const showFair = () =>
  showLive("fair", async (calls, basis) => {
    const needsBasis = basis.isSaved ? [] : [await askForSavedBasis()];
    if (text("quoted") === "") {
      const prompt = "Enter the client’s age and sex, the premium, and the product and the payment that the insurer quoted.";
      return { content: [make("div", "panel", make("h2", "", "Is this quote fair?"), make("p", "", prompt)), ...needsBasis], glance: [] };
    }

    const product = chosenProduct("offer");
    const request = quoteRequest(product, basis.request);
    const income = amount("quoted") * frequency().perYear;

    /** @type {MoneysWorth} */
    const worth = await calls.json("POST", "moneys-worth", { ...request, income });
    const tried = await tryDoubts(calls, { ...request, income }, basis);
    /** @type {Quote | undefined} */
    const withMargins = hasMargins(basis.whole) ? await calls.json("POST", "quote", request) : undefined;

    const quoted = { label: "Quoted", text: `${payment(income)} ${frequency().period}` };
    return {
      content: [
        ...heading("Is this quote fair?"),
        ...needsBasis,
        make("div", "panel verdict", ...verdict(worth, tried, basis), make("div", "pair", moneysWorth(worth), impliedRate(worth, income))),
        make("div", "pair", comparison(worth, income, withMargins), doubtsTable(worth, tried)),
        ...notes([...worth.warnings, LIMITS]),
        statement([productFact(product), quoted], basis.facts),
      ],
      glance: [
        ["Money’s worth", `${perHundred(worth)} per 100`],
        ["Implied rate", rateOf(worth)],
      ],
    };
  });

const LIMITS =
  "These are averages over many buyers with the basis’s mortality, before tax. They leave out the basis’s own loading, expenses and profit. " +
  "They do not measure the comfort of an income that cannot run out, or the insurer’s strength.";

/** @param {MoneysWorth} worth */
const perHundred = ({ valueRatio }) => fixed(100 * valueRatio, 1);

/** The service gives a force of interest, and people compare yearly rates. @param {MoneysWorth} worth */
const rateOf = ({ impliedForce }) => (impliedForce === undefined ? "None" : percent(Math.expm1(impliedForce)));

/** @param {Basis} basis */
const hasMargins = ({ loading, expenses, profit }) => Boolean(loading || profit || Object.values(expenses ?? {}).some(Boolean));

/** @param {Calls} calls @param {QuoteRequest} request @param {ChosenBasis} basis @returns {Promise<Tried[]>} */
function tryDoubts(calls, request, basis) {
  return Promise.all(
    DOUBTS.map(async ({ name, rateChange, mortalityMultiplier }) => {
      const contract = withLives(request.contract, (life) => ({ ...life, mortalityMultiplier }));
      const changed = { ...request, contract, basis: rateChange ? withRatesMoved(basis, rateChange) : request.basis };
      return { name, worth: /** @type {MoneysWorth} */ (await calls.json("POST", "moneys-worth", changed)) };
    }),
  );
}

/** Offers the bases that are saved, or says how to save the first. */
async function askForSavedBasis() {
  const names = await offerSavedBases();
  const why = make(
    "p",
    "",
    "A verdict is only as good as its basis, so it needs a saved one: a table for people who buy annuities, and interest rates of the quote’s date.",
  );
  if (names.length > 0) {
    const choices = names.slice(0, MAX_BASES_OFFERED).map((name) => button(`Use ${name}`, () => chooseSavedBasis(name)));
    const others = names.length > MAX_BASES_OFFERED ? ["The others are listed under Basis."] : [];
    return make("div", "panel screen-only", make("h3", "", "Choose a saved basis"), why, make("div", "row", ...choices, ...notes(others)));
  }
  return make(
    "div",
    "panel screen-only",
    make("h3", "", "No basis is saved yet"),
    why,
    make("p", "", "Under Basis, upload a table and a yield curve, and press “Save this basis”. Or, for a US quote, run this where the service runs:"),
    make("code", "", "pricinggrid basis create us-today --basis us-annuity"),
  );
}

/** @param {MoneysWorth} worth @param {Tried[]} tried @param {ChosenBasis} basis */
function verdict({ valueRatio }, tried, basis) {
  /** @param {string} finding @param {string} meaning */
  const say = (finding, meaning) => [make("h3", "", finding), make("p", "", meaning)];

  const gap = valueRatio - 1;
  const size = `${fixed(100 * Math.abs(gap), 1)}%`;
  const finding = `Worth ${size} ${gap < 0 ? "less" : "more"} than it costs, on this basis`;
  const isFirm = tried.every(({ worth }) => Math.sign(worth.valueRatio - 1) === Math.sign(gap));

  if (!basis.isSaved) return say("No verdict without a saved basis", "The figures below only show what the basis in the form would give.");
  if (Math.abs(gap) > UNLIKELY_GAP) {
    return say(
      "Check what was entered",
      `The quote would be worth ${size} ${gap < 0 ? "less" : "more"} than it costs, and so wide a gap is more often a slip. ` +
        `Check that the payment is for ${frequency().period}, and check the premium, the ages, the deferral, any yearly rise and the basis.`,
    );
  }
  if (size === "0.0%") return say("Worth what it costs, on this basis", "The payments that can be expected are worth the premium.");
  if (!isFirm) {
    return say(
      finding,
      "That is within the doubt of any basis: one of the modest changes below would close the gap. The figures do not show the quote to be poor, or a bargain.",
    );
  }
  return gap < 0
    ? say(
        finding,
        "None of the changes below closes the gap. Some gap is normal, since an insurer has expenses and needs a profit. Other insurers’ quotes will show whether this one is too wide.",
      )
    : say(
        finding,
        "None of the changes below closes the gap. The insurer may expect to earn more than the basis’s interest, or expect a shorter life. Check that the terms are those of the quote.",
      );
}

/** @param {MoneysWorth} worth */
function moneysWorth(worth) {
  const value = money(worth.valueRatio * amount("premium"));
  const words = `All that the annuity is expected to pay, to heirs too, is worth ${value} today. The premium is ${money(amount("premium"))}.`;
  return make("div", "", make("h4", "", "Money’s worth"), headline(perHundred(worth), "for each 100 paid"), ...notes([words]));
}

/** @param {MoneysWorth} worth @param {number} income */
function impliedRate(worth, income) {
  const title = make("h4", "", "Implied rate");
  if (worth.impliedForce === undefined) return make("div", "", title, headline("None", "No likely rate makes the payments worth the premium."));
  const payout = percent(income / amount("premium"));
  const words = `Buyers as a group earn this on their premiums: more if they live long, and less if not. The payout of ${payout} a year is not a return, since it includes their own capital.`;
  return make("div", "", title, headline(rateOf(worth), "a year"), ...notes([words]));
}

/** @param {MoneysWorth} worth @param {number} income @param {Quote | undefined} withMargins */
function comparison({ priceRatio }, income, withMargins) {
  /** @param {number | undefined} yearly */
  const each = (yearly) => (yearly === undefined ? "no price exists" : payment(yearly));

  /** @type {[string, string][]} */
  const rows = [
    ["Quoted", payment(income)],
    ["Worth exactly the premium", each(priceRatio && income / priceRatio)],
  ];
  if (withMargins) rows.push(["With the basis’s own margins", each(withMargins.income)]);
  return make("div", "panel", make("h3", "", `Payment ${frequency().period}`), terms(rows), ...notes([payback(income)]));
}

/** @param {number} income */
function payback(income) {
  const startAge = amount("age") + deferralYears();
  const years = firstMonth((time) => income * paidBy(time) >= amount("premium"), 0, OLDEST_AGE - startAge);
  if (years === undefined) return `The payments do not add up to the premium by age ${OLDEST_AGE}.`;
  return `${isCouple() ? "While both live, the" : "The"} payments add up to the premium when the annuitant is ${fixed(startAge + years, 1)}.`;
}

/** @param {MoneysWorth} worth @param {Tried[]} tried */
function doubtsTable(worth, tried) {
  const rows = [{ name: "The basis as it is", worth }, ...tried].map((each) => [each.name, perHundred(each.worth)]);
  return make("div", "panel", make("h3", "", "If the basis is a little wrong"), table(["Assumption", "Per 100"], rows, "numbers labelled"));
}
