// One instrument, live.

import { live } from "../api.js";
import { auctionChart, depthChart, priceChart } from "../charts.js";
import { act } from "../dialogs.js";
import { button, h, panel, row, span, stack } from "../dom.js";
import { grouped, timeOfDay, titled, words } from "../format.js";
import { headline, ladder } from "../instrument.js";
import { table } from "../table.js";

/** @typedef {{firm: string, order: string}} Party */

/** @type {ScreenMaker} */
export function market({ venue, params, signal }) {
  const symbol = params.get("symbol") ?? "";
  /** @type {(screen: string, label: string, query?: Values) => HTMLElement} */
  const to = (screen, label, query) =>
    h("a", { href: `#${screen}?${new URLSearchParams({ symbol, ...query })}` }, label);
  /** @param {Party} party */
  const party = ({ firm, order }) => to("history", firm, { order });
  const trades = table({
    label: "Trades",
    classes: "tall",
    key: (/** @type {Print & {buyer: Party, seller: Party}} */ it) => it.number,
    columns: [
      ["Time", (it) => timeOfDay(it.time)],
      ["Trade", (it) => it.number, "number"],
      ["Price", (it) => span(it.busted ? "struck" : "", it.price), "number"],
      ["Quantity", (it) => grouped(it.quantity), "number"],
      ["Buyer", (it) => party(it.buyer)],
      ["Seller", (it) => party(it.seller)],
      ["Kind", (it) => span("soft", it.busted ? "busted" : words(it.kind))],
    ],
  });
  const acts = ["suspend", "call", "resume"].map((command) =>
    button(titled(command), () => act("operator/commands", { command, symbol })),
  );
  const statistics = headline(
    row(...acts, to("commands", "More commands"), to("history", "History")),
  );
  const [levels, depth, auction, prices] = [
    ladder(),
    depthChart(),
    auctionChart(),
    priceChart(venue.ranges),
  ];
  /** @type {{market?: Statistics, chart: Chart | null}} */
  const seen = { chart: null };

  live("operator/market", { symbol }, signal, {
    market: (/** @type {Statistics} */ market) => (seen.market = market),
    chart: (/** @type {Chart | null} */ chart) => (seen.chart = chart),
    /** @param {Pair<Level[]>} sides */
    ladder(sides) {
      levels.update(sides);
      depth.update(sides);
    },
    trades: trades.update,
    curves: auction.update,
    /** @param {Clock} clock */
    clock(clock) {
      if (seen.market) statistics.update(seen.market, clock);
      prices.update(seen.chart, clock.time);
    },
  });
  return [
    statistics.node,
    stack(7, prices.node, panel("Trades", trades.node)),
    stack(5, auction.node, depth.node, panel("Ladder", levels.node)),
  ];
}
