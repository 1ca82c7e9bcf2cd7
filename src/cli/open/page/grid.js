// Moves round tables and rows of buttons by keyboard, and marks ranges in them.

export const STOP = "[data-action], [data-n], [role=toolbar] button";
const GROUP = ".grid, [role=toolbar]";
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

export const actionOf = (cell) => cell?.dataset.action && JSON.parse(cell.dataset.action);
const stopsIn = (place) => [...place.querySelectorAll(STOP)].filter((stop) => !stop.hidden);

/** Makes each table or row of buttons one stop of the Tab key. */
export function prepare(place) {
  for (const group of [place, ...place.querySelectorAll(GROUP)].filter((it) => it.matches(GROUP))) {
    const stops = stopsIn(group);
    const first = stops.find((stop) => stop.ariaCurrent === "true" || stop.matches("td")) ?? stops[0];
    for (const stop of stops) stop.tabIndex = stop === first ? 0 : -1;
  }
  // The averages and the selection stay in sight under a long triangle.
  for (const table of place.querySelectorAll(".grid table")) {
    table.role = "grid";
    table.createTFoot().append(...table.querySelectorAll(".comparison, .result"));
  }
}

export function rememberStop(stop) {
  for (const other of stop.closest(GROUP)?.querySelectorAll("[tabindex='0']") ?? []) other.tabIndex = -1;
  stop.tabIndex = 0;
}

/** The stop that a key leads to, if any. */
export function neighbour(stop, key) {
  const group = stop.closest(GROUP);
  if (!group) return null;
  const line = stopsIn(stop.closest("tr") ?? group);
  if (key === "Home" || key === "End") return line.at(key === "Home" ? 0 : -1);
  if (!STEPS[key]) return null;
  const [down, across] = STEPS[key];
  if (across || !stop.closest("tr")) return line[line.indexOf(stop) + across + down] ?? stop;
  const { rows } = stop.closest("table");
  for (let row = stop.parentElement.rowIndex + down; rows[row]; row += down) {
    const cell = rows[row].cells[stop.cellIndex];
    if (cell?.matches(STOP)) return cell;
  }
  return stop;
}

/** The cells from one to another, if they offer different ages or origins along one row or column. */
function cellsBetween(from, to) {
  const [first, last] = [from, to].map(actionOf);
  const table = from?.closest("table");
  if (!first?.first || !last?.first || first.first === last.first || table !== to.closest("table")) return [];
  const line =
    from.parentElement === to.parentElement
      ? [...from.parentElement.cells]
      : [...table.rows].map((row) => row.cells[from.cellIndex]);
  const ends = [line.indexOf(from), line.indexOf(to)];
  return ends.includes(-1) ? [] : line.slice(Math.min(...ends), Math.max(...ends) + 1);
}

/** Marks the cells that a choice is about, and gives its action. A range starts at `anchor`. */
export function mark(cell, anchor) {
  for (const marked of document.querySelectorAll(".marked")) marked.classList.remove("marked");
  let action = actionOf(cell);
  let cells = action ? cellsBetween(anchor, cell) : [];
  if (cells.length) {
    action = { ...actionOf(anchor), first: actionOf(cells[0]).first, last: actionOf(cells.at(-1)).last };
  } else if (cell?.matches("button[data-diagonal]")) {
    cells = document.querySelectorAll(`td[data-diagonal="${cell.dataset.diagonal}"]`);
  } else if (cell?.matches("th")) {
    cells = cell.parentElement.querySelectorAll("[data-action]");
  }
  for (const each of cells) each.classList.add("marked");
  return action;
}

/** Gives a way to put the focus and the scrolling back once `place` has been drawn again. */
export function keepPosition(place, isSameView) {
  const index = stopsIn(place).indexOf(document.activeElement);
  const scrolled = [...place.querySelectorAll(".scroll")].map((it) => [it.scrollLeft, it.scrollTop]);
  return () => {
    const same = isSameView && stopsIn(place)[index];
    if (index >= 0) (same || place.querySelector(`td:is(${STOP})`) || stopsIn(place)[0])?.focus({ preventScroll: true });
    if (!isSameView) return;
    place.querySelectorAll(".scroll").forEach((it, position) => it.scrollTo(...(scrolled[position] ?? [0, 0])));
  };
}
