// An instrument's charts: its depth, its price over time, and an auction's curves.

import { panel, span } from "./dom.js";
import { grouped, inZoneOf } from "./format.js";
import { plot, stepped } from "./plot.js";

/** @import { Trace } from "./plot.js" */

const TIME_STEPS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600].map(
  (s) => 1000 * s,
);
/** @type {Values} */
const SHADES = {
  call: "accent",
  reserved: "warn",
  paused: "warn",
  cancel_only: "sell",
  suspended: "sell",
};

/** @param {Pair<string>[]} entries */
export const legend = (...entries) =>
  span("legend", ...entries.map(([classes, label]) => span(classes, label)));

/** @type {(over: number[], now: string) => import("./plot.js").Axis} */
function timeAxis(over, now) {
  const end = Math.max(...over) - Math.min(...over) < 900_000 ? 19 : 16;
  return { over, steps: TIME_STEPS, label: (ms) => inZoneOf(ms, now).slice(11, end) };
}

/** @type {(points: Pair<number>[], classes: string) => Trace[]} */
function filled(points, classes) {
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last) return [];
  return [
    { points: [[first[0], 0], ...points, [last[0], 0]], classes: `area ${classes}` },
    { points, classes },
  ];
}

/** @type {(sides: Pair<Pair<number>[]>, more?: (top: number) => Trace[]) => import("./plot.js").Figure | null} */
function twoSided([bids, offers], more) {
  const all = [...bids, ...offers];
  if (all.length === 0) return null;
  return {
    x: { over: all.map(([price]) => price), label: String },
    y: { over: [0, ...all.map(([, quantity]) => quantity)], label: grouped },
    traces: (_, top) => [
      ...filled(stepped(bids), "buy"),
      ...filled(stepped(offers), "sell"),
      ...(more?.(top) ?? []),
    ],
  };
}

export function depthChart() {
  const chart = plot("The quantity bid and offered up to each price", "The book is empty.");
  /** @type {(levels: Level[]) => Pair<number>[]} */
  const summed = (levels) => {
    let total = 0;
    return levels.flatMap(({ price, shown, hidden }) => {
      const before = total;
      total += shown + hidden;
      return price
        ? [
            [+price, before],
            [+price, total],
          ]
        : [];
    });
  };
  return {
    node: panel(["Depth", legend(["buy", "Bids"], ["sell", "Offers"])], chart.node),
    /** @param {Pair<Level[]>} ladder */
    update: ([bids, offers]) => chart.update(twoSided([summed(bids), summed(offers)])),
  };
}

export function auctionChart() {
  const chart = plot("Demand and supply at each price", "The book is empty.");
  const key = legend(["buy", "Demand"], ["sell", "Supply"], ["accent", ""]);
  const node = panel(["Auction", key], chart.node);
  node.hidden = true;
  /** @param {Curves | null} curves */
  function update(curves) {
    node.hidden = !curves;
    if (!curves) return;
    const { steps, indicative: at } = curves;
    if (key.lastChild)
      key.lastChild.textContent = at
        ? `Indicative ${at.price} for ${grouped(at.quantity)}`
        : "Nothing crosses";
    /** @type {(top: number) => Trace[]} */
    const marks = (top) =>
      at
        ? [
            {
              classes: "accent",
              points: [
                [+at.price, 0],
                [+at.price, top],
              ],
            },
          ]
        : [];
    chart.update(
      twoSided(
        [
          steps.toReversed().map((it) => [it.price, it.demand]),
          steps.map((it) => [it.price, it.supply]),
        ],
        marks,
      ),
    );
  }
  return { node, update };
}

/** @param {boolean} hasRanges whether its limits are ranges, and not thresholds */
export function priceChart(hasRanges) {
  const chart = plot(
    "The price over the day, with its limits and halts",
    "The session has not begun.",
  );
  const [outer, inner] = hasRanges
    ? ["Trading range", "Reasonable range"]
    : ["Static threshold", "Dynamic threshold"];
  /** @type {(day: Chart | null, now: string) => void} */
  function update(day, now) {
    const [first, last] = [day?.points[0], day?.points.at(-1)];
    if (!day || !first || !last) return chart.update(null);
    const end = Math.max(
      first.ms + 1000,
      day.phases[0]?.phase === "closed" ? last.ms : Date.parse(now),
    );
    const points = [...day.points, { ...last, ms: end, low: last.last, high: last.last }];
    /** @type {(name: "outer" | "inner", classes: string) => Trace[]} */
    const band = (name, classes) =>
      [0, 1].map((edge) => ({
        classes,
        points: stepped(points.flatMap((it) => (it[name] ? [[it.ms, it[name][edge] ?? 0]] : []))),
      }));
    /** @type {(bottom: number, top: number) => Trace[]} */
    const halts = (bottom, top) =>
      day.phases.flatMap(({ ms, phase }, at) => {
        const [from, to] = [Math.max(ms, first.ms), day.phases[at - 1]?.ms ?? end];
        if (!SHADES[phase] || to <= from) return [];
        return [
          {
            classes: `area ${SHADES[phase]}`,
            points: [
              [from, bottom],
              [from, top],
              [to, top],
              [to, bottom],
            ],
          },
        ];
      });
    /** @type {Pair<number>[]} */
    const prices = points.flatMap((it) =>
      [it.low, it.high, it.last].map((price) => /** @type {Pair<number>} */ ([it.ms, price])),
    );
    chart.update({
      x: timeAxis([first.ms, end], now),
      y: {
        over: points.flatMap((it) => [it.low, it.high, ...(it.outer ?? []), ...(it.inner ?? [])]),
        label: String,
      },
      traces: (bottom, top) => [
        ...halts(bottom, top),
        ...band("outer", "dashed sell"),
        ...band("inner", "dashed warn"),
        { classes: "price", points: stepped(prices) },
      ],
    });
  }
  const key = legend(["", "Price"], ["sell", outer ?? ""], ["warn", inner ?? ""]);
  return {
    node: panel(["Price", span("soft legend", "Calls and halts are shaded"), key], chart.node),
    update,
  };
}
