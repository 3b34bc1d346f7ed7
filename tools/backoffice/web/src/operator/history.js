// The book at any moment of the journal, and any order's life.

import { get, reasonOf } from "../api.js";
import { auctionChart } from "../charts.js";
import { sentence } from "../dialogs.js";
import { button, h, panel, row, span, stack } from "../dom.js";
import { form } from "../form.js";
import { grouped, inZoneOf, particulars, plain, titled } from "../format.js";
import { headline, ladder } from "../instrument.js";
import { TERMS } from "../member/blotter.js";
import { picker, table } from "../table.js";

/** @typedef {{moment: Clock, market: Statistics, ladder: Pair<Level[]>, curves: Curves | null, orders: Order[]}} Past */

const MINUTE_MS = 60_000;
/** How far the slider reaches, around the moment that is shown. */
const REACHES = {
  "The whole journal": Infinity,
  "A day": 1440 * MINUTE_MS,
  "An hour": 60 * MINUTE_MS,
  "A minute": MINUTE_MS,
  "A second": 1000,
};

/** @type {(params: URLSearchParams) => {node: Child, show: (id: string) => void}} */
function biography(params) {
  const steps = table({
    label: "Steps",
    classes: "tall",
    columns: [
      [
        "Time",
        (/** @type {Line} */ it) => plain(it.time).slice(0, -6).slice(0, 23).replace("T", " "),
      ],
      ["Step", (it) => titled(plain(it.event))],
      [
        "Why",
        (it) => [
          sentence(`${it.reason ?? ""}`),
          h("p", { class: "soft" }, particulars(it, "time", "event", "id", "reason")),
        ],
        "prose",
      ],
    ],
  });
  const more = h("p", { class: "warn" });
  const search = form({
    fields: [{ name: "id", label: "Order" }],
    verb: "Find",
    classes: "inline",
    async submit(values) {
      const life = /** @type {{steps: Line[], cut_short: boolean}} */ (
        await get("operator/history/order", values)
      );
      steps.update(life.steps);
      [steps.node.hidden, more.textContent] = [
        false,
        life.cut_short ? "There is more, which recinto replay shows." : "",
      ];
    },
  });
  steps.node.hidden = true;
  /** @param {string} id */
  function show(id) {
    search.set({ id });
    search.node.requestSubmit();
  }
  const asked = params.get("order");
  if (asked) setTimeout(() => show(asked));
  return { node: panel("An order's history", search.node, steps.node, more), show };
}

/** @type {(page: Page) => Promise<Child[]>} */
export async function history({ params }) {
  const journal = /** @type {{begins: string, clock: Clock, symbols: string[]}} */ (
    await get("operator/history")
  );
  const [begins, life] = [Date.parse(journal.begins), biography(params)];
  const [statistics, levels, auction, said] = [headline(), ladder(), auctionChart(), h("output")];
  const orders = table({
    label: "Orders",
    classes: "tall",
    key: (/** @type {Order} */ order) => order.id,
    columns: [["Order", (order) => picker(order.id)], ["Firm", (order) => order.firm], ...TERMS],
    actions: { pick: ({ id }) => life.show(id) },
  });
  const slider = h("input", { type: "range", "aria-label": "Time", step: "any" });
  const reach = h(
    "select",
    { "aria-label": "The slider spans" },
    ...Object.entries(REACHES).map(([label, ms]) => h("option", { value: `${ms}` }, label)),
  );
  let [shown, ends, symbol] = [
    journal.clock,
    Date.parse(journal.clock.time),
    params.get("symbol") ?? journal.symbols[0] ?? "",
  ];

  function centre() {
    const [ms, half] = [Date.parse(shown.time), +reach.value / 2];
    ends = Math.max(ends, ms);
    [slider.min, slider.max] = [`${Math.max(begins, ms - half)}`, `${Math.min(ends, ms + half)}`];
    slider.value = `${ms}`;
  }

  /** @param {Values} moment */
  async function load(moment) {
    const past = /** @type {Past} */ (await get("operator/history/book", { symbol, ...moment }));
    shown = past.moment;
    said.textContent = `${inZoneOf(Date.parse(shown.time), shown.time)} · after command ${grouped(shown.sequence)}`;
    slider.setAttribute("aria-valuetext", said.textContent);
    statistics.update(past.market, shown);
    levels.update(past.ladder);
    auction.update(past.curves);
    orders.update(past.orders);
  }
  /** @param {unknown} error */
  const failed = (error) =>
    (said.textContent = sentence(
      `${Object.values(Object(error).fields ?? {})[0] ?? reasonOf(error)}`,
    ));

  // Each answer is a replay, so only one is asked for at a time, and then the latest place.
  let isLoading = false;
  slider.addEventListener("input", async () => {
    if (isLoading) return;
    isLoading = true;
    for (let asked; asked !== slider.value;)
      await load({ ms: `${Math.floor(+(asked = slider.value))}` }).catch(failed);
    isLoading = false;
  });
  reach.addEventListener("change", centre);
  /** @param {number} by */
  const step = (by) => load({ at: `${Math.max(1, shown.sequence + by)}` }).then(centre, failed);

  const jump = form({
    fields: [
      { name: "symbol", label: "Instrument", options: journal.symbols.map((it) => [it, it]) },
      { name: "at", label: "Time, or command's number", optional: true },
    ],
    values: { symbol },
    verb: "Go",
    classes: "inline",
    submit(values) {
      symbol = values.symbol ?? symbol;
      return load(values.at?.trim() ? values : { ms: `${Date.parse(shown.time)}` }).then(centre);
    },
  });
  setTimeout(() => jump.node.requestSubmit());
  const controls = row(
    button("Previous command", () => step(-1)),
    slider,
    button("Next command", () => step(1)),
    reach,
  );
  return [
    panel(["Moment", span("", said)], controls, jump.node),
    statistics.node,
    stack(6, auction.node, panel("Ladder", levels.node), panel("Orders", orders.node)),
    stack(6, life.node),
  ];
}
