import { Refusal } from "./api.js";
import { button, find, make, notes } from "./dom.js";
import { explain } from "./form.js";
import { words } from "./format.js";

/** @typedef {{ fileName: string, content: string, select: Record<string, string> }} Upload */

// A larger file would not fit in one string, whatever the service accepts.
const LARGEST = 256 * 2 ** 20;

/**
 * Sends each file that is chosen in a box or dropped on it. Where the file leaves a choice open, it asks and sends again.
 * @param {HTMLElement} box
 * @param {(upload: Upload) => Promise<string[]>} send Returns what to tell the user.
 */
export function acceptFiles(box, send) {
  const input = find("input[type=file]", HTMLInputElement, box);
  const status = find("[aria-live]", HTMLElement, box);

  /** @param {File | undefined} file @param {Record<string, string>} select */
  async function take(file, select = {}) {
    if (!file) return;
    status.replaceChildren(...notes([`Reading ${file.name}…`]));
    try {
      status.replaceChildren(...notes(await send({ fileName: file.name, content: await base64(file), select })));
    } catch (failure) {
      const message = explain(failure);
      const { violations } = /** @type {Refusal} */ (failure);
      const open = violations.flatMap((fault) => [...`${fault.field} ${fault.description}`.matchAll(/\bselect\.(\w+)/g)].map((match) => match[1]));
      const answers = [...new Set([...Object.keys(select), ...open])].map((name) => question(`${box.id}-${name}`, name, select[name] ?? "", violations));
      const given = () => Object.fromEntries(answers.map(({ name, input }) => [name, input.value.trim()]).filter(([, value]) => value));
      status.replaceChildren(
        make("p", "problem", `${file.name}: ${message.replace(/^[\w.]*(select\.\w+|content): /gm, "")}`),
        ...answers.flatMap(({ name, input, choices }) => [make("label", "", words(name), input), choices]),
        make(
          "div",
          "row",
          button("Try again", () => take(file, given())),
        ),
      );
    }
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

/** A field for one open choice, which suggests any answers that the refusal lists. @param {string} id @param {string} name @param {string} value @param {Violation[]} violations */
function question(id, name, value, violations) {
  const listed = violations.find((fault) => fault.field.endsWith(`select.${name}`))?.description.match(/one of: ([^…]*)\.$/)?.[1];
  const options = listed?.split(", ").map((choice) => new Option(choice.replace(/^"|"$/g, ""))) ?? [];
  const input = Object.assign(make("input", ""), { value });
  input.setAttribute("list", id);
  return { name, input, choices: Object.assign(make("datalist", "", ...options), { id }) };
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
