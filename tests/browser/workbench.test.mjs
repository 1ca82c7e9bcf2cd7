// The workbench's page, as its user meets it.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Review, cell, giveReason, goTo } from "./workbench.mjs";

function start(context) {
  const review = new Review();
  context.after(() => review.close());
  return review;
}

const changedLines = (review) => review.run("git", "diff", "-U0").split("\n").filter((line) => /^[-+]/.test(line));
const wholeReserve = (page) => page.locator("#totals > div").first().locator("span").last().textContent();

/** 40 quarters. Each origin grows by a tenth of its first figure each quarter, and 2020Q1 once by 50 more. */
function quarterly(review) {
  const ages = Array.from({ length: 40 }, (_, index) => 3 * index + 3);
  const row = (_, origin) => {
    const figures = ages.slice(origin).map((_, age) => 100 + 10 * age + (origin === 16 && age > 0 ? 50 : 0));
    return `${2016 + Math.floor(origin / 4)}Q${(origin % 4) + 1},${figures}${",".repeat(origin)}`;
  };
  writeFileSync(join(review.folder, "paid.csv"), [`Origin,${ages}`, ...ages.map(row)].join("\n"));
  writeFileSync(
    join(review.folder, "s.runoff"),
    'declare triangle paid cumulative paid from "paid.csv"\n' +
      "select factors dev from paid {\n  all: volume\n}\nshow reserves(chain_ladder(paid, dev), paid)\n",
  );
  review.commit();
  return review.open("s.runoff");
}

test("clicks end as the expected lines, and the script gives the figure that the page showed", async (context) => {
  const review = start(context);
  review.runoff("init", "--insurer");
  review.commit();
  const page = await review.open("review.runoff");
  await goTo(page, "liability");
  await goTo(page, "classes.dev");

  await page.mouse.move(0, 0);
  await cell(page, "2020", 1).hover();
  const foretold = await page.locator("#effect dl > div").first().locator("span").last().textContent();
  assert.notEqual(foretold, await wholeReserve(page));
  assert.deepEqual(changedLines(review), []);
  await cell(page, "2020", 1).click();
  await giveReason(page, "One large fire");
  assert.equal(await wholeReserve(page), foretold);

  await cell(page, "Simple", 2).dragTo(cell(page, "Simple", 3));
  await giveReason(page, "No year should dominate");

  await goTo(page, "classes.attritional");
  await cell(page, "2023", 6).click();
  await page.fill("[data-method=cl]", "75");
  await page.fill("[data-method=bf]", "25");
  await giveReason(page, "Nearly mature");

  await cell(page, "2025", 1).click();
  await giveReason(page, "A mistake");
  await page.click("#undo");
  await page.waitForSelector("#effect > h4:text-is('Undone')");

  assert.deepEqual(changedLines(review), [
    "--- a/classes/liability.runoff",
    "+++ b/classes/liability.runoff",
    '+  dev { exclude: 2020 at 12  because "One large fire" }',
    '+  dev { 24..36: simple  because "No year should dominate" }',
    '-    2022..2023: 50% of cl + 50% of bf  because "Part mature"',
    '+    2022: 50% of cl + 50% of bf  because "Part mature"',
    '+    2023: 75% of cl + 25% of bf  because "Nearly mature"',
  ]);
  const reserve = await wholeReserve(page);
  const exhibit = review.runoff("run", "review.runoff").split("Gross reserves")[1].split("Gross to net")[0];
  assert.match(exhibit, new RegExp(`^Total.* ${reserve}\\b`, "m"));

  await page.click("#show-changes");
  assert.equal(await page.locator("#bridge .tiles dd").nth(2).textContent(), reserve);
  assert.equal(await page.locator("#diff ins").count(), 4);
  review.commit();
  await page.waitForSelector("#diff :text('No script has changed')");

  await page.locator("#totals span").nth(1).click();
  assert.ok((await page.locator("#why summary").first().textContent()).startsWith("Gross reserves = "));
  assert.deepEqual(review.faults, []);
});

