import { Refusal } from "./api.js";
import { amount, chosenLabel, fraction, isDefault, isShown, text } from "./form.js";
import { number } from "./format.js";

/**
 * @typedef {object} ChosenBasis
 * @property {Basis} request What a request sends. It names a saved basis by its id, so that what is priced is what is stated.
 * @property {Basis} whole The same with any saved basis written out.
 * @property {Fact[]} facts The basis in words.
 * @property {boolean} isSaved
 */

/** The form's basis as a request gives it: a saved one by its name, with the form's spread and date, or one that is complete in itself. @returns {Basis} */
export function basisRequest() {
  const spread = text("spread") === "" ? undefined : fraction("spread");
  const valuationDate = text("valuationDate") || undefined;
  if (text("savedBasis")) return { id: text("savedBasis"), interest: spread === undefined ? undefined : { spread }, valuationDate };

  const rates = text("interest") === "curve" ? { curveId: text("curve") } : { [text("interest")]: fraction("rate") };
  return { ...mortalities(), interest: { ...rates, spread }, loading: isShown("loading") ? fraction("loading") : undefined, valuationDate };
}

/** @param {import("./api.js").Calls} calls @returns {Promise<ChosenBasis>} */
export async function chooseBasis(calls) {
  const request = basisRequest();
  if (!request.id) return { request, whole: request, facts: [...ownFacts(), ...dateFacts(request)], isSaved: false };

  /** @type {SavedBasis} */
  const saved = await calls.json("GET", `bases/${encodeURIComponent(request.id)}`).catch(blameSavedBasis);
  const whole = {
    ...saved.basis,
    interest: { ...saved.basis.interest, ...request.interest },
    valuationDate: request.valuationDate ?? saved.basis.valuationDate,
  };
  const facts = [
    { label: "Saved basis", text: `${request.id} (${saved.id.slice(0, 18)})` },
    ...saved.facts.filter((fact) => fact.label !== DATE_LABEL),
    ...(request.interest ? [{ label: "Spread", text: `${number(amount("spread"))}%, in place of any that was saved` }] : []),
    ...dateFacts(whole),
  ];
  return { request: { ...request, id: saved.id }, whole, facts, isSaved: true };
}

/** The basis with all its rates moved. @param {ChosenBasis} basis @param {number} change @returns {Basis} */
export function withRatesMoved({ request, whole }, change) {
  const spread = Number(((whole.interest?.spread ?? 0) + change).toPrecision(15));
  return { ...request, interest: { ...request.interest, spread } };
}

/** @param {Basis} basis */
export const isFlat = ({ interest }) => interest?.force !== undefined || interest?.effective !== undefined;

/** Says which parts of the form's basis are still the ones that the page starts with, or nothing if none is. */
export function illustrationNote() {
  if (text("savedBasis")) return "";
  if (hasDefaultLaw() && hasDefaultRate()) return "Gompertz (90, 10) and a continuous rate of 4% are for illustration, not for selling or advice.";
  if (hasDefaultLaw()) return "Gompertz (90, 10) is for illustration, not for selling or advice.";
  return hasDefaultRate() ? "A continuous rate of 4% is for illustration, not for selling or advice." : "";
}

const DATE_LABEL = "Valued on";

const hasDefaultLaw = () => ["mortality", "modalAge", "dispersion"].every(isDefault);
const hasDefaultRate = () => ["interest", "rate"].every(isDefault);

/** @param {unknown} failure @returns {never} */
function blameSavedBasis(failure) {
  if (failure instanceof Refusal && failure.status === 404) throw new Refusal("", [{ field: "basis.id", description: failure.message }]);
  throw failure;
}

/** Once the sexes differ, a life of no stated sex is refused and not priced as a man. */
function mortalities() {
  if (!sexesDiffer()) return { mortality: mortalityOf("men") };
  return { maleMortality: mortalityOf("men"), femaleMortality: mortalityOf("women") };
}

const sexesDiffer = () => ["femaleModalAge", "femaleTable", "femaleScale"].some((name) => isShown(name) && text(name) !== "");

/** The fields that hold one sex's mortality. A woman's field that is blank means the same as the man's. @param {"men" | "women"} sex */
function fieldsOf(sex) {
  /** @param {string} men @param {string} women */
  const pick = (men, women) => (sex === "women" && text(women) !== "" ? women : men);
  const scale = pick("scale", "femaleScale");
  const hasScale = !["", "none"].includes(text(scale));
  return { modalAge: pick("modalAge", "femaleModalAge"), table: pick("table", "femaleTable"), scale: hasScale ? scale : undefined };
}

/** @param {"men" | "women"} sex */
function mortalityOf(sex) {
  const { modalAge, table, scale } = fieldsOf(sex);
  if (text("mortality") === "makeham") return { makeham: { a: amount("a"), b: amount("b"), c: amount("c") } };
  if (text("mortality") === "gompertz") return { gompertz: { modalAge: amount(modalAge), dispersion: amount("dispersion") } };
  return { table: { id: text(table), improvement: scale && { scaleId: text(scale), baseYear: amount("baseYear") } } };
}

/** @param {"men" | "women"} sex */
function mortalityInWords(sex) {
  const { modalAge, table, scale } = fieldsOf(sex);
  if (text("mortality") === "makeham") return `Makeham, a ${text("a")}, b ${text("b")}, c ${text("c")}`;
  if (text("mortality") === "gompertz") return `Gompertz, modal age ${text(modalAge)}, dispersion ${text("dispersion")}`;
  return scale ? `${chosenLabel(table)}, improved from ${text("baseYear")} by ${chosenLabel(scale)}` : chosenLabel(table);
}

function interestInWords() {
  const compounded = text("interest") === "force" ? "continuously" : "yearly";
  const rates = text("interest") === "curve" ? chosenLabel("curve") : `${text("rate")}%, compounded ${compounded}`;
  return amount("spread") === 0 ? rates : `${rates}, with a spread of ${text("spread")}%`;
}

/** The service puts only a saved basis into words, so the form's own is described here. @returns {Fact[]} */
function ownFacts() {
  const lives = sexesDiffer()
    ? [`male life on ${mortalityInWords("men")}`, `female life on ${mortalityInWords("women")}`]
    : [`every life, of either sex, on ${mortalityInWords("men")}`];
  return [
    ...lives.map((words) => ({ label: "Mortality", text: words })),
    { label: "Interest", text: interestInWords() },
    ...(isShown("loading") ? [{ label: "Loading", text: `${text("loading")}%` }] : []),
  ];
}

/** @param {Basis} basis */
const dateFacts = ({ valuationDate }) => (valuationDate ? [{ label: DATE_LABEL, text: valuationDate }] : []);
