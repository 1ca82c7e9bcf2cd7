// The form that asks for a choice's value and reason, and then writes it.

import { $, describe, element, preview } from "./effect.js";
import { explain } from "./explain.js";
import { showHint, shown, write } from "./page.js";

const AVERAGES = ["volume", "volume(last: 5)", "simple", "simple(last: 5)", "median", "geometric", "regression"];
const TYPING_PAUSE_MILLISECONDS = 150;

const form = $("#choice form");
const fields = form.elements;
/** The cell that was chosen, and its choice as the page then stood. */
let open = null;
let timer;
/** A reason that was typed for a choice that a change to the files then overtook. */
let unusedReason = "";
let isOvertaken = false;

const dataOf = (section, name) => JSON.parse(section.dataset[name] ?? "null");

export function choiceAt(cell, action) {
  const block = dataOf(cell.closest("[data-block]"), "block");
  return { version: shown.version, class: shown.class, block, action };
}

/** `typed` is the first character of a new value, if the user has begun one. */
export function askFor(cell, action, typed) {
  const section = cell.closest("[data-block]");
  open = { cell, choice: choiceAt(cell, action) };
  const isShared = dataOf(section, "shared") && shown.class;
  $("#choice-scope").textContent = [open.choice.block, isShared ? "every class" : shown.class].filter(Boolean).join(", for ");

  const labels = (dataOf(section, "labels") ?? []).map((label) => [label, label]);
  offer("#range", "first" in action);
  setOptions(fields.first, labels, action.first);
  setOptions(fields.last, labels, action.last);

  const ages = dataOf(section, "ages") ?? [];
  const starts = ages.map((age) => [`${age} months, as the triangle grows too`, `tail from ${age}`]);
  offer("#tail-start", isTail(action));
  setOptions(fields.key, [["the last age", "tail"], ...starts], isTail(action) ? action.key : "tail");

  offer("#value", "value" in action);
  fields.value.value = typed ?? action.value ?? "";
  $("#values").replaceChildren(...(ages.length && action.kind === "select" ? AVERAGES : []).map((it) => new Option(it)));
  $("#weights").replaceChildren(...((action.first && dataOf(section, "methods")) || []).map(weightField));
  readWeights();

  offer("#reason", !["bring_back", "remove"].includes(action.kind));
  fields.reason.value = fields.reason.disabled ? "" : unusedReason;
  unusedReason = "";
  $("#choice-explain").hidden = !cell.dataset.n;
  $("#choice-effect").replaceChildren();
  showHint();
  $("#choice").showModal();
  showPreview();
  focusFirstQuestion(cell, typed);
}

const isTail = (action) => /^tail\b/.test(action.key ?? "");

function offer(selector, isOffered) {
  $(selector).hidden = !isOffered;
  for (const field of $(selector).querySelectorAll("input, select")) field.disabled = !isOffered;
}

function setOptions(select, options, chosen) {
  // A tail may run from an age that the triangle has yet to reach.
  const own = chosen && !options.some(([, value]) => value === chosen) ? [[chosen, chosen]] : [];
  select.replaceChildren(...[...options, ...own].map(([text, value]) => new Option(text, value)));
  select.value = chosen;
}

/** An average or a method is its own value, so only the reason is left to give. */
function focusFirstQuestion(cell, typed) {
  const weight = $("#weights input");
  if (typed) fields.value.focus();
  else if (fields.reason.disabled) $("#write").focus();
  else if (fields.value.disabled || cell.matches("th, [data-chosen]")) fields.reason.focus();
  else (weight ?? fields.value).select();
}

function weightField(method) {
  const label = element("label", method);
  const input = Object.assign(element("input"), { type: "number", min: 0, max: 100, step: "any" });
  input.dataset.method = method;
  label.append(input, "%");
  return label;
}

function readWeights() {
  const value = fields.value.value.trim();
  const parts = value.split(" + ").map((part) => /^([\d.]+)% of (.+)$/.exec(part));
  for (const input of $("#weights").querySelectorAll("input")) {
    const { method } = input.dataset;
    input.value = value === method ? 100 : (parts.find((part) => part?.[2] === method)?.[1] ?? "");
  }
}

function writeWeights() {
  const given = [...$("#weights").querySelectorAll("input")].filter((input) => Number(input.value) > 0);
  const isWhole = given.length === 1 && Number(given[0].value) === 100;
  const part = (input) => (isWhole ? "" : `${Number(input.value)}% of `) + input.dataset.method;
  fields.value.value = given.map(part).join(" + ");
}

function currentChoice() {
  const action = { ...open.choice.action };
  for (const name of ["first", "last", "key", "value"]) {
    if (!fields[name].disabled) action[name] = fields[name].value;
  }
  return { ...open.choice, action, reason: fields.reason.value };
}

function showPreview() {
  const choice = currentChoice();
  $("#choice-title").textContent = describe(choice.action);
  preview($("#choice-effect"), "", choice);
}

form.addEventListener("input", (event) => {
  if (event.target.dataset.method) writeWeights();
  if (event.target === fields.value) readWeights();
  if (event.target === fields.reason) return;
  clearTimeout(timer);
  timer = setTimeout(showPreview, TYPING_PAUSE_MILLISECONDS);
});

// Enter goes on to the reason, until there is one.
form.addEventListener("keydown", (event) => {
  const needsReason = !fields.reason.disabled && !fields.reason.value.trim();
  if (event.key === "Enter" && event.target.matches("input") && event.target !== fields.reason && needsReason) {
    event.preventDefault();
    fields.reason.focus();
  }
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  clearTimeout(timer);
  const choice = currentChoice();
  const isWritten = await write("choose", choice, "Written", $("#choice-effect"));
  if (!isWritten && !$("#choice").open) unusedReason = choice.reason;
  const isNew = ![...$("#reasons").options].some((option) => option.value === choice.reason);
  if (isWritten && choice.reason && isNew) $("#reasons").prepend(new Option(choice.reason, choice.reason));
});

$("#cancel").addEventListener("click", () => $("#choice").close());
$("#choice-explain").addEventListener("click", () => explain(open.cell));
$("#choice").addEventListener("close", () => {
  clearTimeout(timer);
  if (isOvertaken) unusedReason = fields.reason.value;
  isOvertaken = false;
});
document.addEventListener("scriptchange", () => {
  isOvertaken = $("#choice").open;
  if (isOvertaken) showPreview();
});
