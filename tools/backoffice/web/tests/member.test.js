import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import {
  confirm,
  faultOf,
  go,
  inspect,
  logIn,
  panel,
  press,
  rowOf,
  see,
  send,
  type,
  venue,
} from "./rig.js";

const PASSWORD = { password: "twelve or more", repeat: "twelve or more", consent: true };
const NAME = "<img src=x> & Sons";
const SYMBOL = "CIC-BF-26";

test("a participant registers, is validated, deposits, trades with a binary member, and downloads its report", async (t) => {
  const site = await venue(t, "gme-mcic", "2026-03-10 09:30", {
    settings: 'console.bank_details = "IBAN IT00 X000 0000"',
  });
  const page = await site.visit();
  await see(page, "the operator can issue another");
  await inspect(page, "login");

  await go(page, "Register");
  await send(page, {
    name: NAME,
    tax_code: "000",
    vat_number: "IT00000001",
    vat: "22",
    address: "1 Test Street",
    postcode: "00100",
    town: "Testville",
    country: "IT",
    phone: "06 000000",
    email: "desk@example.com",
    representative: "The director",
    representative_email: "director@example.com",
    iban: "IT60X0542811101000000123457",
    ...PASSWORD,
  });
  assert.match(await faultOf(page, "iban"), /not an IBAN/);
  await inspect(page, "register");
  await send(page, { iban: "IT60X0542811101000000123456" });
  await confirm(page, "participant 10001");
  await page.getByRole("link", { name: "Register its first profile" }).click();
  await type(page, {
    participant_password: PASSWORD.password,
    account: "0100-T",
    contact: "The desk",
    phone: "06 000000",
    email: "desk@example.com",
  });
  await inspect(page, "profile");
  await send(page, PASSWORD);
  await confirm(page, "profile 10001001");
  await go(page, "Log in");
  await send(page, { name: "10001001", password: PASSWORD.password });
  await see(page, "has yet to be validated");

  const operator = await site.as("supervisor", "members");
  await press(rowOf(operator, NAME), "Validate");
  await confirm(operator, "participant 10001 is active");
  assert.equal(await operator.locator("main img").count(), 0);
  await press(rowOf(operator, "0100-T"), "Validate");
  await confirm(operator, "profile 10001001 is active");

  await logIn(page, "10001001", PASSWORD.password);
  await go(page, "Account");
  const topUp = panel(page, "Top up the deposit");
  await send(topUp, { amount: "50.000" });
  assert.match(await faultOf(topUp, "amount"), /can be read in two ways/);
  await send(topUp, { amount: "50.000,50" });
  await confirm(page, "top-up of 50000.50");
  await send(panel(page, "Standing instruction"), { kind: "amount", amount: "1000" });
  await see(page, "Now: refund an amount, 1 000.00 EUR");
  await see(panel(operator, "Top-ups"), "50 000.50");
  await inspect(operator, "members");
  await press(panel(operator, "Top-ups"), "Validate");
  await confirm(operator, "top-up validate");
  await see(panel(page, "Deposit"), "Available 50 000.50 EUR");
  await inspect(page, "account");

  await go(page, "Trade");
  const offers = [
    [40, 301.5],
    [25, 302],
    [120, 304],
    [60, 305.25],
    [200, 308],
  ].map(([size, price]) => `sell ${size} ${SYMBOL} ${price}`);
  const bids = [
    [30, 299],
    [75, 298.5],
    [150, 296],
    [90, 295],
  ].map(([size, price]) => `buy ${size} ${SYMBOL} ${price}`);
  site.trade(3, ...offers, "sell 50 CICAV-26 604");
  site.trade(2, ...bids, "buy 20 CICAV-26 598");
  await press(panel(page, "Instruments"), SYMBOL);
  const [ticket, book, orders] = ["Ticket", "Book", "Your orders"].map((name) => panel(page, name));

  // By the keyboard alone: answer the best offer, for less than it shows.
  await book.getByRole("button", { name: "Buy 40 at 301.50" }).press("Enter");
  await page.keyboard.press("Control+a");
  await page.keyboard.type("10");
  await see(ticket, "Value with VAT 3 678.30 EUR");
  await page.keyboard.press("Enter");
  await see(page.getByRole("dialog"), "VAT 663.30 EUR");
  await inspect(page, "confirmation");
  await page.keyboard.press("Enter");
  await see(panel(page, "Your trades"), "Buy 301.50 10 3 015.00 3 678.30");

  await send(ticket, { quantity: "20", price: "299,75" });
  await confirm(page, "is accepted");
  await see(book, "yours 20 299.75");
  const fills = site.trade(2, `sell 5 ${SYMBOL} 299.75`).filter(({ event }) => event === "filled");
  assert.deepEqual(
    fills.map(({ price, quantity }) => [price, quantity]),
    [["299.75", 5]],
  );
  await see(orders, "Buy 299.75 15 20");
  await press(orders, "Change");
  await send(page.getByRole("dialog"), { quantity: "30", price: "299,5" });
  await confirm(page, "is changed");
  await see(book, "yours 25 299.50");

  await send(ticket, { quantity: "1000", price: "300" });
  await press(page.getByRole("dialog"), "Confirm");
  assert.match(await faultOf(ticket, "quantity"), /is missing/);
  await see(panel(page, "Refused orders"), "is missing");
  site.ctl("extend --all --minutes 30");
  await see(panel(page, "Notices"), "put off by 1800 seconds");
  await rowOf(book, "302.00").click();
  await see(ticket, "9 211.00 EUR");
  await see(
    panel(page, "Statistics"),
    "Last trades 299.75 · 301.50 Low 299.75 High 301.50 Volume 15",
  );
  await inspect(page, "trade");
  await press(orders, "Cancel");
  await confirm(page, "is cancelled");
  await see(panel(page, "Deposit"), "Committed to orders 0.00 EUR Available 44 493.72 EUR");

  await go(page, "Reports");
  await inspect(page, "reports");
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    send(page, { kind: "trades", format: "csv" }),
  ]);
  const [header, ...rows] = readFileSync(await file.path(), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.replaceAll('"', "").split(","));
  const cells = rows.map((row) =>
    ["price", "quantity", "buyer", "seller"].map((name) => row[header.indexOf(name)]),
  );
  assert.deepEqual(cells, [
    ["301.50", "10", "00010001", ""],
    ["299.75", "5", "00010001", ""],
  ]);

  await go(page, "Password");
  await inspect(page, "password");
  await send(page, {
    current: PASSWORD.password,
    password: "another long one",
    repeat: "another long one",
  });
  await see(page, "Your password is changed");
  await press(page, "Log out");
  await page.getByRole("link", { name: "Register" }).waitFor();
  await go(page, "Results");
  await see(panel(page, "Sessions"), `${SYMBOL} 299.75 301.50 299.75 300.92`);
  await see(panel(page, "Trade log"), "301.50 10 3 015.00");
  await inspect(page, "results");
});
