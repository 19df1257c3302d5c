/** Each parameter with the range that an axis starts from. Those marked are entered as percentages. */
export const PARAMETERS = [
  { id: "AGE", name: "Age", from: 50, to: 100 },
  { id: "FORCE", name: "Force of interest", from: 0, to: 5, percent: true },
  { id: "EFFECTIVE_RATE", name: "Effective rate", from: 0, to: 5, percent: true },
  { id: "RATE_SHIFT", name: "Shift of all rates", from: -2, to: 2, percent: true },
  { id: "SPREAD", name: "Spread", from: 0, to: 2, percent: true },
  { id: "HURDLE_RATE", name: "Hurdle rate", from: 5, to: 15, percent: true },
  { id: "LOADING", name: "Loading", from: 0, to: 30, percent: true },
  { id: "PARTNER_AGE", name: "Partner’s age", from: 50, to: 100 },
  { id: "MODAL_AGE", name: "Modal age", from: 80, to: 100 },
  { id: "DISPERSION", name: "Dispersion", from: 5, to: 15 },
  { id: "MORTALITY_MULTIPLIER", name: "Mortality multiplier", from: 0.5, to: 3 },
  { id: "DEFERRAL_YEARS", name: "Years deferred", from: 0, to: 25 },
  { id: "CERTAIN_YEARS", name: "Years certain", from: 0, to: 20, count: 21 },
  { id: "REFUND_SHARE", name: "Share of the premium refunded", from: 0, to: 100, percent: true },
  { id: "BEQUEST_YEARS", name: "Years of the bequest", from: 5, to: 30 },
];

export const MEASURES = {
  PRICE: "Price of 1 a year",
  INCOME: "Income a year",
  PAYMENT: "Each payment",
  INCOME_VALUE: "Value of the income",
  DEATH_BENEFIT_VALUE: "Value of the death benefit",
  DURATION: "Duration",
  MACAULAY_DURATION: "Macaulay duration",
  CONVEXITY: "Convexity",
  AGE_SENSITIVITY: "Sensitivity to age",
  LOADING_SENSITIVITY: "Sensitivity to loading",
  MORTALITY_SENSITIVITY: "Sensitivity to mortality",
  MIN_FORCE: "Lowest viable force of interest",
  MIN_SHIFT: "Lowest viable shift of a curve",
  MAX_LOADING: "Highest viable loading",
  MAX_AGE: "Oldest viable age",
  CHEAPEST_AGE: "Cheapest age",
};

/** The paper's basis is Gompertz (90, 10), as the form's is, at a force of 2%. */
const PAPER = "frequency=CONTINUOUS&rate=2";
const BY_AGE = `${PAPER}&product=compare&xFrom=55&xTo=95&y=LOADING&yFrom=0&yTo=15&yCount=2`;

/** The form's values where they differ from its defaults. */
export const PRESETS = [
  { name: "Figure 1: price by rate", values: `${PAPER}&product=compare&x=FORCE&xFrom=0.5&xTo=8&xCount=151&y=AGE&yFrom=65&yTo=75&yCount=2` },
  { name: "Figure 2: price by age", values: BY_AGE },
  { name: "Figure 3: sensitivity to age", values: `${BY_AGE}&measure=AGE_SENSITIVITY` },
  { name: "Figure 4: duration", values: `${BY_AGE}&measure=DURATION` },
  { name: "Where no price exists", values: `${PAPER}&loading=15` },
];
