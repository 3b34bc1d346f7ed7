// Top-ups, the standing instruction, and invoices.

import { get, live } from "../api.js";
import { act, perform } from "../dialogs.js";
import { definitions, h, panel, stack } from "../dom.js";
import { form } from "../form.js";
import { NONE, badge, dateAndTime, grouped, sided, titled } from "../format.js";
import { action, table } from "../table.js";
import { position } from "./position.js";

/**
 * @typedef {{number: number, date: string, symbol: string, trade: number, side: Side, quantity: number, amount: string, buyer_confirmed: string | null, seller_confirmed: string | null}} Invoice
 * @typedef {{date: string, symbol: string, trade: number, side: Side, missing: number, blocked: string, overdue: boolean}} Shortfall
 * @typedef {{time: string, kind?: string, symbol?: string | null, cash?: string | null, quantity?: number | null, amount?: string}} Movement
 */

/** @type {Values} */
const REFUNDS = {
  keep: "Keep all of it",
  all: "Refund all of it",
  amount: "Refund an amount",
  above: "Refund what exceeds an amount",
};

/** @type {(page: Page) => Promise<Child[]>} */
export async function account({ venue, user, signal }) {
  const details = /** @type {{pay_to: string | null, rows: Rows | null}} */ (
    await get("member/details")
  );
  const [canTrade, funds, amount] = [
    user?.role === "general",
    position(venue),
    `Amount, ${venue.currency}`,
  ];

  const topUp = form({
    fields: [
      { name: "amount", label: amount, type: "number", hint: "One notice for each transfer" },
    ],
    verb: "Notify",
    async submit(values) {
      if (await perform("member/top-ups", values)) topUp.set({ amount: "" });
    },
  });
  const instruction = form({
    fields: [
      {
        name: "kind",
        label: "After each session",
        options: venue.refunds?.map((kind) => [kind, REFUNDS[kind] ?? kind]),
      },
      {
        name: "amount",
        label: amount,
        type: "number",
        shown: ({ kind }) => kind === "amount" || kind === "above",
      },
    ],
    verb: "Save",
    submit: (values) => perform("member/refund", values),
  });
  const standing = h("p");
  const waiting = table({
    label: "Top-ups that wait",
    empty: "None is waiting.",
    columns: [
      ["Top-up", (/** @type {TopUp} */ it) => [it.number, " ", badge("waiting")]],
      [amount, (it) => grouped(it.amount), "number"],
    ],
  });
  const invoices = table({
    label: "Invoices",
    key: (/** @type {Invoice} */ it) => it.number,
    columns: [
      ["Invoice", (it) => it.number],
      ["Day", (it) => it.date],
      ["Instrument", (it) => it.symbol],
      ["Trade", (it) => it.trade],
      ["Side", (it) => sided(it.side)],
      ["Quantity", (it) => grouped(it.quantity), "number"],
      [amount, (it) => grouped(it.amount), "number"],
      [
        "Sent",
        (it) =>
          it.seller_confirmed ??
          (canTrade && it.side === "sell" ? action("confirm", "Confirm it is sent") : NONE),
      ],
      [
        "Received",
        (it) =>
          it.buyer_confirmed ??
          (canTrade && it.side === "buy" ? action("confirm", "Confirm it is received") : NONE),
      ],
    ],
    actions: { confirm: ({ number }) => act("member/invoices", { number: `${number}` }) },
  });
  const shortfalls = table({
    label: "Shortfalls",
    columns: [
      ["Day", (/** @type {Shortfall} */ it) => [it.date, " ", it.overdue && badge("overdue")]],
      ["Instrument", (it) => it.symbol],
      ["Trade", (it) => it.trade],
      ["Side", (it) => sided(it.side)],
      ["Missing", (it) => grouped(it.missing), "number"],
      ["Blocked", (it) => grouped(it.blocked), "number"],
    ],
  });
  const movements = table({
    label: "Movements",
    columns: [
      ["Time", (/** @type {Movement} */ it) => dateAndTime(it.time)],
      ["Kind", (it) => (it.kind ? titled(it.kind) : ["Top up ", badge("refused")])],
      [
        "Change",
        (it) =>
          it.symbol
            ? `${grouped(it.quantity)} ${it.symbol}`
            : `${grouped(it.cash ?? it.amount)} ${venue.currency}`,
        "number",
      ],
    ],
  });
  const short = panel("Shortfalls", shortfalls.node);

  live("member/account", {}, signal, {
    /** @param {Position | null} now */
    position(now) {
      funds.update(now);
      const { refund = "keep", refund_amount } = now?.funds ?? {};
      const said = `Now: ${REFUNDS[refund]?.toLowerCase()}${refund_amount ? `, ${grouped(refund_amount)} ${venue.currency}` : ""}.`;
      if (said !== standing.textContent)
        instruction.set({ kind: refund, amount: refund_amount ?? "" });
      standing.textContent = said;
    },
    top_ups: waiting.update,
    invoices: invoices.update,
    /** @param {Shortfall[]} rows */
    shortfalls(rows) {
      shortfalls.update(rows);
      short.hidden = rows.length === 0;
    },
    movements: movements.update,
  });

  const payTo = details.pay_to && h("p", {}, `Pay to: ${details.pay_to}`);
  return [
    stack(4, ...funds.nodes),
    stack(
      4,
      panel("Top up the deposit", payTo, canTrade && topUp.node, waiting.node),
      panel("Standing instruction", standing, canTrade && instruction.node),
    ),
    stack(
      4,
      panel("Movements", movements.node),
      details.rows && panel("Your registration", definitions("facts", details.rows).node),
    ),
    stack(12, venue.invoices && panel("Invoices", invoices.node), short),
  ];
}
