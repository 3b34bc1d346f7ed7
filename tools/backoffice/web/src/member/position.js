// A member's deposit and holdings.

import { definitions, panel } from "../dom.js";
import { grouped } from "../format.js";
import { table } from "../table.js";

/** @param {Venue} venue */
export function position(venue) {
  const cash = definitions("facts");
  const holdings = table({
    label: "Holdings",
    key: (/** @type {Holding} */ holding) => holding.symbol,
    columns: [
      ["Instrument", (it) => it.symbol],
      ["Held", (it) => grouped(it.held), "number"],
      ["Available", (it) => grouped(it.available), "number"],
      venue.invoices && ["Locked", (it) => grouped(it.locked), "number"],
    ],
  });
  /** @param {Position | null} position */
  function update(position) {
    if (!position) return;
    const { account, deposit, committed, available, locked, blocked } = position.funds;
    /** @param {string} amount */
    const money = (amount) => `${grouped(amount)} ${venue.currency}`;
    cash.update([
      ["Account", account],
      ["Deposit", money(deposit)],
      ["Committed to orders", money(committed)],
      ["Available", money(available)],
      ["Locked for invoices", +locked !== 0 && money(locked)],
      ["Blocked for shortfalls", +blocked !== 0 && money(blocked)],
    ]);
    holdings.update(position.holdings);
  }
  return {
    nodes: venue.refunds ? [panel("Deposit", cash.node), panel("Holdings", holdings.node)] : [],
    update,
  };
}
