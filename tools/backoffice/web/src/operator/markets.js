// Every instrument at a glance.

import { live } from "../api.js";
import { filterBox, panel, row, span } from "../dom.js";
import { NONE, badge, countdown, grouped, shownOf } from "../format.js";
import { picker, table } from "../table.js";

/** @typedef {Headline & {bid: string | null, offer: string | null, indicative: string | null, orders: number}} Glance */

/** @param {Headline} market */
function change({ last, previous_close }) {
  const percent = (100 * (+last - +previous_close)) / Math.abs(+previous_close);
  if (!percent || !Number.isFinite(percent)) return span("soft", NONE);
  return span(percent > 0 ? "buy" : "sell", `${percent > 0 ? "+" : ""}${percent.toFixed(2)}%`);
}

/** @type {ScreenMaker} */
export function markets({ signal }) {
  /** @type {Glance[]} */
  let rows = [];
  const list = table({
    label: "Instruments",
    classes: "full",
    key: (/** @type {Glance & {wait: string}} */ it) => it.symbol,
    columns: [
      ["Symbol", (it) => picker(it.symbol)],
      ["Phase", (it) => badge(it.phase)],
      ["Last", (it) => it.last, "number"],
      ["Next event in", (it) => it.wait, "number"],
      ["Change", change, "number"],
      ["Bid", (it) => span("buy", it.bid ?? NONE), "number"],
      ["Offer", (it) => span("sell", it.offer ?? NONE), "number"],
      ["Indicative", (it) => it.indicative ?? NONE, "number"],
      ["Volume", (it) => grouped(it.volume), "number"],
      ["Orders", (it) => grouped(it.orders), "number"],
      ["Name", (it) => span("soft", it.name)],
    ],
    actions: {
      pick: ({ symbol }) => (location.hash = `markets/one?${new URLSearchParams({ symbol })}`),
    },
  });
  const count = span("soft");
  const watch = live("operator/markets", {}, signal, {
    /** @param {Some<Glance>} some */
    instruments: (some) => ([rows, count.textContent] = [some.rows, shownOf(some)]),
    clock: (/** @type {Clock} */ clock) =>
      list.update(rows.map((it) => ({ ...it, wait: countdown(it.next, clock) }))),
  });
  return [
    panel(
      [
        "Instruments",
        row(
          count,
          filterBox((filter) => watch({ filter })),
        ),
      ],
      list.node,
    ),
  ];
}
