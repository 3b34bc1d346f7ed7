// What several screens show of one instrument: its headline, and the two sides of its book.

import { definitions, fill, h, span } from "./dom.js";
import { NONE, badge, countdown, grouped } from "./format.js";
import { table } from "./table.js";

/** @param {Child[]} tools */
export function headline(...tools) {
  const [title, tiles] = [h("div"), definitions("tiles")];
  /** @type {(market: Statistics, clock: Clock) => void} */
  function update(market, clock) {
    const { indicative } = market;
    fill(
      title,
      h("strong", {}, market.symbol),
      badge(market.phase),
      h("p", { class: "soft" }, market.name),
    );
    tiles.update([
      ["Next event in", countdown(market.next, clock)],
      ["Last trades", market.latest.join(" · ") || NONE],
      ["Low", market.low ?? NONE],
      ["High", market.high ?? NONE],
      ["Volume", grouped(market.volume)],
      [market.provisional ? "Reference, provisional" : "Reference", market.reference],
      [
        "Indicative",
        indicative && span("accent", `${indicative.price} × ${grouped(indicative.quantity)}`),
      ],
      ["Reasonable range", market.reasonable?.join(" – ")],
      ["Trading range", market.reasonable && market.collar?.join(" – ")],
      ["Static threshold", market.static?.join(" – ")],
      ["Dynamic threshold", market.dynamic?.join(" – ")],
    ]);
  }
  const node = h(
    "section",
    { class: "panel headline", "aria-label": "Statistics" },
    title,
    tiles.node,
    ...tools,
  );
  return { node, update };
}

/**
 * Bids and offers that mirror each other, with a bar for each row's size.
 * @template Row
 * @param {object} spec
 * @param {(side: Side) => import("./table.js").Column<Row>[]} spec.columns from the middle outwards
 * @param {(row: Row) => unknown} spec.key
 * @param {(row: Row) => number} spec.size
 * @param {(row: Row, side: Side) => void} [spec.pick]
 */
export function twoSides({ columns, key, size, pick }) {
  let largest = 1;
  /** @param {Side} side */
  const half = (side) =>
    table({
      label: side === "buy" ? "Bids" : "Offers",
      classes: `tall ${side === "buy" ? "bids" : "offers"}`,
      columns: side === "buy" ? columns(side).toReversed() : columns(side),
      key,
      actions: pick && { pick: (row) => pick(row, side) },
      decorate: (element, row) =>
        element.style.setProperty("--share", `${(100 * size(row)) / largest}%`),
    });
  const halves = [half("buy"), half("sell")];
  /** @param {Pair<Row[]>} sides */
  function update(sides) {
    largest = Math.max(1, ...sides.flat().map(size));
    halves.forEach((half, at) => half.update(sides[at] ?? []));
  }
  return { node: h("div", { class: "sides" }, ...halves.map(({ node }) => node)), update };
}

export const ladder = () =>
  twoSides({
    key: (/** @type {Level} */ level) => level.price,
    size: (level) => level.shown + level.hidden,
    columns: (side) => [
      [side === "buy" ? "Bid" : "Offer", (level) => span(side, level.price ?? "market"), "number"],
      [
        "Quantity",
        (level) => [
          grouped(level.shown),
          level.hidden > 0 && span("soft", ` +${grouped(level.hidden)}`),
        ],
        "number",
      ],
      ["Orders", (level) => level.orders, "number"],
    ],
  });
