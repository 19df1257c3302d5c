import { find, part } from "./dom.js";

const KEY = "pricinggrid-key";

/** Why a request was not answered, with any wrong fields. */
export class Refusal extends Error {
  /** @param {string} message @param {Violation[]} violations @param {number} [status] Of HTTP, if the service refused. */
  constructor(message, violations = [], status = undefined) {
    super(message);
    this.violations = violations;
    this.status = status;
  }
}

/** The requests of one action by the user, which are shown to them and can be stopped together. */
export class Calls {
  #stop = new AbortController();
  /** @type {Set<string>} */
  #made = new Set();

  /** @param {boolean} shown Whether these take the place of the requests on show. */
  constructor(shown = true) {
    this.shown = shown;
  }

  get stopped() {
    return this.#stop.signal.aborted;
  }

  stop() {
    this.#stop.abort();
  }

  /** Shows an earlier step's requests before these. @param {Calls} earlier */
  continueFrom(earlier) {
    this.#made = earlier.#made;
  }

  /** @template T @param {string} method @param {string} route @param {object | string} [body] @returns {Promise<T>} */
  async json(method, route, body) {
    return (await this.send(method, route, body)).json();
  }

  /** @param {string} method @param {string} route @param {object | string} [body] JSON, or its text. */
  async send(method, route, body) {
    this.#stop.signal.throwIfAborted();
    this.#show(method, route, body);
    const key = sessionStorage.getItem(KEY);
    const response = await fetch(`v1/${route}`, {
      method,
      headers: { ...(body !== undefined && { "Content-Type": "application/json" }), ...(key && { Authorization: `Bearer ${key}` }) },
      body: typeof body === "object" ? JSON.stringify(body) : body,
      signal: this.#stop.signal,
    }).catch((failure) => {
      throw this.stopped ? failure : new Refusal("The service does not answer. Check that it is running, and try again.");
    });
    if (response.ok) return response;
    if (response.status === 401) throw askForKey(key !== null);

    /** @type {{ message?: string, details?: { fieldViolations?: Violation[] }[] }} */
    const status = await response.json().catch(() => ({}));
    throw new Refusal(
      status.message ?? `The service answered with status ${response.status}.`,
      status.details?.flatMap((detail) => detail.fieldViolations ?? []),
      response.status,
    );
  }

  /** @param {string} method @param {string} route @param {object | string} [body] */
  #show(method, route, body) {
    if (!this.shown) return;
    const text = typeof body === "object" ? JSON.stringify(body, (name, value) => (name === "content" ? "(the file, in base64)" : value), 2) : body;
    this.#made.add(`${method} /v1/${route}\n${text ? `${text}\n` : ""}`);
    part("#requests pre").textContent = [...this.#made].join("\n");
  }
}

/** Keeps a key that the user enters for this tab alone. @param {() => void} retry */
export function onKey(retry) {
  part("#access").addEventListener("submit", (event) => {
    event.preventDefault();
    const input = find("#key", HTMLInputElement);
    const key = input.value.trim();
    if (!/^[!-~]+$/.test(key)) {
      part("#key-note").textContent = "That is not a key: a key has no spaces or accents.";
      return;
    }
    sessionStorage.setItem(KEY, key);
    input.value = "";
    part("#access").hidden = true;
    retry();
  });
}

/** @param {boolean} hadKey */
function askForKey(hadKey) {
  part("#key-note").textContent = hadKey ? "That key was not accepted." : "It is kept until you close this tab.";
  if (part("#access").hidden) {
    part("#access").hidden = false;
    part("#key").focus();
  }
  return new Refusal("Enter an API key above to go on.");
}
