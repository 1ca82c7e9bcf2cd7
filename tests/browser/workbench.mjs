// A review in a scratch folder, open in the workbench in headless Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

import { chromium } from "playwright-core";

const RUNOFF = resolve(process.env.RUNOFF ?? join(import.meta.dirname, "../../target/debug/runoff"));

export class Review {
  folder = mkdtempSync(join(tmpdir(), "runoff-"));
  /** The page's errors, and its requests to any other address. */
  faults = [];

  run(program, ...words) {
    return execFileSync(program, words, { cwd: this.folder, encoding: "utf8", stdio: "pipe" });
  }

  runoff(...words) {
    return this.run(RUNOFF, ...words);
  }

  commit() {
    this.run("git", "init");
    this.run("git", "add", ".");
    this.run("git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-m", "Start");
  }

  async open(script) {
    this.server = spawn(RUNOFF, ["open", script, "--no-browser"], { cwd: this.folder });
    const address = String((await once(this.server.stdout, "data"))[0]).trim();
    this.browser = await chromium.launch({
      executablePath: this.run("which", "chromium").trim(),
      args: ["--no-sandbox", "--disable-background-networking"],
    });
    const page = await this.browser.newPage({ viewport: { width: 1440, height: 900 } });
    page.on("pageerror", (error) => this.faults.push(error.message));
    page.on("request", (request) => request.url().startsWith(address) || this.faults.push(request.url()));
    await page.goto(address);
    await page.waitForSelector("#tabs button");
    return page;
  }

  async close() {
    await this.browser?.close();
    this.server?.kill();
    rmSync(this.folder, { recursive: true });
  }
}

/** Opens a class or a tab. */
export async function goTo(page, name) {
  const button = `[role=toolbar] button:has(span:text-is("${name}"))`;
  await page.click(button);
  await page.waitForSelector(`${button}[aria-current=true]`);
}

/** The cell in the row with this label, at a position that is counted from 1. */
export function cell(page, label, position) {
  return page.locator(`#view tr:has(> th:text-is("${label}")) > td`).nth(position - 1);
}

export async function giveReason(page, reason) {
  await page.fill("[name=reason]", reason);
  await page.keyboard.press("Enter");
  await page.waitForSelector("#effect > h4:text-is('Written')");
}
