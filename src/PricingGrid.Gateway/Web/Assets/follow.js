import { Calls, Refusal } from "./api.js";
import { make } from "./dom.js";

/** @param {Job} job */
export const isLive = (job) => job.state === "JOB_STATE_QUEUED" || job.state === "JOB_STATE_RUNNING";

/**
 * Watches a job until it ends, and refuses one that did not succeed.
 * @param {Calls} calls
 * @param {Job} job
 * @param {(job: Job) => void} seen
 */
export async function follow(calls, job, seen) {
  seen(job);
  for (let pause = 50; isLive(job); pause = Math.min(pause * 1.5, 500)) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    job = await calls.json("GET", `jobs/${job.id}`);
    seen(job);
  }
  if (job.state !== "JOB_STATE_SUCCEEDED") throw new Refusal(job.error ? `The job failed: ${job.error}` : "The job was cancelled.");
  return job;
}

/**
 * Runs a sweep and fetches its plot. If the user turns to something else first, the job is cancelled.
 * @param {Calls} calls
 * @param {object | string} request
 * @param {(job: Job) => void} seen
 */
export async function runSweep(calls, request, seen) {
  /** @type {Job} */
  const submitted = await calls.json("POST", "jobs", request);
  const job = await follow(calls, submitted, seen).catch(async (failure) => {
    if (calls.stopped) await new Calls(false).send("POST", `jobs/${submitted.id}:cancel`);
    throw failure;
  });
  return { job, plot: /** @type {SweepPlot} */ (await calls.json("GET", `jobs/${job.id}/plot`)) };
}

/** Saves one of a job's files. A plain link could not carry the key. @param {string} id */
export async function download(id, file = "results.csv", saveAs = `${id}.csv`) {
  const content = await (await new Calls(false).send("GET", `jobs/${id}/${file}`)).blob();
  const link = Object.assign(make("a", ""), { href: URL.createObjectURL(content), download: saveAs });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
