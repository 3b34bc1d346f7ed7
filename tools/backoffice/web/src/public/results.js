// What the public may know: each session's results, and its trades with no names.

import { download, get, reasonOf } from "../api.js";
import { sentence, toast } from "../dialogs.js";
import { button, panel, row, span, stack } from "../dom.js";
import { form } from "../form.js";
import { badge, dateAndTime, grouped, plain, shownOf, words } from "../format.js";
import { PERIOD } from "../reports.js";
import { table } from "../table.js";

/** @type {(heading: string, name: string) => import("../table.js").Column<Line>} */
const figure = (heading, name) => [heading, (line) => grouped(plain(line[name])), "number"];

/** @type {import("../table.js").Column<Line>} */
const STATE = [
  "State",
  (line) => [
    line.session === "open" && badge("open"),
    " ",
    line.provisional ? span("badge pending", "provisional") : line.session !== "open" && "final",
  ],
];

/** @type {ScreenMaker} */
export function results({ venue }) {
  /** @type {Values} */
  let period = { from: venue.day, to: venue.day };
  /** @type {(title: string, kind: string, columns: (import("../table.js").Column<Line> | false)[], order: (rows: Line[]) => Line[]) => {node: Child, load: () => Promise<void>}} */
  const part = (title, kind, columns, order) => {
    const [rows, count] = [
      table({ label: title, columns, classes: "tall", empty: "None in those days." }),
      span("soft"),
    ];
    /** @param {string} format */
    const save = (format) =>
      button(`Download .${format}`, () =>
        download("public/report", { ...period, kind, format }).catch((error) =>
          toast(sentence(reasonOf(error)), "fault"),
        ),
      );
    async function load() {
      const some = /** @type {Some<Line>} */ (await get("public/table", { ...period, kind }));
      rows.update(order(some.rows));
      count.textContent = shownOf(some);
    }
    return { node: panel([title, row(count, save("xlsx"), save("csv"))], rows.node), load };
  };
  const sessions = part(
    "Sessions",
    "results",
    [
      ["Day", (line) => plain(line.day)],
      ["Instrument", (line) => plain(line.symbol)],
      figure("Low", "low"),
      figure("High", "high"),
      figure("Last", "last"),
      figure("Average", "index"),
      figure("Reference", "reference_price"),
      figure("Trades", "trades"),
      figure("Volume", "volume"),
      figure(`Value, ${venue.currency}`, "value"),
      venue.deals && figure("Cleared deals", "otc_cleared_deals"),
      venue.deal_hours && figure("Other deals", "otc_uncleared_deals"),
      STATE,
    ],
    (rows) =>
      rows.toSorted((a, b) => plain(b.day).localeCompare(plain(a.day)) || +!a.trades - +!b.trades),
  );
  const log = part(
    "Trade log",
    "log",
    [
      ["Time", (line) => dateAndTime(plain(line.time))],
      ["Instrument", (line) => plain(line.symbol)],
      figure("Trade", "trade"),
      ["Kind", (line) => words(plain(line.kind))],
      figure("Price", "price"),
      figure("Quantity", "quantity"),
      figure(`Value, ${venue.currency}`, "value"),
      STATE,
    ],
    (rows) => rows.toReversed(),
  );
  const choice = form({
    fields: PERIOD,
    values: period,
    verb: "Show",
    async submit(values) {
      period = values;
      await sessions.load();
      await log.load();
    },
  });
  setTimeout(() => choice.node.requestSubmit());
  return [stack(3, panel("Period", choice.node)), stack(9, sessions.node, log.node)];
}