test("a class that is opened while a choice is still being written stays open", async (context) => {
  const review = start(context);
  review.runoff("init", "--insurer");
  const page = await review.open("review.runoff");
  await goTo(page, "liability");
  await cell(page, "2020", 1).click();
  await page.fill("[name=reason]", "Fire");
  await page.evaluate(() => {
    document.querySelector("#write").click();
    [...document.querySelectorAll("#class-list button")].find((it) => it.textContent.startsWith("marine")).click();
  });
  await page.waitForSelector("#effect > h4:text-is('Written')");
  await page.waitForSelector("#class-list [aria-current=true]:has-text('marine')");
  assert.equal(await page.locator("#effect dd small").first().textContent(), "liability");
});

test("it all works by keyboard, at 40 quarterly ages", async (context) => {
  const review = start(context);
  const page = await quarterly(review);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const say = async (reason) => {
    await page.keyboard.type(reason);
    await press("Enter");
    await page.waitForSelector("#effect > h4:text-is('Written')");
  };
  for (let stops = 0; !(await page.locator("td:focus").count()); stops++) {
    assert.ok(stops < 10);
    await press("Tab");
  }
  await press(...Array(16).fill("ArrowDown"));
  await page.waitForSelector("#effect > h4:text-is('Exclude 2020Q1 at 3')");
  await press("Enter");
  await say("Fire");
  assert.equal(await cell(page, "Selected", 1).textContent(), "1.100");

  await press("ArrowUp", "End", "d");
  await say("Strike");
  await press("Control+z");
  await page.waitForSelector("#effect > h4:text-is('Undone')");
  await press("e");
  assert.match(await page.locator("#why summary").first().textContent(), /2019Q4/);
  await press("Escape", ...Array(6).fill("ArrowDown"), "Shift+ArrowRight", "Shift+ArrowRight", "1");
  await page.keyboard.type(".02");
  await press("Enter");
  await say("Smoothed");
  assert.deepEqual(changedLines(review).slice(2), [
    '+  exclude: 2020Q1 at 3  because "Fire"',
    '+  72..78: 1.02  because "Smoothed"',
  ]);

  const inSight = (it) => document.elementFromPoint(it.getBoundingClientRect().x + 5, it.getBoundingClientRect().y + 5) === it;
  assert.ok(await page.locator("td:focus").evaluate(inSight));
  assert.ok(await page.locator("th:text-is('Selected')").evaluate(inSight));
  assert.deepEqual(review.faults, []);
});

test("an edit in an editor appears, and a choice that was begun before it is refused", async (context) => {
  const review = start(context);
  const page = await quarterly(review);
  await cell(page, "2020Q1", 1).click();
  const script = join(review.folder, "s.runoff");
  const edited = readFileSync(script, "utf8").replace("volume", "1");
  writeFileSync(script, edited);
  await page.waitForSelector("#totals span:text-is('0')");

  await page.fill("[name=reason]", "Fire");
  await page.keyboard.press("Enter");
  await page.waitForSelector("#effect :text('nothing was written')");
  assert.equal(readFileSync(script, "utf8"), edited);
  await cell(page, "2020Q1", 1).click();
  assert.equal(await page.inputValue("[name=reason]"), "Fire");
  await page.keyboard.press("Escape");

  writeFileSync(script, edited.replace("all: 1", "all: volum"));
  await page.waitForSelector("#problems .failure:has-text('Did you mean')");
  assert.equal(await page.locator("#totals span").count(), 0);
});

test("a broken choice shows its error, and a reason stays text", async (context) => {
  const review = start(context);
  const page = await quarterly(review);
  await cell(page, "Selected", 1).click();
  await page.fill("[name=value]", "nothing");
  const reason = '"Quoted" <script>throw 1</script><img src=x onerror="throw 1">';
  await page.fill("[name=reason]", reason);
  await page.keyboard.press("Enter");
  await page.waitForSelector("#choice .failure:has-text('nothing is called')");
  assert.deepEqual(changedLines(review), []);

  await page.fill("[name=value]", "1.2");
  await giveReason(page, reason);
  await page.click("#show-changes");
  await page.waitForSelector("#bridge table");
  await cell(page, "Selected", 1).click({ button: "right" });
  await page.waitForSelector("#why[open]");
  for (const place of ["#view", "#bridge", "#why"]) {
    assert.ok((await page.textContent(place)).includes(reason), place);
  }
  assert.equal(await page.locator("body :is(script, img)").count(), 0);
  assert.deepEqual(review.faults, []);
});
