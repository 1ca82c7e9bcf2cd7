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
  const [pointing, clicks, hastyClicks] = [[], [], []];
  await goTo(page, "classes.dev");
  for (const name of CLASSES) {
    await goTo(page, name);
    for (const [position, times] of [[1, clicks], [2, hastyClicks]]) {
      for (const origin of ORIGINS) {
        await page.waitForTimeout(PAUSE_MILLISECONDS);
        pointing.push(await time(cell(page, origin, position), "mousemove", "#effect"));
        await cell(page, origin, position).click();
        await page.waitForTimeout(PAUSE_MILLISECONDS);
        // A reason that is set without typing has not been previewed, so all is worked out anew.
        await page.locator("[name=reason]").evaluate((field) => (field.value = "Timed"));
        if (times === clicks) await page.dispatchEvent("[name=reason]", "input", { bubbles: true });
        await page.waitForTimeout(PAUSE_MILLISECONDS);
        times.push(await time(page.locator("#write"), "click", "#totals"));
      }
    }
  }
  report("Pointing at a ratio", pointing);
  report("A click, once its reason has been previewed", clicks);
  report("A click that has not been previewed", hastyClicks);
} finally {
  await review.close();
}
