// What only one market has.

import assert from "node:assert/strict";
import { test } from "node:test";

import { confirm, go, inspect, panel, press, rowOf, see, send, venue } from "./rig.js";

test("on TGE, an order is parked and activated, and a deal is declared, changed and accepted", async (t) => {
  const site = await venue(t, "tge-prm", "2026-03-09 10:00");
  const [seller, buyer] = [await site.as(2), await site.as(1, "deals")];
  const orders = panel(seller, "Your orders");
  await see(seller, "Buy PMBG");
  await send(panel(seller, "Ticket"), {
    side: "sell",
    quantity: "5 000",
    price: "310",
    parked: true,
  });
  await see(seller.getByRole("dialog"), "Value 1550.00 PLN");
  await confirm(seller, "is parked");
  await press(orders, "Activate");
  await confirm(seller, "is active");
  await see(panel(seller, "Book"), "310.00 yours 5 000");
  await press(orders, "Park");
  await see(seller.getByRole("dialog"), "Park order");
  await confirm(seller, "is parked");
  await see(orders, "parked");

  await go(seller, "Deals");
  await send(seller, { symbol: "PMBG", quantity: "1000", price: "300", counterparty: "00000001" });
  await confirm(seller, "waiting");
  await press(seller, "Change");
  await send(seller.getByRole("dialog"), { price: "305,5" });
  await press(seller.getByRole("dialog"), "Confirm");
  await see(buyer, "Buy 00000002 1 000 305.50 cleared waiting");
  await inspect(buyer, "deals");
  await press(buyer, "Accept");
  await confirm(buyer, "confirmed");

  await site.stop();
  await site.start("2026-03-09 14:00");
  await see(await site.as(1, "deals"), "305.50 cleared filled");
});

test("on CIMD, a price beyond the reasonable range enters only if the member insists", async (t) => {
  const page = await (await venue(t, "cimd-cime", "2026-03-10 10:00")).as(1);
  await see(panel(page, "Statistics"), "Reasonable range 63.00 – 77.00");
  for (const [price, answer] of [
    ["61", "Back"],
    ["62", "Insist"],
  ]) {
    await send(panel(page, "Ticket"), { quantity: "5", price });
    await press(page.getByRole("dialog"), "Confirm");
    await see(page.getByRole("dialog"), "below the reasonable range, which ends at 63.00");
    if (answer === "Back") await inspect(page, "warning");
    await press(page.getByRole("dialog"), answer);
  }
  await see(panel(page, "Your orders"), "Buy 62.00");
  assert.equal(await panel(page, "Your orders").locator("tbody tr").count(), 1);
});

test("on MTEE, a firm is avoided before the session, and an invoice is confirmed in it", async (t) => {
  const site = await venue(t, "gme-mtee", "2026-03-10 08:00");
  const page = await site.as(1, "counterparties");
  await press(rowOf(page, "00000002"), "Avoid");
  await see(rowOf(page, "00000002"), "unacceptable");
  await inspect(page, "counterparties");

  site.ctl("end-phase --all");
  site.trade(2, "buy 7 I 251");
  site.trade(5, "buy 10 I 250");
  await go(page, "Trade");
  await press(page, "Sell 10 at 250.00");
  assert.equal(await panel(page, "Book").getByText("251.00").count(), 0);
  await press(page, "Sell I");
  await confirm(page, "10 traded");
  await see(panel(page, "Statistics"), "Reference, provisional");

  await go(page, "Account");
  await see(panel(page, "Deposit"), "Locked for invoices 3 050.00 EUR");
  await inspect(page, "invoices");
  await press(page, "Confirm it is sent");
  await confirm(page, "is confirmed");
  await see(panel(page, "Invoices"), "3 050.00 2026-03-10");
});
