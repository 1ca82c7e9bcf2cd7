// Shows what a choice does to the reserve and to the script.

import { ask, lastOnly } from "./server.js";

export const $ = (selector) => document.querySelector(selector);

export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** Only for HTML from the server, which has escaped every text in it. */
function fromServer(html) {
  return Object.assign(document.createElement("div"), { innerHTML: html });
}

export function describe(action) {
  const range = action.first === action.last ? action.first : `${action.first} to ${action.last}`;
  const ages = action.factors?.map(([age]) => age).join(", ");
  const kept = ages ? `, and keep today's factor where no ratio is left (${ages})` : "";
  return {
    exclude: `Exclude ${action.ratios}${kept}`,
    bring_back: `Bring back ${action.ratios}`,
    select: `Select for ${range}`,
    set: action.key === "all" ? "Select wherever no other line does" : `Change ${action.key}`,
    assume: "Change the assumption",
    remove: "Remove this line",
  }[action.kind];
}

/** A reserve's title, with its figure for the class and for all. */
export function reserveTile(reserve, className) {
  const tile = element("div");
  const lacking = reserve.left_out ? ` (${reserve.left_out} left out)` : "";
  tile.append(element("dt", reserve.title + lacking));
  const amounts = reserve.class ? [[className, reserve.class], ["all", reserve.all]] : [["", reserve.all]];
  for (const [name, amount] of amounts) {
    const line = element("dd");
    const figure = element("span", amount.text);
    if (amount.figure !== null) Object.assign(figure, { tabIndex: 0 }).dataset.n = amount.figure;
    line.append(element("small", name), figure);
    if (amount.change) line.append(element("b", amount.change));
    tile.append(line);
  }
  return tile;
}

export function showEffect(place, heading, effect, className) {
  const figures = element("dl");
  figures.append(...effect.reserves.map((reserve) => reserveTile(reserve, className)));
  const detail = fromServer(effect.diff + effect.problems);
  place.replaceChildren(...(heading ? [element("h4", heading)] : []), figures, detail);
}

export function showRefusal(place, refusal) {
  place.replaceChildren(refusal.html ? fromServer(refusal.html) : element("p", refusal.message, "failure"));
}

const inTurn = lastOnly();
let latest = null;

/** Drops the answer to any preview that is under way. */
export function forgetPreview() {
  latest = null;
}

export function preview(place, heading, choice) {
  latest = choice;
  place.ariaBusy = "true";
  inTurn(async () => {
    try {
      const effect = latest === choice && (await ask("preview", choice));
      if (latest === choice) showEffect(place, heading, effect, choice.class);
    } catch (refusal) {
      if (latest === choice) showRefusal(place, refusal);
    }
    if (latest === choice || latest === null) place.ariaBusy = "false";
  });
}
