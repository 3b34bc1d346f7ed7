// Connections, rates and latency.

import { live } from "../api.js";
import { legend } from "../charts.js";
import { definitions, panel, span, stack } from "../dom.js";
import { NONE, badge, grouped, timeOfDay, titled } from "../format.js";
import { plot } from "../plot.js";
import { table } from "../table.js";

/**
 * @typedef {{stage: string, micros: (number | null)[]}} Latency
 * @typedef {{code: number, reason: string, count: number}} Reject
 * @typedef {{access: number, firm: string, since: string | null, requests: number, refusals: number}} Access
 * @typedef {{node: number, address: string, role: string, lag_batches: number | null}} Peer
 * @typedef {{node: number, term: number, nodes: Peer[]}} Cluster
 * @typedef {{requests: number, trades: number, packets: number}} Counts
 * @typedef {Counts & {problems: string[], connections: number, sessions: number, latencies: Latency[], rejects: Reject[], sync_ms: number, follower_lag: number, free_bytes: number | null, cluster: Cluster | null}} Readings
 */

const SAMPLE_MS = 1000;
const SAMPLES = 120;

/** Hidden on a venue that is no cluster. */
function nodes() {
  const whose = span("soft legend");
  const rows = table({
    label: "Nodes",
    key: (/** @type {Peer} */ it) => it.node,
    columns: [
      ["Node", (it) => it.node],
      ["Role", (it) => badge(it.role)],
      ["Address", (it) => it.address],
      ["Batches behind", (it) => grouped(it.lag_batches), "number"],
    ],
  });
  const node = panel(["Cluster", whose], rows.node);
  node.hidden = true;
  /** @param {Cluster | null} cluster */
  function update(cluster) {
    node.hidden = !cluster;
    whose.replaceChildren(cluster ? `Seen from node ${cluster.node}, in term ${cluster.term}` : "");
    rows.update(cluster?.nodes ?? []);
  }
  return { node, update };
}

/** @type {ScreenMaker} */
export function system({ signal }) {
  const [tiles, chart] = [definitions("tiles"), plot("Requests and trades a second", "Counting…")];
  const cluster = nodes();
  const latencies = table({
    label: "Latency",
    key: (/** @type {Latency} */ it) => it.stage,
    columns: [
      ["Stage", (it) => titled(it.stage)],
      ...["Median", "99%", "99.9%", "Worst"].map(
        (heading, at) =>
          /** @type {import("../table.js").Column<Latency>} */ ([
            heading,
            (it) => grouped(it.micros[at]?.toFixed(1)),
            "number",
          ]),
      ),
    ],
  });
  const rejects = table({
    label: "Refusals",
    key: (/** @type {Reject} */ it) => it.code,
    columns: [
      ["Code", (it) => it.code],
      ["Reason", (it) => it.reason, "prose"],
      ["Count", (it) => grouped(it.count), "number"],
    ],
  });
  const lines = table({
    label: "Accesses",
    classes: "tall",
    key: (/** @type {Access} */ it) => it.access,
    empty: "Nobody has connected today.",
    columns: [
      ["Access", (it) => it.access],
      ["Firm", (it) => it.firm],
      [
        "Session",
        (it) => (it.since ? span("buy", `since ${timeOfDay(it.since)}`) : span("soft", "none")),
      ],
      ["Requests", (it) => grouped(it.requests), "number"],
      ["Refused", (it) => grouped(it.refusals), "number"],
    ],
  });

  /** @type {{readings?: Readings, sampled?: Counts & {ms: number}, rates: (Counts & {ms: number})[]}} */
  const seen = { rates: [] };
  /** Rates are by the real clock, whatever the venue's does. @param {Readings} readings */
  function sample(readings) {
    const [ms, before] = [Date.now(), seen.sampled];
    if (before && ms - before.ms < SAMPLE_MS) return;
    seen.sampled = { ...readings, ms };
    if (!before) return;
    /** @param {keyof Counts} name */
    const rate = (name) =>
      Math.max(0, Math.round((1000 * (readings[name] - before[name])) / (ms - before.ms)));
    const rates = (seen.rates = [
      ...seen.rates.slice(1 - SAMPLES),
      { ms, requests: rate("requests"), trades: rate("trades"), packets: rate("packets") },
    ]);
    chart.update({
      x: {
        over: [-Math.max(20, (ms - (rates[0]?.ms ?? ms)) / 1000), 0],
        label: (seconds) => `${seconds} s`,
      },
      y: { over: [0, 5, ...rates.map((it) => it.requests)], label: grouped },
      traces: () => [
        { classes: "accent", points: rates.map((it) => [(it.ms - ms) / 1000, it.requests]) },
        { classes: "buy", points: rates.map((it) => [(it.ms - ms) / 1000, it.trades]) },
      ],
    });
  }

  live("operator/system", {}, signal, {
    /** @param {Readings} readings */
    readings(readings) {
      seen.readings = readings;
      latencies.update(readings.latencies);
      rejects.update(readings.rejects);
      cluster.update(readings.cluster);
    },
    lines: lines.update,
    clock() {
      if (!seen.readings) return;
      sample(seen.readings);
      const [{ problems, free_bytes, ...now }, rates] = [seen.readings, seen.rates.at(-1)];
      tiles.update([
        [
          "Health",
          problems.length > 0 ? span("fault", problems.join("; ")) : span("buy", "Healthy"),
        ],
        ["Connections", now.connections],
        ["Sessions", now.sessions],
        ["Requests a second", grouped(rates?.requests)],
        ["Trades a second", grouped(rates?.trades)],
        ["Feed packets a second", grouped(rates?.packets)],
        ["Last sync", `${now.sync_ms.toFixed(2)} ms`],
        ["Follower behind by", `${grouped(now.follower_lag)} batches`],
        ["Disk free", free_bytes == null ? NONE : `${(free_bytes / 2 ** 30).toFixed(1)} GiB`],
      ]);
    },
  });
  return [
    panel("Now", tiles.node),
    stack(
      7,
      panel(["Rates", legend(["accent", "Requests"], ["buy", "Trades"])], chart.node),
      panel("Accesses today", lines.node),
    ),
    stack(
      5,
      cluster.node,
      panel(["Latency", span("soft legend", "Microseconds, over the last minute")], latencies.node),
      panel("Refusals", rejects.node),
    ),
  ];
}
