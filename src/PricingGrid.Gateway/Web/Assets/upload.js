import { Refusal } from "./api.js";
import { button, find, make, notes } from "./dom.js";
import { explain } from "./form.js";
import { words } from "./format.js";

/** @typedef {{ fileName: string, content: string, select: Record<string, string> }} Upload */
/** @typedef {Record<string, { example?: string, values?: string[] }>} Choices The fields of `select` that a kind of file takes. */

// A larger file would not fit in one string, whatever the service accepts.
const LARGEST = 256 * 2 ** 20;

/**
 * Sends each file that is chosen in a box or dropped on it. Where the file leaves a choice open, it asks and sends again.
 * @param {HTMLElement} box
 * @param {(upload: Upload) => Promise<Node[]>} send Returns what to tell the user.
 * @param {Choices} choices Offered once a file is sent, so that it can be read in another way.
 */
export function acceptFiles(box, send, choices = {}) {
  const input = find("input[type=file]", HTMLInputElement, box);
  const status = find("[aria-live]", HTMLElement, box);
  const hasChoices = Object.keys(choices).length > 0;

  /** @param {File | undefined} file @param {Record<string, string>} select */
  async function take(file, select = {}) {
    if (!file) return;
    status.replaceChildren(...notes([`Reading ${file.name}…`]));
    try {
      const told = await send({ fileName: file.name, content: await base64(file), select });
      status.replaceChildren(...told, ...(hasChoices ? questions(file, select, [], "Read again") : []));
    } catch (failure) {
      const message = explain(failure)
        .replace(/^[\w.]*(select\.\w+|content): /gm, "")
        .replace(/\bselect\.(\w+)/g, (text, name) => (name in choices ? `“${words(name)}”` : text));
      const { violations } = /** @type {Refusal} */ (failure);
      status.replaceChildren(make("p", "problem", `${file.name}: ${message}`), ...questions(file, select, violations, "Try again"));
    }
  }

  /**
   * The choices that are made or asked for, then the others folded away, then a button that sends the file again.
   * @param {File} file @param {Record<string, string>} select @param {Violation[]} violations @param {string} action
   */
  function questions(file, select, violations, action) {
    const named = violations.flatMap((fault) => [...`${fault.field} ${fault.description}`.matchAll(/\bselect\.(\w+)/g)].map((match) => match[1]));
    const inView = new Set([...Object.keys(select), ...named.filter((name) => !hasChoices || name in choices)]);
    const answers = [...new Set([...inView, ...Object.keys(choices)])].map((name) => {
      const values = listedValues(name, violations) ?? choices[name]?.values ?? [];
      return question(`${box.id}-${name}`, name, select[name] ?? "", choices[name]?.example ?? "", values);
    });
    const given = () => Object.fromEntries(answers.map(({ name, input }) => [name, input.value.trim()]).filter(([, value]) => value));
    const folded = answers.filter(({ name }) => !inView.has(name)).flatMap(({ elements }) => elements);
    const more = make("details", "", make("summary", "", "More choices"), make("div", "upload", ...folded));
    const again = button(action, () => take(file, given()));
    return [...answers.filter(({ name }) => inView.has(name)).flatMap(({ elements }) => elements), ...(hasChoices ? [more] : []), make("div", "row", again)];
  }

  input.addEventListener("change", () => {
    take(input.files?.[0]);
    input.value = "";
  });
  box.addEventListener("dragover", (event) => {
    event.preventDefault();
    box.classList.add("over");
  });
  box.addEventListener("dragleave", () => box.classList.remove("over"));
  box.addEventListener("drop", (event) => {
    event.preventDefault();
    box.classList.remove("over");
    take(event.dataTransfer?.files[0]);
  });
}

/** A field for one choice, which suggests its values. @param {string} id @param {string} name @param {string} value @param {string} placeholder @param {HTMLOptionElement[] | string[]} values */
function question(id, name, value, placeholder, values) {
  const input = Object.assign(make("input", ""), { value, placeholder });
  input.setAttribute("list", id);
  const options = values.map((each) => (typeof each === "string" ? new Option(each) : each));
  const suggestions = Object.assign(make("datalist", "", ...options), { id });
  return { name, input, elements: [make("label", "", words(name), input), suggestions] };
}

/** The answers that a refusal lists for a choice. One that holds a comma is in quotation marks. @param {string} name @param {Violation[]} violations */
function listedValues(name, violations) {
  const listed = violations.find((fault) => fault.field.endsWith(`select.${name}`))?.description.match(/.*one of: (.*)\.$/s)?.[1];
  if (!listed || listed.endsWith(" in all)")) return undefined;
  return [...listed.matchAll(/(?:"(.*?)"|(.+?))(?:, |$)/g)].map(([, quoted, bare]) => {
    const text = quoted ?? bare;
    // A part is listed with what it holds, but is chosen by its number.
    return new Option(text, name === "part" ? text.split(" ")[0] : text);
  });
}

/** @param {File} file @returns {Promise<string>} */
function base64(file) {
  return new Promise((resolve, reject) => {
    if (file.size > LARGEST) throw new Refusal("It is too large for a browser; use the command line.");
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(";base64,")[1] ?? "");
    reader.onerror = () => reject(new Refusal("It cannot be read. If it has changed, choose it again."));
    reader.readAsDataURL(file);
  });
}
