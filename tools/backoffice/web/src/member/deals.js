// Deals that are agreed off the book.

import { get, live } from "../api.js";
import { act, perform } from "../dialogs.js";
import { h, panel, stack } from "../dom.js";
import { form, formDialog } from "../form.js";
import { badge, grouped, sided } from "../format.js";
import { action, table } from "../table.js";

/** @typedef {{id: string, symbol: string, own: boolean, side: Side | null, counterparty: string, quantity: number, price: string, cleared: boolean, state: string}} Deal */

/** @type {Field[]} */
const TERMS = [
  { name: "quantity", label: "Quantity", type: "number" },
  { name: "price", label: "Price", type: "number" },
];

/** @type {(deal: Deal) => Values} */
const valuesOf = ({ id, symbol, side, counterparty, quantity, price, cleared }) => ({
  id,
  symbol,
  counterparty,
  price,
  side: side ?? "",
  quantity: `${quantity}`,
  cleared: cleared ? "yes" : "",
});

/** @type {(page: Page) => Promise<Child[]>} */
export async function deals({ venue, user, signal }) {
  const { firms } = /** @type {{firms: Counterparty[]}} */ (await get("member/counterparties"));
  const canTrade = user?.role === "general";
  const entry = form({
    classes: "compact",
    fields: [
      { name: "symbol", label: "Instrument" },
      { name: "side", label: "Side", options: venue.deal_hours ? ["sell"] : ["buy", "sell"] },
      ...TERMS,
      {
        name: "counterparty",
        label: "Counterparty",
        wide: true,
        options: firms.map(({ firm, name }) => [firm, `${firm} ${name ?? ""}`]),
      },
      !!venue.refunds && {
        name: "cleared",
        label: "The venue clears the payment",
        type: "checkbox",
      },
    ],
    values: { cleared: "yes" },
    verb: "Declare",
    async submit(values) {
      if (await perform("member/deals", { cleared: "yes", ...values })) entry.set({ quantity: "" });
    },
  });
  /** @type {(verb: string) => (deal: Deal) => unknown} */
  const amend = (verb) => (deal) => act("member/deals/amend", { ...valuesOf(deal), action: verb });
  const list = table({
    label: "Deals",
    classes: "full",
    key: (/** @type {Deal} */ deal) => deal.id,
    columns: [
      ["Deal", (it) => it.id],
      ["Instrument", (it) => it.symbol],
      ["You", (it) => sided(it.side)],
      ["Counterparty", (it) => it.counterparty],
      ["Quantity", (it) => grouped(it.quantity), "number"],
      ["Price", (it) => it.price, "number"],
      ["Payment", (it) => (it.cleared ? "cleared" : "not cleared")],
      ["State", (it) => badge(it.state)],
      canTrade && [
        "",
        (it) =>
          it.state === "waiting" &&
          (it.own
            ? [action("change", "Change"), action("withdraw", "Withdraw")]
            : [action("accept", "Accept"), action("refuse", "Refuse")]),
        "number",
      ],
    ],
    actions: {
      accept: (deal) => act("member/deals", valuesOf(deal)),
      change: (deal) =>
        formDialog(`Change deal ${deal.id}`, "member/deals/amend", TERMS, {
          ...valuesOf(deal),
          action: "change",
        }),
      withdraw: amend("withdraw"),
      refuse: amend("refuse"),
    },
  });
  live("member/deals", {}, signal, { deals: list.update });
  const about = venue.deal_hours
    ? "The seller declares, and the buyer accepts. Deals are checked for cover, and made, when the hours for deals end."
    : "Either side declares, and the trade is made when the other accepts.";
  return [
    stack(3, panel("Declare a deal", h("p", { class: "soft" }, about), canTrade && entry.node)),
    stack(9, panel("Deals", list.node)),
  ];
}
