// Opens a figure down to its script lines and data cells.

import { $, element, showRefusal } from "./effect.js";
import { ask } from "./server.js";

const LEVELS_OPEN = 2;

// A figure's terms are asked for only when it is opened, so the tree can be any depth.
async function explanation(figure, levels) {
  const [heading, lines, terms] = await ask("explain", { figure });
  const node = element("details");
  node.append(element("summary", heading), ...lines.map((line) => element("p", line)));
  let filled = null;
  const fill = async () => {
    node.append(...(await Promise.all(terms.map((term) => explanation(term, levels - 1)))));
  };
  const fillOnce = () => (filled ??= fill().catch((refusal) => showRefusal(node, refusal)));
  node.addEventListener("toggle", fillOnce);
  if (levels > 0 || terms.length === 0) {
    await fillOnce();
    node.open = true;
  }
  return node;
}

export async function explain(cell) {
  if (!cell?.dataset.n) return;
  const place = $("#why > div");
  try {
    place.replaceChildren(await explanation(Number(cell.dataset.n), LEVELS_OPEN));
  } catch (refusal) {
    showRefusal(place, refusal);
  }
  $("#why").showModal();
}
