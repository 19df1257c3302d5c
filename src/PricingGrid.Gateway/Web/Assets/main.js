import { report, stopAction } from "./action.js";
import { address, readAddress } from "./address.js";
import { onKey } from "./api.js";
import { illustrationNote } from "./basis.js";
import { placeChoices } from "./book-choices.js";
import { showCalculation, startCalculations } from "./calculations.js";
import { loadCatalog, startCatalog } from "./catalog.js";
import { part } from "./dom.js";
import { openSweep, revealPlots, showSweep, startExplore, sweepChanged } from "./explore.js";
import { showFair } from "./fair.js";
import { clearFaults, field, form, rememberDefaults, reveal } from "./form.js";
import { showJobs, startJobs } from "./jobs.js";
import { showLater } from "./later.js";
import { productOptions } from "./products.js";
import { showQuote } from "./quote.js";
import { offerSavedBases, startSavedBases } from "./saved-bases.js";
import { frequency } from "./schedule.js";
import { clearSheet, makeSheet } from "./sheet.js";
import { startValuation } from "./valuation.js";

const TYPING_PAUSE = 200;

/** What each view does when it is opened, when a field changes, and when the form is submitted. @type {Record<string, View>} */
const VIEWS = {
  quote: { open: showQuote, change: answerAfterPause },
  fair: { open: showFair, change: answerAfterPause },
  later: { open: showLater, change: answerAfterPause },
  explore: { open: openSweep, submit: () => showSweep().then(revealPlots) },
  sheet: { open: clearSheet, change: clearSheet, submit: makeSheet },
  value: {},
  jobs: { open: showJobs },
  calculations: { open: showCalculation },
};

let view = "quote";
let typing = 0;

/** @param {string} selector */
const all = (selector) => /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector));

/** @param {unknown} failure */
const tell = (failure) => report(view, failure);

/** @param {string} next */
function show(next) {
  view = Object.hasOwn(VIEWS, next) ? next : "quote";
  stopAction();
  clearTimeout(typing);
  clearFaults();
  fitForm();
  placeChoices(view);
  for (const tab of all("nav button")) tab.ariaCurrent = tab.dataset.view === view ? "page" : null;
  for (const stale of all("#glance, .outcome, #requests pre")) stale.replaceChildren();
  part(`#${view} .problem[role]`).textContent = "";
  VIEWS[view].open?.();
}

function changed() {
  fitForm();
  history.replaceState(null, "", address(view));
  VIEWS[view].change?.();
}

/** Brings the form's fields and labels into line with the view and the choices. */
function fitForm() {
  reveal(view);
  sweepChanged();
  part("#quoted-period").textContent = frequency().period;
  part("#illustration").textContent = illustrationNote();
}

function answerAfterPause() {
  stopAction();
  clearTimeout(typing);
  part(`#${view}`).ariaBusy = "true";
  typing = setTimeout(() => VIEWS[view].open?.(), TYPING_PAUSE);
}

/** A basis is stated by the names of its tables and curves, so an answer that came before their lists is given again. */
async function connect() {
  show(readAddress());
  await Promise.all([loadCatalog(), offerSavedBases()]).catch(tell);
  const namesFiles = ["table", "curve"].some((name) => field(name).value !== "");
  if (namesFiles && VIEWS[view].change === answerAfterPause) answerAfterPause();
}

field("offer").append(...productOptions());
startCatalog();
startSavedBases();
startExplore(changed);
startJobs();
startValuation();
startCalculations(changed);
rememberDefaults();

form.addEventListener("input", (event) => /** @type {HTMLInputElement} */ (event.target).name && changed());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  VIEWS[view].submit?.();
});
for (const tab of all("nav button")) {
  tab.addEventListener("click", () => {
    history.pushState(null, "", address(tab.dataset.view ?? ""));
    show(tab.dataset.view ?? "");
  });
}
addEventListener("popstate", () => show(readAddress()));

// A basis may have been saved from the command line meanwhile.
addEventListener("focus", () => offerSavedBases().catch(tell));
part("#skip").addEventListener("click", () => part("#results").focus());
onKey(connect);
connect();
