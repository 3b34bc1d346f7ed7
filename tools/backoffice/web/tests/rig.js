// The real binary, and headless Chromium in front of it.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import axe from "axe-core";
import { chromium } from "playwright-core";

const RECINTO =
  process.env.RECINTO ??
  fileURLToPath(new URL("../../../../target/debug/recinto", import.meta.url));
const ON_PATH = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const SIZES = { narrow: { width: 390, height: 800 }, wide: { width: 1440, height: 860 } };

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? ON_PATH.find(existsSync),
  args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
});
after(() => browser.close());

/** A new venue, which `prepare` may add files to. It ends with the test, which any error in a page fails. */
export async function venue(test, rulebook, startAt, { settings = "", prepare } = {}) {
  const dir = mkdtempSync(join(tmpdir(), "recinto-"));
  const run = (words, input) => {
    const output = execFileSync(RECINTO, ["--json", ...words], {
      input,
      encoding: "utf8",
      timeout: 60_000,
    });
    return output
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  };
  run(["init", dir, "--rulebook", rulebook]);
  writeFileSync(
    join(dir, "venue.toml"),
    `rulebook = "${rulebook}"\norder_entry.listen = "127.0.0.1:0"\nfeed.address = "127.0.0.1"\njournal.segment_mib = 4\nthreads.cores = []\n${settings}`,
  );
  prepare?.(dir);
  const [contexts, errors] = [[], []];
  let server, serving;

  const site = {
    async start(at) {
      server = spawn(RECINTO, ["serve", dir, "--json", "--start-at", at], {
        env: { ...process.env, RECINTO_LOG: "error" },
        stdio: ["ignore", "pipe", "inherit"],
      });
      for await (const line of createInterface(server.stdout))
        return void (serving = JSON.parse(line));
      assert.fail("the venue did not start");
    },
    stop: () => server.kill() && once(server, "exit"),
    ctl: (words) => run(["ctl", dir, ...words.split(" ")]),
    /** Runs these lines as a member that speaks Optiq over TCP. */
    trade: (access, ...lines) =>
      run(
        ["trade", dir, "--access", `${access}`, "--address", serving.order_entry],
        lines.join("\n"),
      ),
    async visit(screen = "") {
      const context = await browser.newContext({ viewport: SIZES.wide, ignoreHTTPSErrors: true });
      const [page, url] = [await context.newPage(), serving.url];
      contexts.push(context);
      page.on("pageerror", (error) => errors.push(error.stack));
      page.on(
        "console",
        (it) =>
          it.type() === "error" &&
          !it.text().startsWith("Failed to load") &&
          errors.push(it.text()),
      );
      page.on(
        "request",
        (it) => it.url().startsWith(url) || errors.push(`it asked for ${it.url()}`),
      );
      await page.goto(`${url}#${screen}`);
      return page;
    },
    /** A page that is logged in as an access, or as an operator. */
    async as(who, screen) {
      const [{ name, password }] = run([
        "login",
        "issue",
        dir,
        typeof who === "number" ? "--access" : "--operator",
        `${who}`,
      ]);
      return logIn(await site.visit(screen), name, password);
    },
  };
  test.after(async () => {
    await Promise.all(contexts.map((context) => context.close()));
    await site.stop();
    rmSync(dir, { recursive: true });
    assert.deepEqual(errors, []);
  });
  await site.start(startAt);
  return site;
}

export async function logIn(page, name, password) {
  await send(page, { name, password });
  await page.getByRole("button", { name: "Log out" }).waitFor();
  return page;
}

export const panel = (page, name) => page.getByRole("region", { name, exact: true });
export const rowOf = (scope, text) => scope.getByRole("row").filter({ hasText: text });
export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();
export const go = async (page, name) => {
  await page.getByRole("navigation").getByRole("link", { name, exact: true }).click();
  await page.getByRole("heading", { name, level: 1 }).waitFor({ state: "attached" });
};

/** Waits for some text, whatever the spaces in it. */
export function see(scope, text) {
  const pattern = [...text.replace(/\s/g, "")]
    .map((it) => it.replace(/[^\w]/, "\\$&"))
    .join("\\s*");
  return scope.getByText(new RegExp(pattern)).first().waitFor();
}

export async function type(scope, values) {
  for (const [name, value] of Object.entries(values)) {
    const field = scope.locator(`[name="${name}"]`);
    if (typeof value === "boolean") await field.setChecked(value);
    else if (await field.evaluate((it) => it.tagName === "SELECT")) await field.selectOption(value);
    else await field.fill(value);
  }
}

/** Fills a form in, and sends it. */
export async function send(scope, values) {
  await type(scope, values);
  await scope.locator("form button.primary").click();
}

/** Agrees to what is asked, and waits to hear what came of it. */
export async function confirm(page, outcome) {
  await press(page.getByRole("dialog"), "Confirm");
  await see(page.getByRole("status"), outcome);
}

/** What is said beside a field. */
export const faultOf = (scope, name) =>
  scope.locator(`[name="${name}"] ~ .fault:not(:empty)`).textContent();

/** Checks a screen, narrow and wide, against WCAG's rules. `SCREENSHOTS` names a folder for pictures. */
export async function inspect(page, name) {
  await page.evaluate(axe.source);
  for (const [size, viewport] of Object.entries(SIZES)) {
    await page.setViewportSize(viewport);
    const found = await page.evaluate(async () => {
      document.querySelector(".toasts").replaceChildren();
      const { violations } = await window.axe.run({
        preload: false,
        resultTypes: ["violations"],
        runOnly: ["wcag2a", "wcag2aa", "wcag21aa"],
      });
      const faults = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
      return document.documentElement.scrollWidth > innerWidth
        ? [...faults, "it is too wide"]
        : faults;
    });
    if (process.env.SCREENSHOTS)
      await page.screenshot({
        path: join(process.env.SCREENSHOTS, `${name}-${size}.png`),
        fullPage: true,
      });
    assert.deepEqual(found, [], `${name}, ${size}`);
  }
}
