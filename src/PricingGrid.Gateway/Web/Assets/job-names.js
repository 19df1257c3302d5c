import { find } from "./dom.js";

const MAX_LENGTH = 200;

/** A file must not be refused for its name, so that is cut to what the service takes. @param {string} fileName */
function nameFromFile(fileName) {
  const name = fileName.replace(/\p{Cc}/gu, " ");
  return name.length <= MAX_LENGTH ? name : `${name.slice(0, MAX_LENGTH - 1).replace(/\p{Cs}$/u, "")}…`;
}

/** The name in a box, or else the name of the file. @param {string} selector @param {import("./upload.js").Upload} upload */
export const typedName = (selector, upload) => find(selector, HTMLInputElement).value.trim() || nameFromFile(upload.fileName);

/** A job from another client may have no name. @param {Job} job */
export const titleOf = (job) => job.name || `Job ${job.id}`;
