// Draws the page from the server's answer, and keeps it up to date.

import { $, element, forgetPreview, reserveTile, showEffect, showRefusal } from "./effect.js";
import { keepPosition, prepare } from "./grid.js";
import { ask, lastOnly } from "./server.js";

const POLL_MILLISECONDS = 200;
const HINT = "Point at a ratio, an average or a method to see its effect. Click it to choose it.";

const fromAddress = new URLSearchParams(location.hash.slice(1));
/** What the page is showing. */
export const shown = { version: 0, class: fromAddress.get("class"), tab: fromAddress.get("tab") };
let latestRequest = 0;

export async function draw(wanted = {}) {
  const request = ++latestRequest;
  const page = await ask("view", { class: shown.class, tab: shown.tab, ...wanted });
  if (request !== latestRequest) return;
  const { view } = page;
  const hasChanged = page.version !== shown.version;
  Object.assign(shown, { version: page.version }, view && { class: view.class, tab: view.tab });
  history.replaceState(null, "", `#${new URLSearchParams({ class: shown.class ?? "", tab: shown.tab ?? "" })}`);

  document.title = `${page.file} – Runoff`;
  $("#file").textContent = page.file;
  $("#undo").disabled = !page.can_undo;
  $("#redo").disabled = !page.can_redo;
  $("#totals").replaceChildren(...(page.reserves ?? []).map((reserve) => reserveTile(reserve, shown.class)));
  $("#problems").innerHTML = view?.problems ?? page.problems;
  $("#classes").hidden = !view?.classes.length;
  $("#expected").textContent = view?.expected ?? "";
  redraw($("#class-list"), (list) => list.replaceChildren(...(view?.classes ?? []).map(classButton)));
  redraw($("#tabs"), (list) => list.replaceChildren(...(view?.tabs ?? []).map(tabButton)));
  redraw($("#view"), (place) => (place.innerHTML = view?.html ?? ""));
  filterClasses();
  if (hasChanged) drawChanges();
}

function redraw(place, fill) {
  const restore = keepPosition(place);
  fill(place);
  prepare(place);
  restore();
}

function navigationButton(wanted, isCurrent, ...parts) {
  const button = element("button");
  button.append(...parts);
  button.ariaCurrent = String(isCurrent);
  button.addEventListener("click", () => {
    showHint();
    draw(wanted).catch(showFailure);
  });
  return button;
}

function classButton({ name, warnings, miss }) {
  const count = warnings ? [element("mark", `${warnings} warning${warnings > 1 ? "s" : ""}`)] : [];
  const parts = [element("span", name), element("small", miss ?? ""), ...count];
  return navigationButton({ class: name }, name === shown.class, ...parts);
}

function tabButton({ name, kind }) {
  return navigationButton({ tab: name }, name === shown.tab, element("small", kind), element("span", name));
}

export function filterClasses() {
  const wanted = $("#find").value.trim().toLowerCase();
  for (const button of $("#class-list").children) {
    button.hidden = !button.firstChild.textContent.toLowerCase().includes(wanted);
  }
  prepare($("#class-list"));
}

const inTurn = lastOnly();

export function drawChanges() {
  if ($("#changes").hidden) return;
  $("#bridge").ariaBusy = "true";
  inTurn(async () => {
    const version = shown.version;
    let place = $("#diff");
    $("#bridge").ariaBusy = "true";
    try {
      place.innerHTML = (await ask("diff")) || "<p>No script has changed.</p>";
      place = $("#bridge");
      place.innerHTML = await ask("bridge");
    } catch (refusal) {
      $("#bridge").replaceChildren();
      showRefusal(place, refusal);
    }
    $("#bridge").ariaBusy = String(version !== shown.version);
  });
}

export function showHint() {
  forgetPreview();
  $("#effect").ariaBusy = "false";
  $("#effect").replaceChildren(element("p", HINT));
}

function showFailure(refusal) {
  showRefusal($("#effect"), refusal);
}

let isWriting = false;

/** Asks for a change to the script. A refusal is shown in `place`. Says whether it was made. */
export async function write(question, details, heading, place = $("#effect")) {
  if (isWriting) return false;
  isWriting = true;
  forgetPreview();
  try {
    const effect = await ask(question, details);
    $("#choice").close();
    await draw();
    forgetPreview();
    showEffect($("#effect"), heading, effect, shown.class);
    return true;
  } catch (refusal) {
    if (refusal.isOutOfDate) {
      $("#choice").close();
      await draw();
      forgetPreview();
    }
    showRefusal(refusal.isOutOfDate ? $("#effect") : place, refusal);
    return false;
  } finally {
    place.ariaBusy = $("#effect").ariaBusy = "false";
    isWriting = false;
  }
}

/** Shows an edit that is made in a text editor. */
export async function followFiles() {
  let hasFailed = false;
  for (;;) {
    try {
      const version = await ask("version");
      if (hasFailed || (version > shown.version && !isWriting)) {
        showHint();
        await draw();
      }
      hasFailed = false;
    } catch (refusal) {
      showFailure(refusal);
      hasFailed = true;
    }
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
  }
}
