import { act } from "./action.js";
import { drawAnswer } from "./answer.js";
import { Calls, Refusal } from "./api.js";
import { find, make, notes, part } from "./dom.js";
import { runSweep } from "./follow.js";
import { words } from "./format.js";
import { drawSweeps } from "./plots.js";

const choice = find("[name=example]", HTMLSelectElement);
const editor = find("#example-json", HTMLTextAreaElement);

/** @type {Example[]} */
let examples = [];
/** @type {Example | undefined} */
let chosen;

/** @param {() => void} changed */
export function startCalculations(changed) {
  choice.addEventListener("input", () => {
    changed();
    showCalculation();
  });
  editor.addEventListener("input", () => part("#answer").setAttribute("aria-busy", "true"));
  part("#example-form").addEventListener("submit", (event) => {
    event.preventDefault();
    showCalculation();
  });
}

/** Runs the request in the editor, which starts as the chosen example. */
export const showCalculation = () =>
  act("calculations", async (calls) => {
    part("#answer").replaceChildren(make("div", "row", Object.assign(make("progress", ""), { ariaLabel: "Calculating" })));
    part("#answer").ariaBusy = "false";
    try {
      const { name, route } = await chooseExample();
      part("#answer").replaceChildren(...(route ? drawAnswer(await calls.json("POST", route, editor.value)) : await sweep(calls, name)));
    } catch (failure) {
      if (!calls.stopped) part("#answer").replaceChildren();
      throw failure;
    }
  });

async function chooseExample() {
  const wanted = choice.value || "projection";
  if (examples.length === 0) ({ examples } = /** @type {{ examples: Example[] }} */ (await new Calls(false).json("GET", "examples")));
  if (choice.length !== examples.length) choice.replaceChildren(...examples.map(({ name }) => new Option(words(name), name)));
  const example = examples.find(({ name }) => name === wanted);
  choice.value = wanted;
  if (!example) throw new Refusal(`There is no example “${wanted}”. Choose one from the list.`);
  if (example !== chosen) editor.value = JSON.stringify(JSON.parse(example.json), null, 2);
  chosen = example;
  part("#example-route").textContent = example.route ? `POST /v1/${example.route}` : "POST /v1/jobs, as its sweep";
  return example;
}

/** @param {Calls} calls @param {string} name */
async function sweep(calls, name) {
  const progress = find("#answer progress", HTMLProgressElement);
  const request = `{ "name": ${JSON.stringify(words(name))}, "sweep": ${editor.value.trim()} }`;
  const { job, plot } = await runSweep(calls, request, (seen) => Object.assign(progress, { max: Number(seen.total), value: Number(seen.done) }));
  return [...drawSweeps([{ name: words(name), color: 0, plot }]), ...notes(job.warnings)];
}
