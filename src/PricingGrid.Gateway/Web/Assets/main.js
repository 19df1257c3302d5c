import { report, stopAction } from "./action.js";
import { address, readAddress, rememberDefaults } from "./address.js";
import { onKey } from "./api.js";
import { placeChoices } from "./book-choices.js";
import { showCalculation, startCalculations } from "./calculations.js";
import { loadCatalog, startCatalog } from "./catalog.js";
import { part } from "./dom.js";
import { openSweep, revealPlots, showSweep, startExplore, sweepChanged } from "./explore.js";
import { clearFaults, form, reveal } from "./form.js";
import { showJobs, startJobs } from "./jobs.js";
import { showQuote } from "./quote.js";
import { makeSheet, openSheet, sheetChanged } from "./sheet.js";
import { openValuation, startValuation, valuationChanged } from "./valuation.js";

const TYPING_PAUSE = 200;

/** @type {Record<string, () => unknown>} */
const VIEWS = { quote: showQuote, explore: openSweep, sheet: openSheet, value: openValuation, jobs: showJobs, calculations: showCalculation };

let view = "quote";
let typing = 0;

/** @param {string} selector */
const all = (selector) => /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector));

/** @param {string} next */
function show(next) {
  view = Object.hasOwn(VIEWS, next) ? next : "quote";
  stopAction();
  clearTimeout(typing);
  clearFaults();
  reveal();
  sweepChanged();
  for (const element of all("[data-views]")) element.hidden = !element.dataset.views?.split(" ").includes(view);
  sheetChanged();
  valuationChanged();
  placeChoices(view);
  for (const tab of all("nav button")) tab.ariaCurrent = tab.dataset.view === view ? "page" : null;
  part("#requests pre").textContent = "";
  part(`#${view} .problem[role]`).textContent = "";
  VIEWS[view]();
}

function changed() {
  reveal();
  sweepChanged();
  sheetChanged();
  valuationChanged();
  history.replaceState(null, "", address(view));
  if (view !== "quote") return;
  stopAction();
  clearTimeout(typing);
  part("#quote").ariaBusy = "true";
  typing = setTimeout(showQuote, TYPING_PAUSE);
}

function connect() {
  show(readAddress());
  loadCatalog().catch((failure) => report(view, failure));
}

startCatalog(changed);
startExplore(changed);
startJobs();
startValuation();
startCalculations(changed);
rememberDefaults();

form.addEventListener("input", (event) => /** @type {HTMLInputElement} */ (event.target).name && changed());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (view === "explore") showSweep().then(revealPlots);
  if (view === "sheet") makeSheet();
});
for (const tab of all("nav button")) {
  tab.addEventListener("click", () => {
    history.pushState(null, "", address(tab.dataset.view ?? ""));
    show(tab.dataset.view ?? "");
  });
}
addEventListener("popstate", () => show(readAddress()));
onKey(connect);
connect();
