// A member's own orders, trades and refusals.

import { act } from "../dialogs.js";
import { span } from "../dom.js";
import { formDialog } from "../form.js";
import { NONE, badge, grouped, sided, timeOfDay, words } from "../format.js";
import { action, table } from "../table.js";

/**
 * @typedef {Print & {side: Side, order: string, value: string, total: string, locked: boolean}} Fill
 * @typedef {{time: string, symbol: string | null, side: Side | null, outcome: string, price: string | null, quantity: number | null, executed: number | null, reason: string}} Refusal
 */

/** @param {Order} order */
export const change = ({ id, symbol, quantity, remaining, price, stop }) =>
  formDialog(
    `Change order ${id}`,
    "member/orders/change",
    [
      {
        name: "quantity",
        label: "Total quantity",
        type: "number",
        hint: `With the ${quantity - remaining} that have traded`,
      },
      price != null && { name: "price", label: "Price", type: "number" },
      stop != null && { name: "stop", label: "Trigger", type: "number" },
    ],
    { id, symbol, quantity: `${quantity}`, price: price ?? "", stop: stop ?? "" },
  );

/** @type {import("../table.js").Column<Order>[]} */
export const TERMS = [
  ["Side", (order) => sided(order.side)],
  ["Price", (order) => order.price ?? "market", "number"],
  ["Remaining", (order) => grouped(order.remaining), "number"],
  ["Of", (order) => grouped(order.quantity), "number"],
  [
    "Terms",
    (order) => [
      [words(order.type), order.stop && `at ${order.stop}`].filter(Boolean).join(" "),
      order.until ? `, till ${order.until} ` : `, ${words(order.validity)} `,
      order.parked && badge("parked"),
    ],
  ],
];

/** @type {(venue: Venue, canTrade: boolean) => ReturnType<typeof table<Order>>} */
export function orders(venue, canTrade) {
  /** @type {(verb: string) => (order: Order) => unknown} */
  const ask =
    (verb) =>
    ({ id, symbol }) =>
      act("member/orders/act", { id, symbol, action: verb });
  return table({
    label: "Your orders",
    key: (/** @type {Order} */ order) => order.id,
    empty: "You have no live orders.",
    columns: [
      ["Order", (order) => order.id],
      ["Instrument", (order) => order.symbol],
      ...TERMS,
      canTrade && [
        "",
        (order) => [
          venue.parking && (order.parked ? action("activate", "Activate") : action("park", "Park")),
          action("change", "Change"),
          action("cancel", "Cancel"),
        ],
        "number",
      ],
    ],
    actions: { change, cancel: ask("cancel"), park: ask("park"), activate: ask("activate") },
  });
}

/** @param {Venue} venue */
export const fills = (venue) =>
  table({
    label: "Your trades",
    key: (/** @type {Fill} */ fill) => [fill.symbol, fill.number, fill.side],
    empty: "You have not traded in this session.",
    columns: [
      ["Time", (fill) => timeOfDay(fill.time)],
      [
        "Instrument",
        (fill) => [
          fill.symbol,
          " ",
          fill.busted ? badge("busted") : fill.locked && badge("locked"),
        ],
      ],
      ["Side", (fill) => sided(fill.side)],
      ["Price", (fill) => span(fill.busted ? "struck" : "", fill.price), "number"],
      ["Quantity", (fill) => grouped(fill.quantity), "number"],
      ["Value", (fill) => grouped(fill.value), "number"],
      !!venue.refunds && ["With VAT", (fill) => grouped(fill.total), "number"],
      ["Order", (fill) => fill.order, "number"],
    ],
  });

export const refusals = () =>
  table({
    label: "Refused orders",
    columns: /** @type {import("../table.js").Column<Refusal>[]} */ ([
      ["Time", (it) => timeOfDay(it.time)],
      ["Instrument", (it) => it.symbol ?? NONE],
      ["Side", (it) => sided(it.side)],
      ["Price", (it) => it.price ?? NONE, "number"],
      ["Quantity", (it) => grouped(it.quantity), "number"],
      ["Executed", (it) => grouped(it.executed), "number"],
      ["Reason", (it) => [badge(it.outcome), " ", it.reason], "prose"],
    ]),
  });
