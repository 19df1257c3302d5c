import { Calls } from "./api.js";
import { part } from "./dom.js";
import { explain } from "./form.js";

/** @type {Calls | undefined} */
let current;

/** Drops what is under way, so that an old answer never shows beside new inputs. */
export function stopAction() {
  current?.stop();
}

/**
 * Does one thing for the user, in place of the last.
 * @param {string} view Where to tell of a failure.
 * @param {(calls: Calls) => Promise<unknown>} work
 */
export async function act(view, work) {
  stopAction();
  const calls = new Calls();
  current = calls;
  part(`#${view} .problem[role]`).textContent = "";
  await work(calls).catch((failure) => calls.stopped || report(view, failure));
}

/** @param {string} view @param {unknown} failure */
export function report(view, failure) {
  part(`#${view} .problem[role]`).textContent = explain(failure);
}
