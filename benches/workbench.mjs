// Times clicks in the workbench on the example insurer: `node benches/workbench.mjs GENERATOR`.
// The generator is a Python program that takes FOLDER and DATE, and writes the data.

import { join, resolve } from "node:path";

process.env.RUNOFF ??= join(import.meta.dirname, "../target/release/runoff");
const { Review, cell, goTo } = await import("../tests/browser/workbench.mjs");

const CLASSES = ["liability", "motor_injury", "property", "employers"];
const ORIGINS = ["2021", "2022", "2023", "2024"];

/** From a click on "Write it" to the frame that has the new reserve, in the page's own time. */
function timeClick() {
  return new Promise((done) => {
    const totals = document.querySelector("#totals");
    const [before, began] = [totals.textContent, performance.now()];
    const observer = new MutationObserver(() => {
      if (totals.textContent === before) return;
      observer.disconnect();
      requestAnimationFrame(() => done(performance.now() - began));
    });
    observer.observe(totals, { childList: true });
    document.querySelector("#write").click();
  });
}

function report(what, times) {
  const sorted = times.toSorted((one, other) => one - other).map(Math.round);
  console.log(`${what}: median ${sorted[sorted.length >> 1]} ms, slowest ${sorted.at(-1)} ms, of ${sorted.length}`);
}

const review = new Review();
try {
  review.runoff("init", "--insurer");
  review.run("python3", resolve(process.argv[2]), "data", "2025-12-31");
  const timeRun = () => {
    const began = performance.now();
    review.runoff("run", "review.runoff");
    return performance.now() - began;
  };
  report("`runoff run`", Array.from({ length: 5 }, timeRun));

  const page = await review.open("review.runoff");
  const times = [];
  await goTo(page, "classes.dev");
  for (const name of CLASSES) {
    await goTo(page, name);
    for (const origin of ORIGINS) {
      await cell(page, origin, 1).click();
      if (await page.isVisible("[name=reason]")) await page.fill("[name=reason]", "Timed");
      // As long as a reason takes to type, so that no preview is still running.
      await page.waitForTimeout(600);
      times.push(await page.evaluate(timeClick));
    }
  }
  report("A click", times);
} finally {
  await review.close();
}
