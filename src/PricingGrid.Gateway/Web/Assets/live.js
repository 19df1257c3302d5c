// What the views that answer as the user types have in common: Quote, "Is this quote fair?" and "Now or later?".

import { act } from "./action.js";
import { chooseBasis, illustrationNote } from "./basis.js";
import { button, make, part, terms } from "./dom.js";
import { amount, checkFields, text } from "./form.js";
import { count, money, number } from "./format.js";
import { deferralYears, isCouple } from "./requests.js";
import { frequency } from "./schedule.js";

/** @typedef {{ content: Node[], glance: [string, string][] }} Outcome `glance` is the line that a phone keeps in view while the form is filled in. */

/** @type {Record<string, string>} */
const PERSONS = { SEX_MALE: "a man", SEX_FEMALE: "a woman" };

/**
 * Answers the form as it stands, in place of the last answer.
 * @param {string} view
 * @param {(calls: import("./api.js").Calls, basis: import("./basis.js").ChosenBasis) => Promise<Outcome>} work
 */
export const showLive = (view, work) =>
  act(view, async (calls) => {
    /** @type {Outcome} */
    let outcome = { content: [], glance: [] };
    part(`#${view}`).ariaBusy = "true";
    try {
      checkFields();
      outcome = await work(calls, await chooseBasis(calls));
    } finally {
      if (!calls.stopped) {
        part(`#${view} .outcome`).replaceChildren(...outcome.content);
        part("#glance").replaceChildren(...(outcome.glance.length > 0 ? [terms(outcome.glance)] : []));
        part(`#${view}`).ariaBusy = "false";
      }
    }
  });

/** The answer's title, with its button to print and any warning that the basis is only an illustration. @param {string} title */
export function heading(title) {
  const today = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const printButton = button("Print", () => print());
  return [make("div", "title", make("h2", "", title), make("span", "quiet print-only", today), printButton), make("p", "caution", illustrationNote())];
}

/** @param {string} title @param {number} color @param {string} about @param {Node[]} body */
export function card(title, color, about, ...body) {
  const element = make("article", `panel card color-${color}`, make("h3", "", title), make("p", "quiet about", about), ...body);
  return Object.assign(element, { ariaLabel: title });
}

/** A large figure with a few words after it. @param {string} figure @param {string} words */
export const headline = (figure, words) => make("p", "headline", make("strong", "", figure), " ", make("span", "quiet", words));

/** One payment of a yearly income. @param {number} income */
export const payment = (income) => money(income / frequency().perYear);

/** The people, the terms and the basis in words, so that an answer stands by itself on paper. @param {Fact[]} ownTerms @param {Fact[]} basisFacts */
export function statement(ownTerms, basisFacts) {
  /** @param {string} title @param {Fact[]} facts */
  const list = (title, facts) => {
    const entries = facts.map((fact) => /** @type {[string, string]} */ ([fact.label, fact.text]));
    return make("div", "", make("h3", "", title), terms(entries, "facts"));
  };
  return make("div", "panel statement", list("Terms", [...contractFacts(), ...ownTerms]), list("Basis", basisFacts));
}

/** @param {string} age @param {string} sex */
const person = (age, sex) => `${PERSONS[text(sex)] ?? "a person of no stated sex,"} aged ${number(amount(age))}`;

/** @returns {Fact[]} */
function contractFacts() {
  const partner = [
    { label: "Partner", text: person("partnerAge", "partnerSex") },
    { label: "Survivor", text: `the partner alone gets ${text("partnerShare")}% of the income, and the annuitant alone ${text("annuitantShare")}%` },
  ];
  return [
    { label: "Annuitant", text: person("age", "sex") },
    ...(isCouple() ? partner : []),
    { label: "Premium", text: money(amount("premium")) },
    { label: "Payments", text: paymentsInWords() },
  ];
}

function paymentsInWords() {
  const edge = text("timing") === "ADVANCE" ? "start" : "end";
  const timing = text("frequency") === "CONTINUOUS" ? "continuous" : `at the ${edge} of each ${frequency().period.replace("a ", "")}`;
  const rise = amount("escalation");
  const change = rise === 0 ? "level" : `${rise > 0 ? "rising" : "falling"} by ${number(Math.abs(rise))}% a year`;
  const deferral = deferralYears() === 0 ? "" : `, deferred for ${count(deferralYears(), "year")}`;
  return `${timing}, ${change}${deferral}`;
}
