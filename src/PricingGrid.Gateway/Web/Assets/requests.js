import { amount, fraction, isShown, text } from "./form.js";

/** The form as a quote request. @param {import("./products.js").Product} product @param {Basis} basis @returns {QuoteRequest} */
export function quoteRequest(product, basis) {
  const contract = {
    annuitant: { age: amount("age"), sex: text("sex") || undefined },
    joint: isCouple() ? joint() : undefined,
    payments: {
      frequency: `FREQUENCY_${text("frequency")}`,
      timing: `TIMING_${text("timing")}`,
      deferralYears: deferralYears() || undefined,
      certainYears: product.certainYears,
      escalation: amount("escalation") ? { compound: fraction("escalation") } : undefined,
    },
    ...product.benefit(),
  };
  return { contract, basis, premium: amount("premium") };
}

export const isCouple = () => text("lives") === "2";

/** "Now or later?" has a wait of its own in place of this field. */
export const deferralYears = () => (isShown("deferral") ? amount("deferral") : 0);

/** The same contract with a change to each of its lives. @param {Contract} contract @param {(life: Life) => Life} change @returns {Contract} */
export const withLives = ({ annuitant, joint, ...terms }, change) => ({
  annuitant: change(annuitant),
  joint: joint && { ...joint, partner: change(joint.partner) },
  ...terms,
});

const joint = () => ({
  partner: { age: amount("partnerAge"), sex: text("partnerSex") || undefined },
  partnerShare: fraction("partnerShare"),
  annuitantShare: fraction("annuitantShare"),
});
