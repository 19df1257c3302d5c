// When the form's income is paid. Amounts are multiples of the first year's income, and nothing here allows for death.

import { fraction, text } from "./form.js";

/** A continuous income has no payments, so it is stated by the year. @type {Record<string, { perYear: number, period: string }>} */
const FREQUENCIES = {
  MONTHLY: { perYear: 12, period: "a month" },
  QUARTERLY: { perYear: 4, period: "a quarter" },
  SEMIANNUAL: { perYear: 2, period: "a half-year" },
  ANNUAL: { perYear: 1, period: "a year" },
  CONTINUOUS: { perYear: 1, period: "a year" },
};

// So that rounding does not hide a payment that is due at exactly the time asked.
const TOLERANCE = 1e-9;

export const frequency = () => FREQUENCIES[text("frequency")] ?? FREQUENCIES.MONTHLY;

const isContinuous = () => text("frequency") === "CONTINUOUS";
const isInAdvance = () => text("timing") === "ADVANCE";

/** The income in a year, counted from 0 at its start. @param {number} year */
export const incomeInYear = (year) => (1 + fraction("escalation")) ** year;

/** The sum of the first so many years of payments. @param {number} years */
export function totalOf(years) {
  let total = 0;
  for (let year = 0; year < years; year++) total += incomeInYear(year) * Math.min(1, years - year);
  return total;
}

/** The sum of the payments due up to and including a time, in years from the income's start. @param {number} time */
export function paidBy(time) {
  if (time < 0) return 0;
  if (isContinuous()) return totalOf(time);
  const { perYear } = frequency();
  const payments = Math.floor(time * perYear + TOLERANCE) + (isInAdvance() ? 1 : 0);
  return totalOf(payments / perYear);
}

/** What one year's payments of 1 in all come to at the year's end, if each earns a yearly return from its date. @param {number} rate */
export function accumulatedYear(rate) {
  if (isContinuous()) return rate === 0 ? 1 : rate / Math.log1p(rate);
  const { perYear } = frequency();
  let total = 0;
  for (let payment = 0; payment < perYear; payment++) {
    const due = (isInAdvance() ? payment : payment + 1) / perYear;
    total += (1 + rate) ** (1 - due) / perYear;
  }
  return total;
}

/** The first whole month at which something holds, in years. @param {(time: number) => boolean} holds @param {number} from @param {number} until */
export function firstMonth(holds, from, until) {
  for (let month = Math.ceil(12 * from); month <= 12 * until; month++) {
    if (holds(month / 12)) return month / 12;
  }
  return undefined;
}
