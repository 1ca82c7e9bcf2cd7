// Turns the mouse and the keyboard into previews, choices and explanations.

import { askFor, choiceAt } from "./choice.js";
import { $, describe, preview } from "./effect.js";
import { explain } from "./explain.js";
import { STOP, actionOf, mark, neighbour, rememberStop } from "./grid.js";
import { drawChanges, filterClasses, followFiles, isSettled, shown, write } from "./page.js";

const view = $("#view");
/** Where a range of ages or origins starts. */
let anchor = null;
let pointed = null;

const stopOf = (event) => event.target.closest?.(STOP);
const hasDialog = () => Boolean($("dialog[open]"));

function point(cell) {
  pointed = cell;
  const action = mark(cell, anchor);
  if (!action) return;
  const heading = describe(action) + (action.value ? `: ${action.value}` : "");
  preview($("#effect"), heading, choiceAt(cell, action));
}

function choose(cell, typed) {
  if (!isSettled()) return;
  const action = mark(cell, anchor);
  anchor = null;
  if (action) askFor(cell, action, typed);
  else explain(cell);
}

// A table that is drawn again under a still mouse must not hide what has just been written.
view.addEventListener("mousemove", (event) => {
  if (stopOf(event) === pointed || !(event.movementX || event.movementY || event.buttons)) return;
  if (!event.buttons) anchor = null;
  point(stopOf(event));
});
view.addEventListener("mouseleave", () => hasDialog() || point(null));
view.addEventListener("mousedown", (event) => {
  if (event.button === 0) anchor = event.shiftKey ? document.activeElement : stopOf(event);
});
// A drag ends on another cell than it began, and so makes no click there.
view.addEventListener("mouseup", (event) => {
  const cell = stopOf(event);
  if (event.button !== 0 || !cell || cell === anchor || !anchor) return;
  if (actionOf(anchor)?.first && actionOf(cell)?.first && !event.shiftKey) choose(cell);
});
view.addEventListener("click", (event) => stopOf(event) && !hasDialog() && choose(stopOf(event)));
$("#totals").addEventListener("click", (event) => explain(stopOf(event)));
document.addEventListener("contextmenu", (event) => {
  if (!stopOf(event)?.dataset.n) return;
  event.preventDefault();
  explain(stopOf(event));
});

document.addEventListener("focusin", (event) => stopOf(event) && rememberStop(stopOf(event)));
document.addEventListener("keyup", (event) => {
  if (event.key === "Tab" && view.contains(event.target)) point(stopOf(event));
});

function step(question, heading) {
  if ($(`#${question}`).disabled) return;
  write(question, { version: shown.version, class: shown.class }, heading);
}

function toggleChanges() {
  $("#changes").hidden = !$("#changes").hidden;
  $("#show-changes").ariaExpanded = String(!$("#changes").hidden);
  drawChanges();
}

function goBy(list, count) {
  const buttons = [...$(list).children].filter((button) => !button.hidden);
  buttons[buttons.findIndex((button) => button.ariaCurrent === "true") + count]?.click();
}

const undo = () => step("undo", "Undone");
const redo = () => step("redo", "Redone");
const KEYS = {
  "Ctrl-z": undo,
  "Ctrl-y": redo,
  "Ctrl-Z": redo,
  c: toggleChanges,
  n: () => goBy("#class-list", 1),
  p: () => goBy("#class-list", -1),
  "]": () => goBy("#tabs", 1),
  "[": () => goBy("#tabs", -1),
  "?": () => $("#keys").showModal(),
};

/** What a key does to the cell that has the focus, if anything. */
function cellCommand(cell, event) {
  const next = neighbour(cell, event.key);
  if (next) {
    return () => {
      anchor = event.shiftKey ? (anchor ?? cell) : null;
      next.focus();
      if (view.contains(next)) point(next);
    };
  }
  if (cell.matches("button")) return null;
  if (/^\d$/.test(event.key) && actionOf(cell)?.value) return () => choose(cell, event.key);
  const { diagonal } = cell.dataset;
  return {
    Enter: () => choose(cell),
    " ": () => choose(cell),
    e: () => explain(cell),
    r: diagonal && (() => choose(cell.parentElement.cells[0])),
    d: diagonal && (() => choose($(`button[data-diagonal="${diagonal}"]`))),
  }[event.key];
}

document.addEventListener("keydown", (event) => {
  if (hasDialog() || event.target.matches("input") || event.altKey) return;
  const withControl = event.ctrlKey || event.metaKey;
  const cell = withControl ? null : stopOf(event);
  const command = (cell && cellCommand(cell, event)) || KEYS[(withControl ? "Ctrl-" : "") + event.key];
  if (!command) return;
  event.preventDefault();
  command();
});

document.addEventListener("scriptchange", () => $("#why").close());
$("#undo").addEventListener("click", undo);
$("#redo").addEventListener("click", redo);
$("#show-changes").addEventListener("click", toggleChanges);
$("#show-keys").addEventListener("click", KEYS["?"]);
$("#find").addEventListener("input", filterClasses);
for (const button of document.querySelectorAll("dialog .close")) {
  button.addEventListener("click", () => button.parentElement.close());
}

followFiles();
