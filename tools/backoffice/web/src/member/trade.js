// The trading screen.

import { live } from "../api.js";
import { filterBox, h, panel, span, stack } from "../dom.js";
import { NONE, grouped, shownOf, timeOfDay } from "../format.js";
import { headline, twoSides } from "../instrument.js";
import { picker, table } from "../table.js";
import { change, fills, orders, refusals } from "./blotter.js";
import { position } from "./position.js";
import { ticket } from "./ticket.js";

/**
 * @typedef {{symbol: string, name: string, bid: string | null, offer: string | null}} Quotes
 * @typedef {{key: string, price: string | null, quantity: number, own: boolean, id: string | null}} Resting
 * @typedef {{time: string, about: string | null, text: string}} Notice
 */

/** @type {ScreenMaker} */
export function trade({ venue, user, params, signal }) {
  /** @type {{market: Statistics | null, quotes: Quotes[], orders: Order[]}} */
  const seen = { market: null, quotes: [], orders: [] };
  const entry =
    user?.role === "general" ? ticket(venue, user, () => seen.market?.symbol ?? "") : null;

  const instruments = table({
    label: "Instruments",
    classes: "tall",
    key: (/** @type {Quotes} */ it) => it.symbol,
    columns: [
      ["Symbol", (it) => picker(it.symbol)],
      ["Bid", (it) => span("buy", it.bid ?? NONE), "number"],
      ["Offer", (it) => span("sell", it.offer ?? NONE), "number"],
    ],
    decorate(element, it) {
      element.title = it.name;
      element.classList.toggle("chosen", it.symbol === seen.market?.symbol);
    },
    actions: {
      pick({ symbol }) {
        history.replaceState(null, "", `#trade?${new URLSearchParams({ symbol })}`);
        watch({ symbol });
      },
    },
  });

  /** @type {(resting: Resting, side: Side) => void} */
  function answer({ id, price, quantity }, side) {
    const own = seen.orders.find((order) => order.id === id);
    if (own) change(own);
    else
      entry?.set(
        {
          side: side === "buy" ? "sell" : "buy",
          type: "limit",
          price: price ?? "",
          quantity: `${quantity}`,
        },
        "quantity",
      );
  }
  const book = twoSides({
    key: (/** @type {Resting} */ it) => it.key,
    size: (it) => it.quantity,
    pick: entry ? answer : undefined,
    columns: (side) => [
      [
        side === "buy" ? "Bid" : "Offer",
        (it) => {
          const [price, verb] = [
            it.price ?? "market",
            it.id ? "Change your" : side === "buy" ? "Sell" : "Buy",
          ];
          return span(side, entry ? picker(price, `${verb} ${it.quantity} at ${price}`) : price);
        },
        "number",
      ],
      [
        "Quantity",
        (it) => [it.own && span("badge call", "yours"), " ", grouped(it.quantity)],
        "number",
      ],
    ],
  });
  const notices = table({
    label: "Notices",
    columns: [
      ["Time", (/** @type {Notice} */ it) => timeOfDay(it.time)],
      ["Text", (it) => [span("soft", it.about ? `${it.about} ` : ""), it.text], "prose"],
    ],
  });
  const [statistics, own, traded, refused, funds] = [
    headline(),
    orders(venue, !!entry),
    fills(venue),
    refusals(),
    position(venue),
  ];
  const [listed, counted] = [h("p", { class: "soft" }), span("soft")];

  const watch = live("member/screen", { symbol: params.get("symbol") ?? "" }, signal, {
    /** @param {Some<Quotes>} some */
    instruments(some) {
      instruments.update((seen.quotes = some.rows));
      listed.textContent = shownOf(some);
    },
    /** @param {Statistics | null} market */
    market(market) {
      const isAnother = market?.symbol !== seen.market?.symbol;
      seen.market = market;
      instruments.update(seen.quotes);
      if (isAnother) entry?.set({ quantity: "", price: "" });
    },
    /** @param {Pair<Resting[]> | null} sides */
    book: (sides) => book.update(sides ?? [[], []]),
    /** @param {Some<Order>} some */
    orders(some) {
      own.update((seen.orders = some.rows));
      counted.textContent = shownOf(some);
    },
    trades: traded.update,
    refused: refused.update,
    position: funds.update,
    notices: notices.update,
    clock: (/** @type {Clock} */ clock) => seen.market && statistics.update(seen.market, clock),
  });

  return [
    statistics.node,
    stack(
      3,
      panel(["Instruments", filterBox((filter) => watch({ filter }))], instruments.node, listed),
      panel("Notices", notices.node),
    ),
    stack(
      6,
      panel(["Book", entry && span("soft legend", "Click a row to answer it")], book.node),
      panel(["Your orders", counted], own.node),
      panel("Your trades", traded.node),
      panel("Refused orders", refused.node),
    ),
    stack(
      3,
      panel("Ticket", entry?.node ?? h("p", { class: "soft" }, "A viewer cannot trade.")),
      ...funds.nodes,
    ),
  ];
}
