/** @param {number} value @param {number} digits */
export const fixed = (value, digits) => value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** @param {number} value */
export const money = (value) => fixed(value, 2);

/** As "1 year" or "10 years". @param {number} howMany @param {string} noun */
export const count = (howMany, noun) => `${number(howMany)} ${noun}${howMany === 1 ? "" : "s"}`;

/** Six figures, but every whole digit. @param {number | string} value */
export function number(value) {
  const size = Math.abs(Number(value));
  if (size < 1e-14) return "0";
  if (size < 1e-5) return Number(value).toExponential(2);
  return Number(value).toLocaleString("en", size >= 1e5 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 6 });
}

/** @param {number} fraction */
export const percent = (fraction) => `${fixed(fraction * 100, 2)}%`;

/** @param {number} value @param {{ percent?: boolean }} scale */
export const onScale = (value, scale) => (scale.percent ? `${number(value * 100)}%` : number(value));

/** `riskMargin`, `risk-margin` and `RISK_MARGIN` all become "Risk margin". @param {string} name */
export function words(name) {
  const spaced = name
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .replace(/[-_.]/g, " ")
    .toLowerCase();
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}
