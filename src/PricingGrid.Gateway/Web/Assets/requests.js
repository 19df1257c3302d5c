import { amount, fraction, text } from "./form.js";

/** @typedef {(typeof PRODUCTS)[number]} Product */

export const PRODUCTS = [
  { id: "life", name: "Life only", about: "Income for life, and no refund on death.", benefit: () => ({}) },
  { id: "cash", name: "Cash refund", about: "Heirs get the premium, less the income paid, as a lump sum.", benefit: () => ({ cashRefund: {} }) },
  { id: "instalment", name: "Instalment refund", about: "Heirs get the income until it totals the premium.", benefit: () => ({ instalmentRefund: {} }) },
  {
    id: "bequest",
    name: "Decreasing bequest",
    about: "Heirs get the premium, falling to nothing over the bequest’s years.",
    benefit: () => ({ decreasingBequest: { years: amount("bequest") } }),
  },
];

/** The form as a quote request. @param {Product} product */
export function quoteRequest(product) {
  const partner = { age: amount("partnerAge"), sex: text("partnerSex") || undefined };
  const contract = {
    annuitant: { age: amount("age"), sex: text("sex") || undefined },
    joint: text("lives") === "2" ? { partner, partnerShare: fraction("partnerShare") } : undefined,
    payments: {
      frequency: `FREQUENCY_${text("frequency")}`,
      timing: `TIMING_${text("timing")}`,
      deferralYears: amount("deferral") || undefined,
      certainYears: amount("certain") || undefined,
      escalation: amount("escalation") ? { compound: fraction("escalation") } : undefined,
    },
    ...product.benefit(),
  };
  return { contract, basis: basis(), premium: amount("premium") };
}

export function basis() {
  const interest = text("interest") === "curve" ? { curveId: text("curve") } : { [text("interest")]: fraction("rate") };
  return { ...mortalities(), interest, loading: fraction("loading") };
}

function mortalities() {
  if (text("mortality") === "makeham") return { mortality: { makeham: { a: amount("a"), b: amount("b"), c: amount("c") } } };
  const isTable = text("mortality") === "table";
  const [all, women] = isTable ? ["table", "femaleTable"] : ["modalAge", "femaleModalAge"];
  /** @param {string} name */
  const from = (name) => (isTable ? { table: { id: text(name) } } : { gompertz: { modalAge: amount(name), dispersion: amount("dispersion") } });

  // Once the sexes differ, a life of no stated sex is refused and not priced as a man.
  return text(women) ? { maleMortality: from(all), femaleMortality: from(women) } : { mortality: from(all) };
}
