"use strict";
const why = document.getElementById("why");
let workings;

function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

// A figure's terms are set out only when it is opened, so the tree can be any depth.
function explanation(number, levels) {
  if (!workings[number]) return element("p", "… The report has no room for this working. Use runoff explain.");
  const [heading, lines, terms] = workings[number];
  const node = element("details", "");
  node.append(element("summary", heading));
  const fill = () => {
    if (node.children.length > 1) return;
    node.append(...lines.map((line) => element("p", line)), ...terms.map((term) => explanation(term, levels - 1)));
  };
  node.addEventListener("toggle", fill);
  if (levels > 0 || terms.length === 0) {
    fill();
    node.open = true;
  }
  return node;
}

function explain(event) {
  if (event.target === why) return why.close();
  const cell = event.target.closest("[data-n]");
  if (!cell) return;
  event.preventDefault();
  workings ??= JSON.parse(document.getElementById("workings").textContent);
  why.lastChild.replaceChildren(explanation(Number(cell.dataset.n), 2));
  why.showModal();
}
document.addEventListener("click", explain);
document.addEventListener("keydown", (event) => event.key === "Enter" && explain(event));
document.querySelectorAll("#reserves [data-n]").forEach((cell) => (cell.tabIndex = 0));

const segments = document.querySelectorAll(".index > details");
for (const segment of segments) {
  segment.addEventListener("toggle", () => {
    const held = segment.querySelector("template");
    held?.replaceWith(held.content);
  });
}
document.getElementById("find")?.addEventListener("input", (event) => {
  const wanted = event.target.value.trim().toLowerCase();
  for (const segment of segments) segment.hidden = !segment.querySelector("b").textContent.toLowerCase().includes(wanted);
});
