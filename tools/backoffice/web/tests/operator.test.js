import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";

import { confirm, faultOf, go, inspect, panel, press, rowOf, see, send, venue } from "./rig.js";

test("an operator halts and resumes an instrument, and slides back to see how it was", async (t) => {
  const site = await venue(t, "bit-gem", "2026-03-10 09:30");
  const page = await site.as("supervisor");
  const levels = [1, 2, 3, 4, 5, 6];
  site.trade(1, ...levels.map((nth) => `buy ${100 * nth} ARNO ${(10 - nth / 25).toFixed(2)}`));
  site.trade(2, ...levels.map((nth) => `sell ${90 * nth} ARNO ${(10 + nth / 25).toFixed(2)}`));
  site.trade(1, "buy 140 ARNO 10.08");
  await see(rowOf(page, "ARNO"), "continuous 10.08");
  assert.match(await rowOf(page, "ARNO").textContent(), /7:5\d:\d\d/);
  await inspect(page, "markets");

  await press(page, "ARNO");
  const statistics = panel(page, "Statistics");
  await see(panel(page, "Trades"), "10.08 50 00000001 00000002");
  await press(statistics, "Suspend");
  await press(page.getByRole("dialog"), "Back");
  site.trade(2, "sell 30 ARNO 9.96");
  await see(statistics, "Last trades 9.96");
  await press(statistics, "Suspend");
  await confirm(page, "suspend ARNO");
  await see(statistics, "suspended");
  assert.equal(site.trade(1, "buy 1 ARNO 10").at(-1).event, "rejected");

  await press(statistics, "Call");
  await confirm(page, "call ARNO");
  site.trade(1, "buy 300 ARNO 10.12", "buy 200 ARNO 10.04");
  await see(panel(page, "Auction"), "Indicative 10.12 for 300");
  for (const shape of ["area sell", "area accent", "dashed sell", "dashed warn", "price"]) {
    await panel(page, "Price")
      .locator(`path[class="${shape}"]`)
      .first()
      .waitFor({ state: "attached" });
  }
  await inspect(page, "instrument");
  await press(statistics, "Resume");
  await confirm(page, "resume ARNO");
  await see(panel(page, "Trades"), "intraday auction");
  await see(statistics, "ARNO continuous");

  await go(page, "Commands");
  await press(page, "reference");
  await send(panel(page, "Command"), { symbol: "ARNO", price: "10,125" });
  assert.match(await faultOf(page, "price"), /write 10125 or 10.125/);
  await press(page, "status");
  await send(panel(page, "Command"), { symbol: "ARNO" });
  await see(panel(page, "Answer"), "phase continuous");
  await see(panel(page, "Trail"), "supervisor (console) suspend ARNO");
  await inspect(page, "commands");

  await go(page, "System");
  await see(panel(page, "Now"), "Healthy");
  await see(panel(page, "Accesses today"), "1 00000001 none 10 1");
  await panel(page, "Rates").locator("path.accent").waitFor({ state: "attached" });
  await inspect(page, "system");

  await go(page, "History");
  await see(statistics, "Volume 470");
  const slider = page.getByRole("slider");
  const trail = await page.evaluate(
    async () => (await (await fetch("/api/operator/trail")).json()).acts,
  );
  const slideTo = (act, offsetMs) =>
    slider.fill(`${Date.parse(trail.find((it) => it.act === act).time) + offsetMs}`);
  await slideTo("suspend ARNO", 1);
  await see(statistics, "ARNO suspended");
  await see(panel(page, "Ladder"), "1 70 9.96");
  await slider.press("Home");
  await see(statistics, "Volume 0");
  await slideTo("resume ARNO", -1);
  await see(panel(page, "Auction"), "Indicative 10.12 for 300");
  await rowOf(panel(page, "Orders"), /Sell\s*10\.08/).click();
  await see(panel(page, "An order's history"), "It accepted an intraday auction's price");
  await inspect(page, "history");
  await press(page, "Next command");
  await see(statistics, "ARNO continuous");

  await go(page, "Markets");
  await see(page, "ARNO");
  await site.stop();
  await see(page.getByRole("alert"), "This screen is not up to date");
});

test("with a certificate, the console is served over TLS and its cookie goes nowhere else", async (t) => {
  const words =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout key.pem -out chain.pem";
  const site = await venue(t, "sandbox", "2026-03-10 12:00", {
    settings: 'console.certificate = "chain.pem"\nconsole.private_key = "key.pem"',
    prepare: (cwd) => execFileSync("openssl", words.split(" "), { cwd, stdio: "ignore" }),
  });
  const page = await site.as("supervisor");
  await see(rowOf(page, "ACME"), "continuous");
  const [{ name, secure, httpOnly }] = await page.context().cookies();
  assert.deepEqual(
    [page.url().slice(0, 6), name.slice(0, 7), secure, httpOnly],
    ["https:", "__Host-", true, true],
  );
});
