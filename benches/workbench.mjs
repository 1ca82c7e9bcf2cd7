// Times clicks in the workbench on the example insurer: `node benches/workbench.mjs GENERATOR`.
// The generator is a Python program that takes FOLDER and DATE, and writes the data.

import { join, resolve } from "node:path";

process.env.RUNOFF ??= join(import.meta.dirname, "../target/release/runoff");
const { Review, cell, goTo } = await import("../tests/browser/workbench.mjs");

const CLASSES = ["liability", "motor_injury", "property", "employers"];
const ORIGINS = ["2020", "2022", "2023"];
const PAUSE_MILLISECONDS = 500;

/** From an event to the frame that shows a new figure in `place`, in the page's own time. */
function timeUntilShown([target, eventName, place]) {
  return new Promise((done) => {
    const shown = document.querySelector(place);
    const [before, began] = [shown.textContent, performance.now()];
    const observer = new MutationObserver(() => {
      if (shown.textContent === before) return;
      observer.disconnect();
      requestAnimationFrame(() => done(performance.now() - began));
    });
    observer.observe(shown, { childList: true });
    target.dispatchEvent(new MouseEvent(eventName, { bubbles: true, movementX: 1 }));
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
  const time = async (locator, ...rest) => page.evaluate(timeUntilShown, [await locator.elementHandle(), ...rest]);
  const [pointing, clicks] = [[], []];
  await goTo(page, "classes.dev");
  for (const name of CLASSES) {
    await goTo(page, name);
    for (const ratio of ORIGINS.flatMap((origin) => [cell(page, origin, 1), cell(page, origin, 2)])) {
      await page.waitForTimeout(PAUSE_MILLISECONDS);
      pointing.push(await time(ratio, "mousemove", "#effect"));
      await ratio.click();
      await page.waitForTimeout(PAUSE_MILLISECONDS);
      await page.locator("[name=reason]").evaluate((field) => (field.value = "Timed"));
      clicks.push(await time(page.locator("#write"), "click", "#totals"));
    }
  }
  report("Pointing at a ratio", pointing);
  report("Writing the choice", clicks);
} finally {
  await review.close();
}
