// Draws the page from the server's answer, and keeps it up to date.

import { $, element, forgetPreview, reserveTile, showEffect, showRefusal } from "./effect.js";
import { keepPosition, prepare } from "./grid.js";
import { ask, lastOnly } from "./server.js";

const POLL_MILLISECONDS = 200;
const COMMIT_POLL_MILLISECONDS = 2000;
const HINT = "Point at a ratio, an average or a method to see its effect. Click it to choose it.";

const fromAddress = new URLSearchParams(location.hash.slice(1));
/** What the page is showing. */
export const shown = { version: 0, class: fromAddress.get("class"), tab: fromAddress.get("tab") };
/** The class and the tab that have been asked for, but are not yet shown. */
let awaited = {};
let latestRequest = 0;
let latestDrawn = 0;
let showsAllTabs = false;

/** While another class or version is on its way, a choice would be for the wrong one. */
export const isSettled = () => latestDrawn === latestRequest;

export async function draw(wanted = {}) {
  const request = ++latestRequest;
  awaited = { ...awaited, ...wanted };
  const asked = ask("view", { class: shown.class, tab: shown.tab, ...awaited });
  const page = await asked.finally(() => (latestDrawn = Math.max(latestDrawn, request)));
  if (request !== latestRequest) return;
  awaited = {};
  const { view } = page;
  const isSameTab = view?.tab === shown.tab;
  const hasChanged = page.version !== shown.version;
  Object.assign(shown, { version: page.version }, view && { class: view.class, tab: view.tab });
  history.replaceState(null, "", `#${new URLSearchParams({ class: shown.class ?? "", tab: shown.tab ?? "" })}`);

  document.title = `${page.file} – Runoff`;
  $("#file").textContent = page.file;
  $("#undo").disabled = !page.can_undo;
  $("#redo").disabled = !page.can_redo;
  showTotals(page.reserves ?? [], shown.class);
  $("#problems").innerHTML = view?.problems ?? page.problems;
  $("#classes").hidden = !view?.classes.length;
  $("#expected").textContent = view?.expected ?? "";
  redraw($("#class-list"), (list) => list.replaceChildren(...(view?.classes ?? []).map(classButton)));
  redraw($("#tabs"), (list) => list.replaceChildren(...tabButtons(view?.tabs ?? [])));
  redraw($("#view"), (place) => (place.innerHTML = view?.html ?? ""), isSameTab);
  filterClasses();
  if (!hasChanged) return;
  document.dispatchEvent(new Event("scriptchange"));
  drawChanges();
}

function showTotals(reserves, className) {
  $("#totals").replaceChildren(...reserves.map((reserve) => reserveTile(reserve, className)));
}

function redraw(place, fill, isSameView = true) {
  const restore = keepPosition(place, isSameView);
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

function tabButtons(tabs) {
  const inSight = tabs.filter((tab) => showsAllTabs || !tab.is_aside || tab.name === shown.tab);
  if (inSight.length === tabs.length) return tabs.map(tabButton);
  const parts = [element("small", "Not in the reserve"), element("span", `${tabs.length - inSight.length} more`)];
  const more = navigationButton({}, false, ...parts);
  more.addEventListener("click", () => (showsAllTabs = true));
  return [...inSight.map(tabButton), more];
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
let drawnDiff = null;

/** A commit changes no file, so the panel must look for itself. The bridge is the slow part. */
export function drawChanges({ onlyIfDiffers } = {}) {
  if ($("#changes").hidden) return;
  if (!onlyIfDiffers) {
    drawnDiff = null;
    $("#bridge").ariaBusy = "true";
  }
  inTurn(async () => {
    let place = $("#diff");
    try {
      const diff = await ask("diff");
      if (diff === drawnDiff) return;
      drawnDiff = diff;
      place.innerHTML = diff || "<p>No script has changed.</p>";
      place = $("#bridge");
      place.ariaBusy = "true";
      place.innerHTML = await ask("bridge");
    } catch (refusal) {
      $("#bridge").replaceChildren();
      showRefusal(place, refusal);
    }
    $("#bridge").ariaBusy = String(drawnDiff === null && place.id === "bridge");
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
    // The tables take longer to draw than the totals do.
    showTotals(effect.reserves, details.class);
    await draw();
    forgetPreview();
    showEffect($("#effect"), heading, effect, details.class);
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
  setInterval(() => document.hidden || drawChanges({ onlyIfDiffers: true }), COMMIT_POLL_MILLISECONDS);
  let hasFailed = false;
  for (;;) {
    try {
      const version = await ask("version");
      if (hasFailed || (version > shown.version && !isWriting && isSettled())) {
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
