// Questions to the `runoff open` that served this page.

export class Refusal extends Error {
  /** `html` has been escaped by the server. */
  constructor(message, { html = "", isOutOfDate = false } = {}) {
    super(message);
    this.html = html;
    this.isOutOfDate = isOutOfDate;
  }
}

const STOPPED = "The workbench has stopped. Run `runoff open` again, and use its new address.";
const REFUSALS = {
  403: STOPPED,
  409: "A file has changed since this page was drawn, so nothing was written. Look again, then choose.",
  413: "That is too long to write.",
};

export async function ask(question, details = {}) {
  const body = JSON.stringify({ ask: question, ...details });
  const response = await fetch("./", { method: "POST", body }).catch(() => {
    throw new Refusal(STOPPED);
  });
  if (response.ok) return response.json();
  if (response.status === 422) throw new Refusal("", { html: (await response.json()).problems });
  const message = REFUSALS[response.status] ?? "The workbench could not do that.";
  throw new Refusal(message, { isOutOfDate: response.status === 409 });
}

/** Runs one piece of work at a time. Of those that arrive meanwhile, only the last is run. */
export function lastOnly() {
  let waiting = null;
  let isRunning = false;
  return async (work) => {
    waiting = work;
    if (isRunning) return;
    isRunning = true;
    while (waiting) {
      const next = waiting;
      waiting = null;
      await next().catch(reportError);
    }
    isRunning = false;
  };
}
